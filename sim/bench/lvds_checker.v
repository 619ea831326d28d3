// Compares the pins of any transmitter with a word file from `lvdssim render -o words.hex`.
//
// It needs only the pins. Like a panel, it derives the slots from the clock lane's period and finds
// the start of a frame from DE, so latency and start-up do not matter. It then compares FRAMES
// whole frames, prints the first differences, and raises `done`. If the pins carry no frame, `done`
// never rises, so the bench needs a timeout.

`timescale 1ps / 1ps
`default_nettype none

module lvds_checker #(
    parameter         FILE        = "words.hex",
    parameter integer WORDS       = 1183420,  // lines in FILE: the link clocks of one frame
    parameter integer CHANNELS    = 1,        // 1 or 2
    parameter integer LANES       = 3,        // data lanes in a channel
    parameter integer MIRROR      = 0,        // 1: data words go last slot first
    parameter integer DE_POSITIVE = 1,        // 1: DE is high during active pixels
    parameter integer STRICT      = 1,        // 0: ignore color in blanking, and reserved bits
    parameter integer FRAMES      = 1         // the number of frames to compare
) (
    input  wire                      rst,          // a rising edge restarts the search for a frame
    input  wire [CHANNELS-1:0]       clock_lanes,  // bit 0 is the odd channel
    input  wire [CHANNELS*LANES-1:0] data_lanes,   // the odd channel's lane 0 is bit 0
    output wire                      done,         // all frames have been compared
    output wire [31:0]               errors        // the number of link clocks that differed
);
    localparam integer DATA_LANES = CHANNELS * LANES;
    localparam integer ALL_LANES  = DATA_LANES + CHANNELS;
    localparam integer DE_BIT     = MIRROR != 0 ? 14 : 20;
    localparam integer MOST_SHOWN = 10;
    localparam [6:0]   CLOCK_WORD = 7'b1100011;

    reg [7*DATA_LANES-1:0] expected[0:WORDS-1];
    reg [7*ALL_LANES-1:0]  got;  // the data lanes as in FILE, and the clock lanes above them

    integer first_active;  // where the picture starts in FILE
    integer line_gap;      // link clocks of blanking between two lines; 0 if there is only one line
    integer gap      = 0;  // link clocks of blanking since the last active word
    integer compared = 0;
    integer wrong    = 0;

    // The clock lane may stop during a reset, so resets are counted here and handled later.
    integer resets = 0, resets_seen = 0;
    always @(posedge rst) resets <= resets + 1;

    assign done   = resets == resets_seen && compared == FRAMES * WORDS;
    assign errors = resets == resets_seen ? wrong : 0;

    function is_active(input de);
        is_active = de === (DE_POSITIVE != 0);
    endfunction

    // The index of the first word of FILE, from `start` on, whose DE state equals `active`. The
    // result is WORDS if there is no such word.
    function integer find(input integer start, input active);
        integer at;
        begin
            at = start;
            while (at < WORDS && is_active(expected[at][DE_BIT]) != active) at = at + 1;
            find = at;
        end
    endfunction

    task load;
        integer line_end, next_line;
        begin
            $readmemh(FILE, expected);
            first_active = find(0, 1'b1);
            line_end     = find(first_active, 1'b0);
            next_line    = find(line_end, 1'b1);
            line_gap     = next_line < WORDS ? next_line - line_end : 0;
            if (first_active == WORDS || ^expected[WORDS-1] === 1'bx)
                $fatal(1, "%0s is not a word file of %0d lines", FILE, WORDS);
        end
    endtask

    // The slots of a lane that must match.
    function [6:0] significant(input integer lane, input active);
        if (STRICT != 0 || lane >= DATA_LANES) significant = 7'b1111111;
        else if (lane % LANES > 2) significant = !active ? 7'd0 : MIRROR != 0 ? 7'b1111110 : 7'b0111111;
        else if (active) significant = 7'b1111111;
        else if (lane % LANES == 2) significant = MIRROR != 0 ? 7'b0000111 : 7'b1110000;
        else significant = 7'd0;
    endfunction

    task compare(input integer at);
        reg [7*ALL_LANES-1:0] wanted;
        reg [6:0]             mask;
        reg                   differs;
        integer               lane;
        begin
            wanted  = {{CHANNELS{CLOCK_WORD}}, expected[at]};
            differs = 1'b0;
            if (got !== wanted) for (lane = 0; lane < ALL_LANES; lane = lane + 1) begin
                mask = significant(lane, is_active(wanted[DE_BIT]));
                if ((got[7*lane+:7] & mask) !== (wanted[7*lane+:7] & mask)) begin
                    differs = 1'b1;
                    if (wrong < MOST_SHOWN) begin
                        $write("%0d ps, %0s line %0d: ", $time, FILE, at + 1);
                        if (lane < DATA_LANES) $write("data_lanes[%0d]", lane);
                        else $write("clock_lanes[%0d]", lane - DATA_LANES);
                        $display(" sent %b, not %b", got[7*lane+:7], wanted[7*lane+:7]);
                    end
                end
            end
            if (differs) wrong = wrong + 1;
        end
    endtask

    task take_word;
        begin
            if (compared > 0 ? compared < FRAMES * WORDS : is_active(got[DE_BIT]) && gap > line_gap) begin
                compare((first_active + compared) % WORDS);
                compared = compared + 1;
            end
            gap = is_active(got[DE_BIT]) ? 0 : gap + 1;
        end
    endtask

    // A period that is much longer than the previous one means that the clock stopped or has just
    // started.
    real rise_ps = 0.0, period_ps = 0.0, last_period_ps;
    wire [ALL_LANES-1:0] pins = {clock_lanes, data_lanes};

    initial begin : receive
        integer slot, lane;
        load;
        forever begin
            @(posedge clock_lanes[0]);
            if (resets != resets_seen) {resets_seen, gap, compared, wrong} = {resets, 96'd0};
            last_period_ps = period_ps;
            period_ps      = $realtime - rise_ps;
            rise_ps        = $realtime;
            if (period_ps < 1.1 * last_period_ps || compared > 0) begin
                // The clock lane rises at slot 5. Sample each slot in its middle.
                for (slot = 5; slot < 12; slot = slot + 1) begin
                    #(slot == 5 ? period_ps / 14.0 : period_ps / 7.0);
                    got = got << 1;
                    for (lane = 0; lane < ALL_LANES; lane = lane + 1) got[7*lane] = pins[lane];
                    if (slot == 6 && !rst) take_word;
                end
            end
        end
    end
endmodule

`default_nettype wire
