// Xilinx 7-series serializer. Only 7 bits at single data rate and 8 bits at double data rate are
// modeled, with an unregistered 3-state path. The latency differs from that of the real cell.
//
// The model checks Xilinx's rules. The output is unknown until the first reset. A reset must end on
// a rising edge of CLKDIV. By then CLK must run, in phase with CLKDIV and at the right ratio.

`timescale 1ps / 1ps
`default_nettype none

module OSERDESE2 #(
    parameter [23:0]  DATA_RATE_OQ   = "DDR",
    parameter         DATA_RATE_TQ   = "DDR",
    parameter integer DATA_WIDTH     = 4,
    parameter integer TRISTATE_WIDTH = 4
) (
    input  wire CLKDIV,                          // registers DATA_WIDTH slots
    input  wire CLK,                             // sends a slot per rising edge; in DDR, per edge
    input  wire RST,                             // active high
    input  wire D1, D2, D3, D4, D5, D6, D7, D8,  // D1 goes first
    input  wire T1,                              // high releases the pad
    input  wire OCE, TCE,                        // tie high
    input  wire T2, T3, T4,                      // tie low
    input  wire SHIFTIN1, SHIFTIN2, TBYTEIN,     // tie low
    output wire OQ,                              // to the buffer's I
    output wire TQ                               // to the buffer's T
);
    localparam         DDR      = DATA_RATE_OQ == "DDR";
    localparam integer CYCLES   = DDR ? 4 : 7;  // cycles of CLK per cycle of CLKDIV
    localparam real    SLACK_PS = 100.0;

    initial #1
        if ((DDR ? DATA_WIDTH != 8 : DATA_RATE_OQ != "SDR" || DATA_WIDTH != 7) ||
            DATA_RATE_TQ != "BUF" || TRISTATE_WIDTH != 1 ||
            {OCE, TCE} !== 2'b11 || {T2, T3, T4, SHIFTIN1, SHIFTIN2, TBYTEIN} !== 6'd0)
            $fatal(1, "%m: this use is not modeled");

    // The fast side leaves reset at the first rising edge of CLKDIV after the release has arrived.
    wire late_rst;
    lvdssim_route route (.sent(RST), .arrived(late_rst));

    wire [7:0] slots = {D8, D7, D6, D5, D4, D3, D2, D1};
    reg  [7:0] word;
    reg        was_reset = 1'b0, fast_rst = 1'b0;

    always @(posedge CLKDIV or posedge late_rst) begin
        if (late_rst) {was_reset, fast_rst, word} <= {2'b11, 8'd0};
        else {fast_rst, word} <= {1'b0, slots};
    end

    // Bit n of the low 8 bits is sent n slots from now. Above those bits, a marker bit shifts down.
    // When it reaches bit 8, the next word is loaded on a rising edge.
    localparam [7:0] LATER = 8'd1 << (DDR ? 7 : 6);

    reg [15:0] shift;
    wire       falling_too = DDR && CLK;

    always @(posedge CLK or negedge falling_too or posedge fast_rst) begin
        if (fast_rst) shift <= 16'h0200;
        else if (!shift[8]) shift <= shift >> 1;
        else if (CLK) shift <= {LATER, word};
    end

    assign OQ = was_reset ? shift[0] : 1'bx;
    assign TQ = T1;

    real word_ps = 0.0;  // the last rising edge of CLKDIV during or just after a reset
    initial forever begin
        wait (RST || fast_rst);
        @(posedge CLKDIV) word_ps = $realtime;
    end

    initial forever begin : rules
        real ended_ps, cycle_ps, edge_ps;
        wait (RST);
        wait (!RST) ended_ps = $realtime;
        #1 if (ended_ps - word_ps > SLACK_PS) $fatal(1, "%m: RST must end on a rising edge of CLKDIV");
        #(SLACK_PS) @(posedge CLK) edge_ps = $realtime;
        @(posedge CLK) cycle_ps = $realtime - edge_ps;
        @(posedge CLKDIV)
            if (!RST && !(is_near(edge_ps - ended_ps, cycle_ps) && is_near($realtime - ended_ps, CYCLES * cycle_ps)))
                $fatal(1, "%m: CLK must be %0d times CLKDIV, and in phase with it", CYCLES);
    end

    function is_near(input real one_ps, input real other_ps);
        is_near = one_ps - other_ps <= SLACK_PS && other_ps - one_ps <= SLACK_PS;
    endfunction
endmodule

`default_nettype wire
