// Xilinx 7-series serializer, at all widths. For 10 or 14 bits, a SLAVE takes the bits after the
// eighth on D3 to D8, and passes them to the MASTER two at a time.
//
// Xilinx does not publish the core of its model. The latency here is that of its model of the
// older OSERDES, extended to 14 bits.
//
// The model checks Xilinx's rules. A reset must end on a rising edge of CLKDIV. By then CLK must run,
// in phase with CLKDIV and at the right ratio. The output is unknown until the first reset, but with
// LVDSSIM_IDEAL the cell also starts without one.

`timescale 1ps / 1ps
`default_nettype none

// `@(net)` crashes Verilator 5.006 if the net is constant, so this file uses `wait`.
/* verilator lint_off WAITCONST */
module OSERDESE2 #(
    parameter [127:0] DATA_RATE_OQ = "DDR", DATA_RATE_TQ = "DDR",
    parameter integer DATA_WIDTH = 4,
    parameter [0:0]   INIT_OQ = 1'b0, INIT_TQ = 1'b0,
    parameter [0:0]   IS_CLKDIV_INVERTED = 1'b0, IS_CLK_INVERTED = 1'b0,
    parameter [0:0]   IS_D1_INVERTED = 1'b0, IS_D2_INVERTED = 1'b0, IS_D3_INVERTED = 1'b0, IS_D4_INVERTED = 1'b0,
    parameter [0:0]   IS_D5_INVERTED = 1'b0, IS_D6_INVERTED = 1'b0, IS_D7_INVERTED = 1'b0, IS_D8_INVERTED = 1'b0,
    parameter [0:0]   IS_T1_INVERTED = 1'b0, IS_T2_INVERTED = 1'b0, IS_T3_INVERTED = 1'b0, IS_T4_INVERTED = 1'b0,
    parameter [127:0] SERDES_MODE = "MASTER",
    parameter [0:0]   SRVAL_OQ = 1'b0, SRVAL_TQ = 1'b0,
    parameter [127:0] TBYTE_CTL = "FALSE", TBYTE_SRC = "FALSE",
    parameter integer TRISTATE_WIDTH = 4,
    /* verilator lint_off UNUSEDPARAM */
    parameter         LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire OFB,                             // a copy of OQ
    output wire OQ,                              // to the buffer's I
    output wire SHIFTOUT1, SHIFTOUT2,            // from a SLAVE to its MASTER
    output wire TBYTEOUT,                        // always low here
    output wire TFB,                             // a copy of TQ
    output wire TQ,                              // to the buffer's T
    input  wire CLK,                             // sends a slot per rising edge; in DDR, per edge
    input  wire CLKDIV,                          // registers DATA_WIDTH slots
    input  wire D1, D2, D3, D4, D5, D6, D7, D8,  // D1 goes first
    input  wire OCE,                             // while low, OQ keeps its level
    input  wire RST,                             // asynchronous, active high
    input  wire SHIFTIN1, SHIFTIN2,              // from the SLAVE
    input  wire T1, T2, T3, T4,                  // high releases the pad; T1 goes first
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire TBYTEIN,                         // no effect without TBYTE_CTL
    input  wire TCE                              // while low, TQ keeps its level; no effect in BUF
    /* verilator lint_on UNUSEDSIGNAL */
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (OCE);
    pullup (TCE);
`endif

`ifdef LVDSSIM_IDEAL
    localparam IDEAL = 1'b1;
`else
    localparam IDEAL = 1'b0;
`endif
    localparam DDR   = DATA_RATE_OQ == "DDR", SLAVE = SERDES_MODE == "SLAVE";
    localparam KNOWN = DDR ? DATA_WIDTH >= 4 && DATA_WIDTH <= 14 && DATA_WIDTH % 2 == 0 && DATA_WIDTH != 12
                           : DATA_WIDTH >= 2 && DATA_WIDTH <= 8;
    localparam SERIAL_T = DDR && DATA_WIDTH == 4 && DATA_RATE_TQ == "DDR" && TRISTATE_WIDTH == 4;

    localparam integer CYCLES   = !KNOWN ? 2 : DDR ? DATA_WIDTH / 2 : DATA_WIDTH;  // of CLK per CLKDIV
    localparam real    SLACK_PS = 100.0;

    // An open data input is low, and an open enable is high.
`ifdef VERILATOR
    wire [13:0] levels;
`else
    tri0 [13:0] levels;
