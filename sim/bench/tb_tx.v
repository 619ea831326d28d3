// A self-checking bench: sends picture.hex through lvds_tx and compares the pins with words.hex.
// To test your own transmitter, replace `source` and `dut` with it.
//
// It prints PASS, or stops with $fatal. With +dump it writes the pins to capture.vcd.

`timescale 1ps / 1ps
`default_nettype none

module tb_tx #(
    /* verilator tracing_off */
    parameter integer CHANNELS    = 1,     // 1, or 2 with the first pixel on the odd channel
    parameter integer COLOR_BITS  = 6,     // 6, 8 or 10; a channel has half as many data lanes
    parameter integer JEIDA       = 1,     // 1: JEIDA mapping; 0: VESA
    parameter integer MIRROR      = 0,     // 1: send data words last slot first
    parameter integer H_ACTIVE    = 16,    // pixels
    parameter integer H_FRONT     = 2,     // pixels
    parameter integer H_SYNC      = 4,     // pixels
    parameter integer H_BACK      = 6,     // pixels
    parameter integer V_ACTIVE    = 4,     // lines
    parameter integer V_FRONT     = 1,     // lines
    parameter integer V_SYNC      = 4,     // lines
    parameter integer V_BACK      = 2,     // lines
    parameter integer HS_POSITIVE = 0,     // 1: HS is high during its pulse
    parameter integer VS_POSITIVE = 0,     // 1: VS is high during its pulse
    parameter integer DE_POSITIVE = 1,     // 1: DE is high during active pixels
    parameter integer LATENCY     = 1,     // link clocks from x and y to their pixels; may be 0
    parameter integer PIXEL_HZ    = 71_000_000,
    parameter integer STRICT      = 1      // 0: ignore color in blanking, and reserved bits
);
    localparam integer LANES   = COLOR_BITS / 2;
    localparam integer LINE    = (H_ACTIVE + H_FRONT + H_SYNC + H_BACK) / CHANNELS;
    localparam integer FRAME   = LINE * (V_ACTIVE + V_FRONT + V_SYNC + V_BACK);
    localparam real    LINK_HZ = 1.0 * PIXEL_HZ / CHANNELS;

    /* verilator tracing_on */
    wire [CHANNELS-1:0]       clock_lanes;
    wire [CHANNELS*LANES-1:0] data_lanes;
    /* verilator tracing_off */

    wire link_clk, bit_clk, link_rst;
    lvds_clock #(.HZ(LINK_HZ)) link_clock (.clk(link_clk));
    lvds_clock #(.HZ(7.0 * LINK_HZ)) bit_clock (.clk(bit_clk));
    lvds_reset reset (.clk(link_clk), .async_rst(1'b0), .rst(link_rst));

    wire [15:0]                      x, y;
    wire                             active, unused_frame_start;
    wire [CHANNELS*3*COLOR_BITS-1:0] pixels;

    lvds_picture #(
        .CHANNELS(CHANNELS), .COLOR_BITS(COLOR_BITS),
        .WIDTH(H_ACTIVE), .HEIGHT(V_ACTIVE), .LATENCY(LATENCY)
    ) source (.link_clk(link_clk), .x(x), .y(y), .active(active), .pixels(pixels));

    lvds_tx #(
        .CHANNELS(CHANNELS), .COLOR_BITS(COLOR_BITS), .JEIDA(JEIDA), .MIRROR(MIRROR),
        .H_ACTIVE(H_ACTIVE), .H_FRONT(H_FRONT), .H_SYNC(H_SYNC), .H_BACK(H_BACK),
        .V_ACTIVE(V_ACTIVE), .V_FRONT(V_FRONT), .V_SYNC(V_SYNC), .V_BACK(V_BACK),
        .HS_POSITIVE(HS_POSITIVE), .VS_POSITIVE(VS_POSITIVE), .DE_POSITIVE(DE_POSITIVE),
        .LATENCY(LATENCY)
    ) dut (
        .link_clk(link_clk), .link_rst(link_rst), .bit_clk(bit_clk),
        .x(x), .y(y), .active(active), .frame_start(unused_frame_start), .pixels(pixels),
        .clock_lanes(clock_lanes), .data_lanes(data_lanes)
    );

    wire        done;
    wire [31:0] errors;

    lvds_checker #(
        .WORDS(FRAME), .CHANNELS(CHANNELS), .LANES(LANES),
        .MIRROR(MIRROR), .DE_POSITIVE(DE_POSITIVE), .STRICT(STRICT)
    ) check (
        .rst(1'b0), .clock_lanes(clock_lanes), .data_lanes(data_lanes),
        .done(done), .errors(errors)
    );

    initial begin : run
        integer clocks;
        if ($test$plusargs("dump")) begin
            $dumpfile("capture.vcd");
            $dumpvars(0, clock_lanes, data_lanes);
        end
        for (clocks = 0; clocks < 3 * FRAME + 100 && done !== 1'b1; clocks = clocks + 1)
            @(posedge link_clk);
        // One line more, so that the dump shows where the next picture starts.
        repeat (LINE) @(posedge link_clk);
        if (done !== 1'b1) $fatal(1, "FAIL: the pins showed no whole frame");
        if (errors !== 0) $fatal(1, "FAIL: %0d of %0d words differ", errors, FRAME);
        $display("PASS: %0d words", FRAME);
        $finish;
    end
endmodule

`default_nettype wire
