// Plays the waveform that cocotb's LvdsDriver sends, so that Python need not run for every slot.
//
// The ports have the same layout as in lvdssim_probe with "pins" or "pairs". They are 0 until the
// first picture, and keep their last levels while no picture is sent. With Verilator, this module
// needs --timing.

/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
module lvdssim_player #(
    parameter [47:0]  TAP        = "pins",  // "pins" or "pairs"
    parameter integer CLOCK_BITS = 1,       // the width of clock
    parameter integer DATA_BITS  = 3        // the width of data
) (
    output reg [CLOCK_BITS-1:0] clock,  // the clock lanes, the odd channel's in bit 0
    output reg [DATA_BITS-1:0]  data    // the data lanes, the odd channel's lane 0 in bit 0
);
    timeunit 1ps / 1ps;
    /* verilator lint_off BLKSEQ */
    /* verilator lint_off UNUSEDPARAM */
    /* verilator lint_off UNUSEDSIGNAL */
    /* verilator lint_off ZERODLY */
    localparam integer SIDES = TAP == "pairs" ? 2 : 1;  // for LvdsDriver
    localparam integer WIRES = CLOCK_BITS + DATA_BITS;

    // LvdsDriver writes steps into the file that `handover` names, and increments `asked`. A step
    // holds its duration in picoseconds, a mask of the unknown wires, and a mask of the high wires.
    reg [8*240-1:0] handover = 0;
    integer         asked = 0, played, file;
    reg [127:0]     step;

    initial {played, data, clock} = 0;

    always @(asked) if (asked != played) begin
        file = $fopen(handover, "rb");
        if (file == 0) $fatal(1, "%m: cannot read %0s", handover);
        while ($fread(step, file) == 16) begin
            {data, clock} <= step[WIRES-1:0] ^ step[32 +: WIRES] & {WIRES{1'bx}};
            #(step[127:64]);
        end
        $fclose(file);
        played <= asked;
    end
endmodule
/* verilator lint_restore */
