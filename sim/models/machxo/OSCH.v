// Lattice MachXO2 and MachXO3 oscillator. It runs at exactly its nominal frequency.

`timescale 1ps / 1ps
`default_nettype none

module OSCH #(
    parameter [63:0] NOM_FREQ = "2.08"  // in MHz
) (
    input  wire STDBY,    // high stops the oscillator
    output wire OSC,      // low while stopped
    output wire SEDSTDBY  // STDBY
);
    // The value of a decimal string in thousandths, or 0 if it is not a number.
    function integer thousandths(input [63:0] text);
        integer at, character, scale;
        reg     has_point;
        begin
            thousandths = 0;
            scale       = 1000;
            has_point   = 1'b0;
            for (at = 7; at >= 0; at = at - 1) begin
                character = {24'd0, text[8*at+:8]};
                if (character >= "0" && character <= "9") begin
                    thousandths = 10 * thousandths + character - "0";
                    if (has_point) scale = scale / 10;
                end else if (character == ".") has_point = 1'b1;
                else if (character != 0) scale = 0;
            end
            thousandths = thousandths * scale;
        end
    endfunction

    localparam integer STATED_KHZ = thousandths(NOM_FREQ);
    localparam integer KHZ        = STATED_KHZ > 0 ? STATED_KHZ : 2080;
    localparam integer HALF_PS    = (500_000_000 + KHZ / 2) / KHZ;

    // The legal frequencies are 266 MHz over 2 to 32, over 34 to 64 in steps of 2, and over 68 to 128
    // in steps of 4, rounded to two decimals.
    localparam integer DIVIDE = (266_000 + KHZ / 2) / KHZ;
    localparam integer STEP   = DIVIDE > 64 ? 4 : DIVIDE > 32 ? 2 : 1;
    localparam integer ERROR  = KHZ * DIVIDE - 266_000;

    lvdssim_unmodeled #("a NOM_FREQ that is not a string with a number") model_number (STATED_KHZ <= 0);
    lvdssim_rule #("the oscillator has no such NOM_FREQ") model_rule (
        DIVIDE < 2 || DIVIDE > 128 || DIVIDE % STEP != 0 || ERROR > 5 * DIVIDE || ERROR < -5 * DIVIDE
    );

    assign SEDSTDBY = STDBY === 1'b1;

    lvdssim_ecp5_oscillator #(HALF_PS) model_core (.runs(!SEDSTDBY), .clk(OSC));
endmodule

`default_nettype wire
