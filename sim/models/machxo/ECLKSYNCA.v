// Lattice MachXO2 and MachXO3 edge clock gate. It stops the clock at the first falling edge after
// STOP rises, and starts it at the second falling edge after STOP falls.

`timescale 1ps / 1ps
`default_nettype none

module ECLKSYNCA (
    input  wire ECLKI,  // the edge clock
    input  wire STOP,   // active high, from any domain
    output wire ECLKO   // the gated clock
);
    tri0 stops = STOP;

    wire late_stop;
    lvdssim_route model_route (.sent(stops), .arrived(late_stop));

    reg [1:0] stopped = 2'b11;
    always @(negedge ECLKI) stopped <= {stopped[0] || late_stop, late_stop};

    assign ECLKO = ECLKI && !stopped[1];
endmodule

`default_nettype wire
