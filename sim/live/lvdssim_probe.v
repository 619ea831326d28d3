// Sends every change of a link to lvdssim while the simulation runs, in place of a dump.
//
//   TAP       clock                            data
//   "pins"    the clock lanes                  the data lanes
//   "pairs"   {their N wires, their P wires}   {their N wires, their P wires}
//   "words"   {any clock words, the clock}     seven bits for each data lane
//   "pixels"  the clock                        {vs, hs, de, red, green, blue}
//
// The odd channel, lane 0 and the first of two pixels are in the low bits. The probe writes to the
// pipe or file that +lvdssim=PATH names, as `lvdssim check --run` does, or to cocotb's LvdsMonitor.
// With neither, it writes nothing. It needs SystemVerilog, for its `final` block.

/* verilator lint_save */
/* verilator tracing_off */
/* verilator coverage_off */
/* verilator lint_off TIMESCALEMOD */
module lvdssim_probe #(
    parameter [47:0]  TAP        = "pins",    // "pins", "pairs", "words" or "pixels"
    parameter integer CLOCK_BITS = 1,         // the width of clock
    parameter integer DATA_BITS  = 3,         // the width of data
    parameter integer SYNCS      = 1,         // 0: a pixel bus has no vs and no hs
    parameter         PLUSARG    = "lvdssim"  // another name, for a second probe
) (
    input wire [CLOCK_BITS-1:0] clock,  // as in the table above
    input wire [DATA_BITS-1:0]  data    // the same
);
    // A `timescale would go on into the next file. Under Verilator even this would change the unit
    // in which a C++ bench counts time.
`ifndef VERILATOR
    timeunit 1ps / 1ps;
`endif
    /* verilator lint_off BLKSEQ */
    /* verilator lint_off REALCVT */
    /* verilator lint_off SYNCASYNCNET */
    /* verilator lint_off WIDTH */

    // A record is {data, clock, is_mark, time}, in whole words of 32 bits. A mark changes no level.
    localparam integer RECORD = (DATA_BITS + CLOCK_BITS + 1 + 47 + 31) / 32 * 32;
    localparam integer BLOCK  = 4096;

    // Icarus reads a word of an array several times as fast as a variable, so the counters that
    // each change needs are such words.
    localparam integer HELD = 0, LIMIT = 1;
    reg [31:0]       count[0:2];
    reg [RECORD-1:0] records[0:BLOCK-1];
    reg [46:0]       now[0:0];
    integer          stream = 0, tick = -12;

    // For LvdsMonitor, which names a file for each block to be handed over in, and may ask for
    // smaller blocks. `latest` is the last record of the block before.
    /* verilator lint_off UNUSEDSIGNAL */
    reg [8*240-1:0]  handover = 0;
    integer          block = BLOCK, blocks = 0, states;
    reg [RECORD-1:0] latest;
    /* verilator lint_on UNUSEDSIGNAL */
    reg [8*96-1:0]   signals;

    // Icarus calls no task from a `final` block, so what that needs is in macros.
`ifdef VERILATOR
    // A tick is the simulation's, or a picosecond where that is finer.
    localparam integer STATES = 2;
    reg [63:0] finer = 1;

    `define LVDSSIM_RECORD(is_mark) begin \
        now[0] = finer == 1 ? $c64("VL_TIME_Q()") : ($c64("VL_TIME_Q()") + finer / 2) / finer; \
        records[count[HELD]] = {data, clock, is_mark, now[0]}; \
        count[HELD] = count[HELD] + 1; \
    end

    // The bytes are those of "%u", which would take as long as all the rest.
    `define LVDSSIM_WRITE(file) \
        $c("std::fwrite(&", records, "[0], ", RECORD / 8, ", ", count[HELD], ", VL_CVT_I_FP(", file, "));");
`else
    localparam integer STATES = 4, WRITTEN = 2;

    `define LVDSSIM_RECORD(is_mark) begin \
        now[0] = $realtime; \
        records[count[HELD]] = {data, clock, is_mark, now[0]}; \
        count[HELD] = count[HELD] + 1; \
    end

    `define LVDSSIM_FOUR(at) records[count[WRITTEN]+at+3], records[count[WRITTEN]+at+2], \
                             records[count[WRITTEN]+at+1], records[count[WRITTEN]+at]
    `define LVDSSIM_WRITE(file) begin \
        count[WRITTEN] = 0; \
        while (count[WRITTEN] + 16 <= count[HELD]) begin \
            $fwrite(file, "%z", {`LVDSSIM_FOUR(12), `LVDSSIM_FOUR(8), `LVDSSIM_FOUR(4), `LVDSSIM_FOUR(0)}); \
            count[WRITTEN] = count[WRITTEN] + 16; \
        end \
        while (count[WRITTEN] < count[HELD]) begin \
            $fwrite(file, "%z", records[count[WRITTEN]]); \
            count[WRITTEN] = count[WRITTEN] + 1; \
        end \
    end
`endif

    task automatic end_block;
        integer file;
        begin
            if (stream != 0) `LVDSSIM_WRITE(stream)
            else if (handover != 0) begin
                file = $fopen(handover, "wb");
                if (file != 0) begin
                    `LVDSSIM_WRITE(file)
                    $fclose(file);
                end
            end
            latest       = records[count[HELD]-1];
            count[HELD]  = 0;
            count[LIMIT] = block;
            blocks       = blocks + 1;
        end
    endtask

    string path;
    initial begin
`ifdef VERILATOR
        tick = $c32("Verilated::threadContextp()->timeprecision()");
        while (tick < -12) begin
            tick  = tick + 1;
            finer = finer * 10;
        end
`endif
        if (TAP == "pins")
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
            $fatal(1, "%m: TAP must be pins, pairs (even widths), words (7 bits each) or pixels");

        if ($value$plusargs({PLUSARG, "=%s"}, path)) begin
            stream = $fopen(path, "wb");
            if (stream == 0) $fatal(1, "%m: cannot write %s", path);
            $fwrite(stream, "lvdssim-probe 1\ntick %0d\nstates %0d\nscope %m\nsignals %0s\n\n",
                    tick, STATES, signals);
            $fflush(stream);
        end
        states      = STATES;
        count[HELD] = 0;
        `LVDSSIM_RECORD(1'b0)
        end_block;
    end

`ifdef VERILATOR
    wire [RECORD-1:0] levels = {data, clock};
    always @(levels) begin
`else
    always @(clock or data) begin
`endif
        `LVDSSIM_RECORD(1'b0)
        if (count[HELD] >= count[LIMIT]) end_block;
    end

    // The mark tells how long the last levels lasted.
    final if (stream != 0) begin
        `LVDSSIM_RECORD(1'b1)
        `LVDSSIM_WRITE(stream)
        $fclose(stream);
    end

    `undef LVDSSIM_FOUR
    `undef LVDSSIM_WRITE
    `undef LVDSSIM_RECORD
endmodule
/* verilator lint_restore */
