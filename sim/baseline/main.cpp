// Runs baseline.v for one frame at the times that `lvdssim render` gives it. If it is built for
// tracing, it dumps the pins.
#include <cstdint>
#include <cstdio>

#include "Vbaseline.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

constexpr uint64_t FRAME_SLOTS = 987ULL * 928 * 7;
constexpr int RESET_SLOTS = 2 * 7 + 1;  // it ends just after an edge of the link clock
// From the end of reset to slot 0 of the first word: two edges of the link clock, for the source's
// register and the encoder's, and the crossing into the bit clock.
constexpr int LATENCY_SLOTS = 6 + 7 + 4;

int main(int argc, char** argv) {
    if (VM_TRACE && argc != 2) {
        std::fprintf(stderr, "usage: %s OUT.vcd, with picture.hex in the working folder\n", argv[0]);
        return 2;
    }
    if (std::FILE* picture = std::fopen("picture.hex", "r")) {
        std::fclose(picture);
    } else {
        std::perror("picture.hex");
        return 2;
    }

    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.traceEverOn(VM_TRACE);
    Vbaseline top{&context};
#if VM_TRACE
    VerilatedVcdC vcd;
    top.trace(&vcd, 1);
    vcd.open(argv[1]);
    if (!vcd.isOpen()) {
        std::perror(argv[1]);
        return 2;
    }
    auto dump = [&] { vcd.dump(context.time()); };
#else
    auto dump = [] {};
#endif

    int beat = 0;
    auto step = [&] {
        top.bit_clk = top.link_clk = 0;
        top.eval();
        top.bit_clk = 1;
        top.link_clk = beat == 0;
        top.eval();
        beat = beat == 6 ? 0 : beat + 1;
    };
    auto picoseconds = [](uint64_t slot) { return (slot * 2000000 + 385) / 770; };

    top.link_rst = 1;
    for (int slot = 0; slot < RESET_SLOTS; slot++) step();
    top.link_rst = 0;
    for (int slot = 0; slot < LATENCY_SLOTS; slot++) step();
    for (uint64_t slot = 0; slot < FRAME_SLOTS; slot++) {
        context.time(picoseconds(slot));
        step();
        dump();
    }
    context.time(picoseconds(FRAME_SLOTS));
    dump();
    top.final();
}
