// Tests lvds_gearbox at every phase between its clocks, after a reset at every position in its
// ring.
//
// The link clock jitters by almost a slot in each direction, which models the delay of the paths
// between the two clocks. After each reset, the output slots must equal the input slots, in order.

`timescale 1ps / 1ps
`default_nettype none

module tb_gearbox #(
    parameter integer SLOTS = 2
);
    localparam integer SLOT_PS   = 2000;
    localparam integer JITTER_PS = 1800;
    localparam integer STEP_PS   = 250;
    localparam integer WORDS     = 40;  // words per run
    localparam integer HELD      = 25;  // the number of those words that are compared

    reg     group_clk = 1'b0, link_clk = 1'b0, link_rst = 1'b1;
    integer phase_ps = 0;

    initial forever #(SLOTS * SLOT_PS / 2) group_clk = !group_clk;

    initial begin : link_clock
        integer late_ps, was_late_ps;
        was_late_ps = 0;
        forever begin
            late_ps = phase_ps + ($unsigned($random) % 3 - 1) * JITTER_PS;
            #(4 * SLOT_PS + late_ps - was_late_ps) link_clk = 1'b1;
            #(3 * SLOT_PS) link_clk = 1'b0;
            was_late_ps = late_ps;
        end
    end

    reg  [6:0]       word = 7'd0;
    wire [SLOTS-1:0] group;

    lvds_gearbox #(.LANES(1), .SLOTS(SLOTS)) dut (
        .link_clk(link_clk), .link_rst(link_rst), .words(word), .group_clk(group_clk), .groups(group)
    );

    // In `sent` and `received`, the newest slot is bit 0.
    reg [7*WORDS-1:0] sent;
    reg [7*HELD-1:0]  received;
    reg [30:0]        noise = 31'h2545_f491;

    always @(posedge link_clk) begin
        noise <= {noise[23:0], noise[30:24] ^ noise[27:21]};
        word  <= noise[6:0];
        sent  <= {sent[7*WORDS-8:0], word};
    end

    always @(posedge group_clk) received <= {received[7*HELD-SLOTS-1:0], group};

    // True if the last HELD words received equal the sent slots, with a delay of up to `most_late`
    // slots.
    function has_arrived(input integer most_late);
        integer late;
        begin
            has_arrived = 1'b0;
            for (late = 0; late <= most_late; late = late + 1)
                if (received === sent[late+:7*HELD]) has_arrived = 1'b1;
        end
    endfunction

    initial begin : run
        integer runs;
        for (runs = 0; runs < 4 * SLOTS * SLOT_PS / STEP_PS; runs = runs + 1) begin
            @(posedge link_clk) #1 link_rst = 1'b1;
            phase_ps = runs * STEP_PS;
            repeat (2 + runs % 8) @(posedge link_clk);
            #1 link_rst = 1'b0;
            repeat (WORDS + runs % 7) @(posedge link_clk);
            #1 if (!has_arrived(7 * (WORDS - HELD))) $fatal(1, "FAIL: run %0d", runs);
        end
        $display("PASS: %0d runs", runs);
        $finish;
    end
endmodule

`default_nettype wire
