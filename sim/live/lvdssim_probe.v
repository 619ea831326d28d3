// Sends every change of a link to lvdssim while the simulation runs, so that no dump is needed.
//
//   TAP       clock                            data
//   "pins"    the clock lanes                  the data lanes
//   "pairs"   {their N wires, their P wires}   {their N wires, their P wires}
//   "words"   {any clock words, the clock}     seven bits for each data lane
//   "pixels"  the clock                        {vs, hs, de, red, green, blue}
//
// The odd channel, lane 0 and the first of two pixels are in the low bits. The probe writes to the
// pipe or file that +lvdssim=PATH names, or to cocotb's LvdsMonitor. `lvdssim check --run` supplies
// that plusarg. With neither, the probe writes nothing. Its `final` block needs SystemVerilog.

/* verilator lint_save */
/* verilator tracing_off */
/* verilator coverage_off */
/* verilator lint_off TIMESCALEMOD */
module lvdssim_probe #(
    parameter [47:0]  TAP        = "pins",    // "pins", "pairs", "words" or "pixels"
    parameter integer CLOCK_BITS = 1,         // the width of clock
    parameter integer DATA_BITS  = 3,         // the width of data
    parameter integer SYNCS      = 1,         // 0: a pixel bus has no vs and no hs
    parameter         PLUSARG    = "lvdssim"  // the plusarg's name; change it for a second probe
) (
    input wire [CLOCK_BITS-1:0] clock,  // see the table above
    input wire [DATA_BITS-1:0]  data    // see the table above
);
    // A `timescale would also apply to the next file. Under Verilator, even `timeunit` would change
    // the unit in which a C++ bench counts time.
`ifndef VERILATOR
    timeunit 1ps / 1ps;
`endif
    /* verilator lint_off BLKSEQ */
    /* verilator lint_off SYNCASYNCNET */
    /* verilator lint_off UNUSEDSIGNAL */
    /* verilator lint_off WIDTH */

    // A record is {data, clock, is_mark, time}, in whole words of 32 bits. A mark changes no level.
    localparam integer RECORD = (DATA_BITS + CLOCK_BITS + 1 + 47 + 31) / 32 * 32;

    // Records are collected in blocks, in the way that is fastest for each simulator. Icarus cannot
    // call a task from a `final` block, so the code that the `final` block needs is in macros.
`ifdef VERILATOR
    localparam integer STATES = 2, BLOCK = 4096;
    reg [63:0] finer;  // simulation steps per tick; more than 1 if a step is shorter than 1 ps

    `define LVDSSIM_NOW 47'(($c64("VL_TIME_Q()") + finer / 2) / finer)
    // This writes the same bytes as "%u", which would take as long as all the rest of the probe.
    `define LVDSSIM_WRITE \
        $c("std::fwrite(&", records, "[0], ", RECORD / 8, ", ", held[0], ", VL_CVT_I_FP(", stream, "));");
`else
    localparam integer STATES = 4, BLOCK = 64;
    integer next;

    `define LVDSSIM_NOW 47'(longint'($realtime))
    `define LVDSSIM_WRITE for (next = 0; next < held[0]; next++) $fwrite(stream, "%z", records[next]);
