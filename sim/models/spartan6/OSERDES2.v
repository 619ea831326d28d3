// Xilinx Spartan-6 serializer. It has two equal paths of four slots: data, and 3-state control.
//
// CLKDIV registers a word. The word is loaded, and its first slot is sent, one fast edge after the
// edge that samples IOCE high. So IOCE sets the length of a word, and the cell needs no reset.
//
// Words of 5 to 8 slots need two cells. The slave has the first four slots, and the master has the
// rest. The master's slots shift into the slave, and the slave returns each slot to the master's OQ.

`timescale 1ps / 1ps
`default_nettype none

module OSERDES2 #(
    parameter         BYPASS_GCLK_FF = "FALSE",
    parameter         DATA_RATE_OQ   = "DDR",
    parameter         DATA_RATE_OT   = "DDR",
    parameter integer DATA_WIDTH     = 2,
    parameter         OUTPUT_MODE    = "SINGLE_ENDED",
    parameter         SERDES_MODE    = "NONE",
    parameter integer TRAIN_PATTERN  = 0
) (
    output reg  OQ = 1'b0,             // to the buffer's I
    output wire SHIFTOUT1, SHIFTOUT2,  // data and 3-state, from the master to the slave
    output wire SHIFTOUT3, SHIFTOUT4,  // data and 3-state, from the slave to the master
    output wire TQ,                    // to the buffer's T
    input  wire CLK0,                  // each rising edge sends a slot
    input  wire CLK1,                  // the same, at double data rate only
    input  wire CLKDIV,                // registers a word
    input  wire D1, D2, D3, D4,        // D1 goes first
    input  wire IOCE,                  // SERDESSTROBE of a BUFPLL or a BUFIO2
    input  wire OCE,                   // enables the data path
    input  wire RST,                   // asynchronous, active high
    input  wire SHIFTIN1, SHIFTIN2,    // on the slave, from the master's SHIFTOUT1 and SHIFTOUT2
    input  wire SHIFTIN3, SHIFTIN4,    // on the master, from the slave's SHIFTOUT3 and SHIFTOUT4
    input  wire T1, T2, T3, T4,        // high releases the pad; T1 goes first
    input  wire TCE,                   // enables the 3-state path
    input  wire TRAIN                  // sends TRAIN_PATTERN instead of D1 to D4
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (OCE);
    pullup (TCE);
`endif

    /* verilator lint_off WIDTH */
    localparam [0:0] BYPASS       = BYPASS_GCLK_FF == "TRUE";
    localparam [0:0] DDR          = DATA_RATE_OQ == "DDR";
    localparam [0:0] T_DIRECT     = DATA_RATE_OT == "BUF";
    localparam [0:0] SAME_RATE    = DATA_RATE_OT == DATA_RATE_OQ;
    localparam [0:0] DIFFERENTIAL = OUTPUT_MODE == "DIFFERENTIAL";
    localparam [0:0] SLAVE        = SERDES_MODE == "SLAVE";
    localparam [0:0] ALONE        = SERDES_MODE == "NONE";
    localparam [0:0] KNOWN        = (BYPASS || BYPASS_GCLK_FF == "FALSE") && (DDR || DATA_RATE_OQ == "SDR") &&
                                    (DIFFERENTIAL || OUTPUT_MODE == "SINGLE_ENDED") &&
                                    (SLAVE || ALONE || SERDES_MODE == "MASTER");
    /* verilator lint_on WIDTH */

    localparam [0:0] FROM_MASTER = SLAVE && DATA_WIDTH > 4;
    localparam [0:0] FROM_SLAVE  = !SLAVE && (DATA_WIDTH > 4 || DIFFERENTIAL);
    localparam [0:0] INVERTS     = SLAVE && DIFFERENTIAL;  // OQ is the negative pin of a pair

    lvdssim_unmodeled #("this value of BYPASS_GCLK_FF, DATA_RATE_OQ, OUTPUT_MODE or SERDES_MODE")
        model_values (!KNOWN);
    lvdssim_rule #("DATA_WIDTH must be 1 to 4, or up to 8 with a master and a slave")
        model_width (DATA_WIDTH < 1 || DATA_WIDTH > (ALONE ? 4 : 8));
    lvdssim_rule #("DATA_RATE_OT must be BUF or the same as DATA_RATE_OQ") model_rate (!T_DIRECT && !SAME_RATE);
    lvdssim_rule #("TRAIN_PATTERN must be 0 to 15") model_pattern (TRAIN_PATTERN < 0 || TRAIN_PATTERN > 15);

    // The levels of open inputs. In Verilator a pull works only on a port, where Icarus warns about it.
`ifdef VERILATOR
    wire       d_enable = OCE, t_enable = TCE, reset = RST, trains = TRAIN, strobe = IOCE;
    wire [3:0] d = {D4, D3, D2, D1}, t = {T4, T3, T2, T1};
`else
    tri1       d_enable = OCE, t_enable = TCE;
    tri0       reset = RST, trains = TRAIN, strobe = IOCE;
    tri0 [3:0] d = {D4, D3, D2, D1}, t = {T4, T3, T2, T1};
`endif

    wire late_rst;
    lvdssim_route model_route (.sent(reset), .arrived(late_rst));

    reg [3:0] d_held = 4'd0, t_held = 4'd0;

    always @(posedge CLKDIV or posedge late_rst) begin
        if (late_rst) {d_held, t_held} <= 8'd0;
        else begin
            if (d_enable) d_held <= d;
            if (t_enable) t_held <= t;
        end
    end

    wire [3:0] d_word = trains ? TRAIN_PATTERN[3:0] : BYPASS ? d : d_held;
    wire [3:0] t_word = BYPASS ? t : t_held;

    reg       loads   = 1'b0;
    reg [3:0] d_shift = 4'd0, t_shift = 4'd0;  // bit 0 is the slot that is being sent
    reg       d_runs  = 1'b0, t_runs = 1'b0;   // low until the first edge, which sends a fixed level
    reg       t_out   = 1'b0;

    wire [3:0] d_next = loads ? d_word : {FROM_MASTER && SHIFTIN1, d_shift[3:1]};
    wire [3:0] t_next = loads ? t_word : {FROM_MASTER && SHIFTIN2, t_shift[3:1]};

    assign {SHIFTOUT1, SHIFTOUT2} = {d_shift[0], t_shift[0]};
    assign SHIFTOUT3 = d_next[0];
    assign SHIFTOUT4 = T_DIRECT ? t[0] : t_next[0];

    wire d_slot = FROM_SLAVE ? SHIFTIN3 : SHIFTOUT3 ^ INVERTS;
    wire t_slot = FROM_SLAVE ? SHIFTIN4 : SHIFTOUT4;
    wire second_clk = DDR && CLK1;

    // In Icarus, an inverted clock rises at time 0, before the other inputs have settled.
    reg settled = 1'b0;
    initial #1 settled = 1'b1;

    always @(posedge CLK0 or posedge second_clk or posedge late_rst) begin
        if (late_rst) {loads, d_runs, t_runs, d_shift, t_shift, OQ, t_out} <= {12'd0, 1'b1};
        else if (settled) begin
            loads <= strobe;
            if (d_enable) {d_runs, d_shift, OQ} <= {1'b1, d_next, d_runs ? d_slot : INVERTS};
            if (t_enable) {t_runs, t_shift, t_out} <= {1'b1, t_next, t_runs && t_slot};
        end
    end

    assign TQ = T_DIRECT ? t_slot : t_out;
endmodule

`default_nettype wire
