// Cuts each lane's 7-bit words into groups of SLOTS slots, for an output cell that takes 2, 4 or 8.
//
// group_clk must be exactly 7 / SLOTS times link_clk, at any phase. Each lane has a ring buffer of
// SLOTS words, which is also 7 groups. The reader follows the writer by two to three cycles of
// group_clk, and after the start each side runs independently. So a group is read well after its
// words were written, and well before they are replaced. If a clock slips, reset the gearbox.
//
// Constrain the paths from link_clk to group_clk to one cycle of group_clk, without clock skew.

`timescale 1ps / 1ps
`default_nettype none

module lvds_gearbox #(
    parameter integer LANES = 4,  // including the clock lanes
    parameter integer SLOTS = 2   // slots per group; 2 to 8
) (
    input  wire                   link_clk,   // one cycle per word
    input  wire                   link_rst,   // on link_clk, 2 cycles or more; holds the lanes low
    input  wire [7*LANES-1:0]     words,      // each word is sent MSB first
    input  wire                   group_clk,  // one cycle per group
    output reg  [SLOTS*LANES-1:0] groups = 0  // on group_clk; each group is sent MSB first
);
    reg             writing  = 1'b0;
    reg [SLOTS-1:0] write_at = 1;  // one-hot: the word of the ring that is written next

    always @(posedge link_clk) begin
        writing  <= !link_rst;
        write_at <= link_rst ? 1 : {write_at[SLOTS-2:0], write_at[SLOTS-1]};
    end

    (* ASYNC_REG = "TRUE" *) reg [1:0] writing_sync = 2'b00;
    reg       reading = 1'b0;
    reg [6:0] read_at = 7'd0;  // one-hot: the group that is read next; zero during reset

    // When the start has passed the synchronizer, it is too late for group 0. So reading begins
    // with group 1.
    always @(posedge group_clk) begin
        writing_sync <= {writing_sync[0], writing};
        reading      <= writing_sync[1];
        read_at      <= !writing_sync[1] ? 7'd0 : !reading ? 7'b10 : {read_at[5:0], read_at[6]};
    end

    // The seven groups of the ring, each for all lanes.
    wire [SLOTS*LANES-1:0] ring[0:6];

    genvar lane, at;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            wire [7*SLOTS-1:0] slots;  // sent MSB first

            for (at = 0; at < SLOTS; at = at + 1) begin : write
                reg [6:0] word = 7'd0;
                always @(posedge link_clk) if (write_at[at]) word <= words[7*lane+:7];
                assign slots[7*(SLOTS-1-at)+:7] = word;
            end

            for (at = 0; at < 7; at = at + 1) begin : read
                assign ring[at][SLOTS*lane+:SLOTS] = slots[SLOTS*(6-at)+:SLOTS];
            end
        end
    endgenerate

    // A 7:1 multiplexer in two pipeline stages, so that each stage is a single 4-input LUT.
    reg [SLOTS*LANES-1:0] a = 0, b = 0, c = 0, d = 0;

    always @(posedge group_clk) begin
        a      <= (read_at[0] ? ring[0] : 0) | (read_at[1] ? ring[1] : 0);
        b      <= (read_at[2] ? ring[2] : 0) | (read_at[3] ? ring[3] : 0);
        c      <= (read_at[4] ? ring[4] : 0) | (read_at[5] ? ring[5] : 0);
        d      <= read_at[6] ? ring[6] : 0;
        groups <= a | b | c | d;
    end
endmodule

`default_nettype wire
