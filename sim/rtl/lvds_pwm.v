// The backlight's PWM. The duty cycle is brightness / 256, and 255 is always on.
//
// `brightness` is clamped between MIN_LEVEL and MAX_LEVEL. It is sampled once per period, so that
// no pulse is cut short. A phase accumulator sets the frequency, so a period may vary by one clock.

`timescale 1ps / 1ps
`default_nettype none

module lvds_pwm #(
    parameter integer CLK_HZ    = 25_000_000,
    parameter integer PWM_HZ    = 1000,
    parameter [7:0]   MIN_LEVEL = 8'd13,  // the panel's minimum duty cycle, in 256ths
    parameter [7:0]   MAX_LEVEL = 8'd255  // the panel's maximum duty cycle, in 256ths
) (
    input  wire       ref_clk,     // runs at CLK_HZ
    input  wire       enable,      // low holds the output low; a period starts when it rises
    input  wire [7:0] brightness,  // on ref_clk
    output reg        pwm = 1'b0   // high switches the backlight on
);
    localparam [63:0] STEP = (64'd1 << 32) * PWM_HZ / (64'd1 * CLK_HZ);

    reg [31:0] phase = 32'd0;
    reg [7:0]  level = MIN_LEVEL;

    wire [32:0] next = {1'b0, phase} + {1'b0, STEP[31:0]};

    always @(posedge ref_clk) begin
        phase <= enable ? next[31:0] : 32'd0;
        pwm   <= enable && (phase[31:24] < level || level == 8'd255);
        if (!enable || next[32])
            level <= brightness <= MIN_LEVEL ? MIN_LEVEL :
                     brightness >= MAX_LEVEL ? MAX_LEVEL : brightness;
    end
endmodule

`default_nettype wire
