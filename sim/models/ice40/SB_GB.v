// Lattice iCE40 global buffer.

`timescale 1ps / 1ps
`default_nettype none

module SB_GB (
    input  wire USER_SIGNAL_TO_GLOBAL_BUFFER,  // from logic or a pad
    output wire GLOBAL_BUFFER_OUTPUT           // the same signal
);
    assign GLOBAL_BUFFER_OUTPUT = USER_SIGNAL_TO_GLOBAL_BUFFER;
endmodule

`default_nettype wire
