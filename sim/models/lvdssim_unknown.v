// An output that a cell's model lacks. Name the instance `model_unknown_` and then the output. By that
// name and `level`, `lvdssim sim` finds out whether a design uses the output.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_unknown #(
    parameter integer WIDTH = 1
) (
    output wire [WIDTH-1:0] unknown
);
    // A constant would be optimized away.
    reg [WIDTH-1:0] level;
    initial level = {WIDTH{1'bx}};

    assign unknown = level;
endmodule

`default_nettype wire
