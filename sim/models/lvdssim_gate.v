// The common core of the models of Lattice's ECLKSYNCB and Gowin's DHCEN: a clock gate that follows
// `stop` at the fourth falling edge.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_gate (
    input  wire clk_in,  // the fast clock
    input  wire stop,    // active high, from any domain
    output wire clk_out  // clk_in, or low while stopped
);
    wire late_stop;
    lvdssim_route route (.sent(stop), .arrived(late_stop));

    reg [3:0] stopped = 4'b1111;
    always @(negedge clk_in) stopped <= {stopped[2:0], late_stop};

    assign clk_out = clk_in && !stopped[3];
endmodule

`default_nettype wire