`endif

    // `held` is an array, because Icarus sets an array element several times as fast as a variable.
    reg [RECORD-1:0] records[0:BLOCK-1];
    reg [31:0]       held[0:0];
    integer          stream /* verilator public_flat_rd */ = 0, tick = -12;
    reg [8*96-1:0]   signals;

    // LvdsMonitor puts a file name, or zero, in `handover`, and increments `asked`. Blocks are then
    // appended to that file. The monitor may also reduce `block`, the size of a block. `latest` is
    // the last record of the last block. The variables that the C++ code below sets are public,
    // because otherwise Verilator would treat them as constants.
    reg [8*240-1:0]  handover /* verilator public_flat_rd */ = 0;
    integer          opened /* verilator public_flat_rd */ = 0;
    integer          blocks /* verilator public_flat_rd */ = 0;
    reg [RECORD-1:0] latest /* verilator public_flat_rd */;
    integer          asked = 0, block = BLOCK, states = STATES;

    task automatic end_block;
        if (stream != 0 && opened != 0) $fflush(stream);
        latest  = records[held[0]-1];
        held[0] = 0;
        blocks  = blocks + 1;
    endtask

    task automatic start(input string scope);
        string path;
        if (CLOCK_BITS + DATA_BITS > 128)
            $fatal(1, "%s: a probe has at most 128 wires; give it only the link", scope);
        else if (TAP == "pins")
            $sformat(signals, "clock:%0d lanes:%0d:data", CLOCK_BITS, DATA_BITS);
        else if (TAP == "pairs" && CLOCK_BITS % 2 == 0 && DATA_BITS % 2 == 0)
            $sformat(signals, "clock:%0d:clock_p clock_n:%0d lanes:%0d:data_p lanes_n:%0d:data_n",
                     CLOCK_BITS / 2, CLOCK_BITS / 2, DATA_BITS / 2, DATA_BITS / 2);
        else if (TAP == "words" && DATA_BITS % 7 == 0 && CLOCK_BITS == 1)
            $sformat(signals, "clock:1 lanes:%0d:data", DATA_BITS);
        else if (TAP == "words" && DATA_BITS % 7 == 0 && CLOCK_BITS % 7 == 1)
            $sformat(signals, "clock:1 clock:%0d:clock_words lanes:%0d:data", CLOCK_BITS - 1, DATA_BITS);
        else if (TAP == "pixels" && DATA_BITS > 3 && SYNCS != 0)
            $sformat(signals, "clock:%0d rgb:%0d de:1 hs:1 vs:1", CLOCK_BITS, DATA_BITS - 3);
        else if (TAP == "pixels" && DATA_BITS > 3)
            $sformat(signals, "clock:%0d rgb:%0d de:1", CLOCK_BITS, DATA_BITS - 1);
        else
            $fatal(1, "%s: TAP must be pins, pairs (even widths), words (7 bits each) or pixels", scope);

        if ($value$plusargs({PLUSARG, "=%s"}, path)) begin
            stream = $fopen(path, "wb");
            if (stream == 0) $fatal(1, "%s: cannot write %s", scope, path);
            $fwrite(stream, "lvdssim-probe 1\ntick %0d\nstates %0d\nscope %s\nsignals %0s\n\n",
                    tick, STATES, scope, signals);
            $fflush(stream);
        end
        records[0] = {data, clock, 1'b0, `LVDSSIM_NOW};
        held[0]    = 1;
        if (stream != 0) `LVDSSIM_WRITE
        end_block;
    endtask

`ifdef VERILATOR
    // A record without its time. It is split into 64-bit parts, because Verilator would build a
    // wider value in memory.
    wire [63:0] low = 64'({data, clock}) << 48, middle = {data, clock} >> 16, high = {data, clock} >> 80;
    reg  [63:0] seen[0:2];

    initial begin
        tick = $c32("Verilated::threadContextp()->timeprecision()");
        for (finer = 1; tick < -12; tick++) finer = finer * 10;
        {seen[2], seen[1], seen[0]} = {data, clock, 48'b0};
        start($sformatf("%m"));
    end

    // Any process would slow every evaluation, and a process that waits on the wires would add an
    // iteration to it. So this is combinational logic in C++, and Verilator sees only its inputs.
    // It runs just after the logic that drives the wires.
    always_comb $c("{",
        "QData now[] = {", low, ", ", middle, ", ", high, "};",
        "auto& records = ", records, "; auto& seen = ", seen, "[0]; IData& held = ", held, "[0];",
        "if (std::memcmp(now, &seen, sizeof records[0])) {",
        "    std::memcpy(&seen, now, sizeof records[0]);",
        "    const QData time = VL_TIME_Q(), finer = ", finer, ";",
        "    now[0] |= (finer == 1 ? time : (time + finer / 2) / finer) << 17 >> 17;",
        "    std::memcpy(&records[held++], now, sizeof records[0]);",
        "    if (held >= IData(", block, ")) {",
        "        IData &stream = ", stream, ", &opened = ", opened, ";",
        "        if (opened != ", asked, ") {",
        "            if (stream) VL_FCLOSE_I(stream);",
        "            const std::string path = VL_CVT_PACK_STR_NW(60, ", handover, ");",
        "            stream = path.empty() ? 0 : VL_FOPEN_NN(path, std::string{'a', 'b'});",
        "            opened = ", asked, ";",
        "        }",
        "        if (stream) std::fwrite(&records[0], sizeof records[0], held, VL_CVT_I_FP(stream));",
        "        if (stream && opened) std::fflush(VL_CVT_I_FP(stream));",
        "        ", latest, " = records[held - 1]; held = 0; ", blocks, "++;",
        "    }",
        "} }");
`else
    // The loop over a block is unrolled, because in Icarus counting takes as long as recording.
    `define LVDSSIM_1(at) \
        @(clock or data) records[at] = {data, clock, 1'b0, `LVDSSIM_NOW}; held[0] = at + 1;
    `define LVDSSIM_4(at) `LVDSSIM_1(at) `LVDSSIM_1(at + 1) `LVDSSIM_1(at + 2) `LVDSSIM_1(at + 3)
    `define LVDSSIM_16(at) `LVDSSIM_4(at) `LVDSSIM_4(at + 4) `LVDSSIM_4(at + 8) `LVDSSIM_4(at + 12)
    `define LVDSSIM_GET_4(at) records[at+3], records[at+2], records[at+1], records[at]
    `define LVDSSIM_WRITE_16(at) $fwrite(stream, "%z", \
        {`LVDSSIM_GET_4(at + 12), `LVDSSIM_GET_4(at + 8), `LVDSSIM_GET_4(at + 4), `LVDSSIM_GET_4(at)});

    initial begin
        start($sformatf("%m"));
        forever begin
            `LVDSSIM_16(0) `LVDSSIM_16(16) `LVDSSIM_16(32) `LVDSSIM_16(48)
            if (asked != opened) begin
                if (stream != 0) $fclose(stream);
                stream = 0;
                if (handover != 0) stream = $fopen(handover, "ab");
                opened = asked;
            end
            if (stream != 0) begin
                `LVDSSIM_WRITE_16(0) `LVDSSIM_WRITE_16(16) `LVDSSIM_WRITE_16(32) `LVDSSIM_WRITE_16(48)
            end
            end_block;
        end
    end
`endif

    // The final mark records how long the last levels lasted.
    final if (stream != 0 && asked == 0) begin
        records[held[0]] = {data, clock, 1'b1, `LVDSSIM_NOW};
        held[0]          = held[0] + 1;
        `LVDSSIM_WRITE
        $fclose(stream);
    end

    `undef LVDSSIM_NOW
    `undef LVDSSIM_WRITE
endmodule
/* verilator lint_restore */
