// Lattice iCE40 Ultra and UltraPlus oscillator. It runs at exactly its nominal frequency, and needs no
// time to power up.

`timescale 1ps / 1ps
`default_nettype none

module SB_HFOSC #(
    parameter [63:0] TRIM_EN   = "0b0",
    parameter [63:0] CLKHF_DIV = "0b00"  // "0b00" to "0b11" give 48, 24, 12 and 6 MHz
) (
    input  wire CLKHFPU,  // high powers the oscillator
    input  wire CLKHFEN,  // high enables the output
    output wire CLKHF,    // low while stopped
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire TRIM0, TRIM1, TRIM2, TRIM3, TRIM4, TRIM5, TRIM6, TRIM7, TRIM8, TRIM9  // for TRIM_EN
    /* verilator lint_on UNUSEDSIGNAL */
);
    localparam integer DIVIDE = CLKHF_DIV == "0b01" ? 2 : CLKHF_DIV == "0b10" ? 4 : CLKHF_DIV == "0b11" ? 8 : 1;

    lvdssim_unmodeled #("a CLKHF_DIV other than 0b00 to 0b11") model_div (DIVIDE == 1 && CLKHF_DIV != "0b00");
    lvdssim_unmodeled #("TRIM_EN") model_trim (TRIM_EN != "0b0");

    lvdssim_ecp5_oscillator #((500_000 * DIVIDE + 24) / 48) model_core (
        .runs(CLKHFPU === 1'b1 && CLKHFEN === 1'b1), .clk(CLKHF)
    );
endmodule

`default_nettype wire
