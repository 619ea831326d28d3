// Switches a panel on in the order VDD, link, LED supply, PWM, backlight enable, and off in reverse.
//
// It also waits for OFF_US after a reset, because the panel may have been on just before. If
// `enable` falls during power-up, power-down starts from the current step, and every delay is met.
// If link_ready falls, the panel is powered down in the same way, and powered up again when
// link_ready returns. Reset switches all outputs off at once, which no datasheet allows. To switch
// the panel off, use `enable`.

`timescale 1ps / 1ps
`default_nettype none

module lvds_power #(
    parameter integer CLK_HZ          = 25_000_000,
    parameter integer OFF_US          = 550_000,  // the minimum time for which VDD stays off
    parameter integer VDD_TO_LINK_US  = 30_000,
    parameter integer LINK_TO_VLED_US = 220_000,
    parameter integer VLED_TO_PWM_US  = 25_000,
    parameter integer PWM_TO_LIGHT_US = 11_000,
    parameter integer LIGHT_TO_PWM_US = 12_000,   // this and the next 3 delays are for power-down
    parameter integer PWM_TO_VLED_US  = 11_000,
    parameter integer VLED_TO_LINK_US = 220_000,
    parameter integer LINK_TO_VDD_US  = 25_000
) (
    input  wire ref_clk,     // runs at CLK_HZ, even while the link is stopped
    input  wire ref_rst,     // synchronous, active high
    input  wire enable,      // the panel should be on; from any domain
    input  wire link_ready,  // the link's clocks are stable; from any domain
    output wire vdd_en,      // switch the panel's logic supply on
    output wire link_en,     // drive the lanes
    output wire vled_en,     // switch the LED supply on
    output wire pwm_en,      // run the PWM
    output wire light_en     // switch the backlight on
);
    function [63:0] clocks(input integer us);
        clocks = (64'd1 * us * CLK_HZ + 64'd999_999) / 64'd1_000_000;
    endfunction

    localparam [63:0] OFF          = clocks(OFF_US);
    localparam [63:0] VDD_TO_LINK  = clocks(VDD_TO_LINK_US);
    localparam [63:0] LINK_TO_VLED = clocks(LINK_TO_VLED_US);
    localparam [63:0] VLED_TO_PWM  = clocks(VLED_TO_PWM_US);
    localparam [63:0] PWM_TO_LIGHT = clocks(PWM_TO_LIGHT_US);
    localparam [63:0] LIGHT_TO_PWM = clocks(LIGHT_TO_PWM_US);
    localparam [63:0] PWM_TO_VLED  = clocks(PWM_TO_VLED_US);
    localparam [63:0] VLED_TO_LINK = clocks(VLED_TO_LINK_US);
    localparam [63:0] LINK_TO_VDD  = clocks(LINK_TO_VDD_US);

    // The OR of the delays has as many bits as the longest delay.
    localparam integer TOP = $clog2(64'd2 + (OFF | VDD_TO_LINK | LINK_TO_VLED | VLED_TO_PWM |
        PWM_TO_LIGHT | LIGHT_TO_PWM | PWM_TO_VLED | VLED_TO_LINK | LINK_TO_VDD)) - 1;

    (* ASYNC_REG = "TRUE" *) reg [1:0] enable_sync = 2'b00;
    (* ASYNC_REG = "TRUE" *) reg [1:0] ready_sync  = 2'b00;
    wire wanted = enable_sync[1] && ready_sync[1];

    reg [4:0]   on     = 5'b00000;  // fills from bit 0 during power-up; empties during power-down
    reg         rising = 1'b0;      // the last step was up, and no power-down was requested since
    reg [TOP:0] timer  = OFF[TOP:0];

    assign {light_en, pwm_en, vled_en, link_en, vdd_en} = on;

    always @(posedge ref_clk) begin
        enable_sync <= {enable_sync[0], enable};
        ready_sync  <= {ready_sync[0], link_ready};
        if (!wanted) rising <= 1'b0;

        if (ref_rst) begin
            on     <= 5'b00000;
            rising <= 1'b0;
            timer  <= OFF[TOP:0];
        end else if (timer != 0) begin
            timer <= timer - 1'b1;
        end else if (wanted && (rising || !vdd_en)) begin
            on     <= {on[3:0], 1'b1};
            rising <= 1'b1;
            case (on)
                5'b00000: timer <= VDD_TO_LINK[TOP:0];
                5'b00001: timer <= LINK_TO_VLED[TOP:0];
                5'b00011: timer <= VLED_TO_PWM[TOP:0];
                5'b00111: timer <= PWM_TO_LIGHT[TOP:0];
                default:  ;
            endcase
        end else begin
            on <= on >> 1;
            case (on)
                5'b11111: timer <= LIGHT_TO_PWM[TOP:0];
                5'b01111: timer <= PWM_TO_VLED[TOP:0];
                5'b00111: timer <= VLED_TO_LINK[TOP:0];
                5'b00011: timer <= LINK_TO_VDD[TOP:0];
                5'b00001: timer <= OFF[TOP:0];
                default:  ;
            endcase
        end
    end
endmodule

`default_nettype wire
