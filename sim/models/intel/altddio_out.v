// Intel's output register for double data rate. It does not use lvdssim_ddr, because the clock enable
// and the synchronous inputs act only on the rising edge: while disabled, it repeats the last two bits.

`timescale 1ps / 1ps
`default_nettype none

module altddio_out #(
    parameter integer width             = 1,
    parameter [255:0] power_up_high     = "OFF",
    parameter [255:0] oe_reg            = "UNUSED",  // or "REGISTERED"
    parameter [255:0] extend_oe_disable = "UNUSED",  // "ON": the output turns on half a cycle later
    /* verilator lint_off UNUSEDPARAM */
    parameter         intended_device_family = "Stratix",
    parameter [255:0] invert_output     = "OFF",
    parameter         lpm_type          = "altddio_out",
    parameter         lpm_hint          = "UNUSED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire [width-1:0] datain_h,    // sent from the rising edge that samples it
    input  wire [width-1:0] datain_l,    // sampled with datain_h, and sent from the falling edge
    input  wire             outclock,
    input  wire outclocken,
    input  wire             aset, aclr,  // asynchronous, active high; aclr has priority
    input  wire             sset, sclr,  // synchronous, active high; sclr has priority
    input  wire oe,          // active high
    output wire [width-1:0] dataout,
    output wire [width-1:0] oe_out
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (outclocken);
    pullup (oe);
`endif

    localparam [0:0] INIT       = power_up_high == "ON" || power_up_high == "on";
    localparam [0:0] INVERT     = invert_output == "ON" || invert_output == "on";
    localparam [0:0] EXTEND     = extend_oe_disable == "ON" || extend_oe_disable == "on";
    localparam [0:0] REGISTERED = oe_reg == "REGISTERED" || oe_reg == "registered";

    wire enable = outclocken !== 1'b0, on = oe !== 1'b0;
    wire clear;
    wire preset = aset === 1'b1;
    lvdssim_route model_route (.sent(aclr === 1'b1), .arrived(clear));

    reg [width-1:0] high = {width{INIT}}, low = {width{INIT}}, q = {width{INIT}};
    reg             oe_rising = INIT, oe_falling = INIT;

    wire [width-1:0] first = datain_h ^ {width{INVERT}}, second = datain_l ^ {width{INVERT}};

    always @(posedge outclock or negedge outclock or posedge clear or posedge preset) begin
        if (clear) {high, low, q, oe_rising, oe_falling} <= 0;
        else if (preset) {high, low, q, oe_rising, oe_falling} <= {(3 * width + 2){1'b1}};
        else if (!outclock) {q, oe_falling} <= {low, enable ? oe_rising : oe_falling};
        else if (!enable) q <= high;
        else if (sclr === 1'b1) {high, low, q, oe_rising, oe_falling} <= 0;
        else if (sset === 1'b1) {high, low, q, oe_rising, oe_falling} <= {(3 * width + 2){1'b1}};
        else {high, low, q, oe_rising} <= {first, second, first, on};
    end

    wire drives = EXTEND ? oe_rising && oe_falling : REGISTERED ? oe_rising : on;

    assign dataout = drives ? q : {width{1'bz}};
    assign oe_out  = {width{drives}};
endmodule

`default_nettype wire