`endif
    assign levels = {SHIFTIN2, SHIFTIN1, T4, T3, T2, T1, D8, D7, D6, D5, D4, D3, D2, D1};

    wire       fast_clk = CLK ^ IS_CLK_INVERTED, word_clk = CLKDIV ^ IS_CLKDIV_INVERTED, is_reset = RST === 1'b1;
    wire [3:0] t = levels[11:8] ^ {IS_T4_INVERTED, IS_T3_INVERTED, IS_T2_INVERTED, IS_T1_INVERTED};
    wire [7:0] d = levels[7:0] ^ {
        IS_D8_INVERTED, IS_D7_INVERTED, IS_D6_INVERTED, IS_D5_INVERTED,
        IS_D4_INVERTED, IS_D3_INVERTED, IS_D2_INVERTED, IS_D1_INVERTED
    };

    lvdssim_unmodeled #("a DATA_WIDTH other than 2 to 8 at SDR, or 4, 6, 8, 10 or 14 at DDR") model_width (!KNOWN);
    lvdssim_unmodeled #("a DATA_RATE_OQ other than SDR and DDR") model_rate (!DDR && DATA_RATE_OQ != "SDR");
    lvdssim_unmodeled #("a DATA_RATE_TQ other than BUF, SDR and DDR")
        model_t_rate (DATA_RATE_TQ != "BUF" && DATA_RATE_TQ != "SDR" && DATA_RATE_TQ != "DDR");
    lvdssim_unmodeled #("a SERDES_MODE other than MASTER and SLAVE") model_mode (!SLAVE && SERDES_MODE != "MASTER");
    lvdssim_unmodeled #("byte-wide 3-state control (TBYTE_CTL, TBYTE_SRC)")
        model_byte (TBYTE_CTL != "FALSE" || TBYTE_SRC != "FALSE");
    lvdssim_rule #("TRISTATE_WIDTH must be 1, or 4 if DATA_WIDTH is 4")
        model_t_width (TRISTATE_WIDTH != 1 && (TRISTATE_WIDTH != 4 || DATA_WIDTH != 4));

    // The fast side starts at the first rising edge of CLKDIV after the end of the reset has arrived.
    /* verilator lint_off SYNCASYNCNET */
    wire late_rst;
    /* verilator lint_on SYNCASYNCNET */
    lvdssim_route model_route (.sent(is_reset), .arrived(late_rst));

    reg [7:0] word = 8'd0;
    reg       was_reset = 1'b0, running = 1'b0;

    always @(posedge word_clk or posedge late_rst) begin
        if (late_rst) {was_reset, running, word} <= {2'b10, 8'd0};
        else {running, word} <= {1'b1, d};
    end

    /* verilator lint_off UNUSEDSIGNAL */
    wire [7:0] bits, t_bits;
    /* verilator lint_on UNUSEDSIGNAL */

    lvdssim_xilinx7_shifter #(
        .CYCLES(CYCLES), .DDR(DDR && !SLAVE), .STEP(SLAVE ? 2 : 1), .INIT(INIT_OQ), .SRVAL(SRVAL_OQ)
    ) model_data (
        .clk(fast_clk), .rst(late_rst), .running(running), .enable(OCE !== 1'b0),
        .word(word), .more(levels[13:12]), .bits(bits)
    );

    assign OQ = IDEAL || was_reset ? bits[0] : 1'bx;
    assign TQ = t_bits[0];
    assign {SHIFTOUT2, SHIFTOUT1} = SLAVE ? bits[3:2] : 2'b00;
    assign OFB      = OQ;
    assign TFB      = TQ;
    assign TBYTEOUT = 1'b0;

    generate
        if (DATA_RATE_TQ == "BUF") begin : model_t_wire
            assign t_bits = {4'd0, t};
        end else if (SERIAL_T) begin : model_t_serial
            reg [3:0] t_word = 4'd0;
            always @(posedge word_clk or posedge late_rst) t_word <= late_rst ? 4'd0 : t;

            lvdssim_xilinx7_shifter #(.CYCLES(2), .INIT(INIT_TQ), .SRVAL(SRVAL_TQ)) core (
                .clk(fast_clk), .rst(late_rst), .running(running), .enable(TCE !== 1'b0),
                .word({4'd0, t_word}), .more(2'b00), .bits(t_bits)
            );
        end else begin : model_t_register
            // Many designs leave DATA_RATE_TQ at DDR and tie T1 to T4 to one level.
            reg differ = 1'b0;
            always @(posedge word_clk) differ <= DATA_RATE_TQ == "DDR" && t != {4{t[0]}};
            lvdssim_unmodeled #("DATA_RATE_TQ DDR with different levels on T1 to T4, except at 4:1") mixed (differ);

            assign t_bits[7:1] = 7'd0;
            lvdssim_flip_flop #(.INIT(INIT_TQ), .ASYNC(1'b1)) core (
                .clk(fast_clk), .enable(TCE !== 1'b0), .clear(late_rst && !SRVAL_TQ), .preset(late_rst && SRVAL_TQ),
                .d(t[0]), .q(t_bits[0])
            );
        end
    endgenerate

    real word_ps = -1.0e12;  // the last rising edge of CLKDIV during or just after a reset
    initial forever begin
        wait (is_reset || !running);
        wait (!word_clk) wait (word_clk) word_ps = $realtime;
    end

    reg ends_off_edge = 1'b0, bad_clocks = 1'b0;

    initial #1 begin : model_rules
        real start_ps, first_ps, period_ps, cycle_ps;
        reg  on_edge;
        forever begin
            on_edge = 1'b0;
            if (is_reset) begin
                wait (!is_reset) start_ps = $realtime;
                #1 on_edge = start_ps - word_ps <= SLACK_PS;
                if (!on_edge) ends_off_edge = 1'b1;
            end
            if (!on_edge) begin
                wait (!fast_clk) wait (fast_clk) #(SLACK_PS);
                wait (!word_clk) wait (word_clk) start_ps = $realtime;
            end
            #(SLACK_PS) wait (!fast_clk) wait (fast_clk) first_ps = $realtime - start_ps;
            wait (!word_clk) wait (word_clk) period_ps = $realtime - start_ps;
            #(SLACK_PS) wait (!fast_clk) wait (fast_clk) start_ps = $realtime;
            wait (!fast_clk) wait (fast_clk) cycle_ps = $realtime - start_ps;
            if (!is_reset && (IDEAL || was_reset) &&
                !(is_near(first_ps, cycle_ps) && is_near(period_ps, CYCLES * cycle_ps)))
                bad_clocks = 1'b1;
            wait (is_reset);
        end
    end

    function is_near(input real one_ps, input real other_ps);
        is_near = one_ps - other_ps <= SLACK_PS && other_ps - one_ps <= SLACK_PS;
    endfunction

    lvdssim_rule #("RST must end on a rising edge of CLKDIV") model_reset_rule (ends_off_edge);
    lvdssim_rule #({"CLK must be ", "0" + CYCLES[7:0], " times CLKDIV, and in phase with it"})
        model_clock_rule (bad_clocks);
endmodule

`default_nettype wire
