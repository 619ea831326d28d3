// Clocks the transmitter for three frames. Nothing is traced.
#include "Vtb.h"

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);  // the probe reads +lvdssim=PIPE
    Vtb tb{&context};

    for (int edge = 0; edge < 3 * 80 * 30 * 7 * 2; edge++) {
        tb.rst = edge < 10;
        tb.bit_clk = edge % 2;
        tb.eval();
        context.timeInc(1000);  // picoseconds
    }
    tb.final();  // the probe sends what it still holds
}
