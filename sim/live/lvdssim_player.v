// Plays a rendering on the pins of a receiver. A plain bench calls the task `play` with a file from
// `lvdssim render -o frame.play`. In cocotb, LvdsDriver sends its waveform through this module, so
// that Python need not run for every slot.
//
//     initial begin player.play("frame.play"); $finish; end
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

    // `play` names a file in `path`, and increments `requested`.
    localparam integer CLOCKS = CLOCK_BITS / SIDES;
    localparam integer LANES  = DATA_BITS / SIDES;
    reg [8*240-1:0] path;
    integer         requested, finished, version, channels, lanes;
    reg [63:0]      duration;
    // Masks of the lanes: bits 0 and 1 are the clock lanes, and the data lanes follow.
    reg [11:0]      high_p, high_n, unknown, p, n;

    // Plays a file to its end. One call may follow another with no gap.
    task play(input [8*240-1:0] name);
        begin
            path = name;
            if (requested > 0) requested = requested + 1;
            else requested = 1;
            wait (finished === requested);
        end
    endtask

    always begin
        wait (asked != played || requested > 0 && requested !== finished);
        if (asked != played) begin
            file = $fopen(handover, "rb");
            if (file == 0) $fatal(1, "%m: cannot read %0s", handover);
            while ($fread(step, file) == 16) begin
                {data, clock} <= step[WIRES-1:0] ^ step[32 +: WIRES] & {WIRES{1'bx}};
                #(step[127:64]);
            end
            played = asked;
        end else begin
            file = $fopen(path, "r");
            if (file == 0) $fatal(1, "%m: cannot read %0s", path);
            if ($fscanf(file, "lvdssim-play %d %d %d", version, channels, lanes) != 3 || version != 1)
                $fatal(1, "%m: %0s is not a play file of version 1; write it with `lvdssim render`", path);
            if (LANES != channels * lanes || CLOCKS > channels)
                $fatal(1, "%m: %0s needs CLOCK_BITS = %0d and DATA_BITS = %0d", path,
                       SIDES * channels, SIDES * channels * lanes);
            while ($fscanf(file, "%d %h %h %h", duration, high_p, high_n, unknown) == 4) begin
                p = high_p ^ unknown & {12{1'bx}};
                n = high_n ^ unknown & {12{1'bx}};
                // With "pins", the N wires do not fit in the ports.
                clock <= CLOCK_BITS'({n[0 +: CLOCKS], p[0 +: CLOCKS]});
                data  <= DATA_BITS'({n[2 +: LANES], p[2 +: LANES]});
                #(duration);
            end
            if (!$feof(file)) $fatal(1, "%m: %0s is damaged; write it again", path);
            finished = requested;
        end
        $fclose(file);
    end
endmodule
/* verilator lint_restore */
