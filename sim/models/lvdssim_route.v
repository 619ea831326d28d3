// The routing delay from a reset's register to one cell. It is up to 3 ns, and differs between
// cells.
//
// +routes=N selects another pseudo-random set of delays, and +routes=0 makes them all 0. Half of
// the delays are at the minimum or the maximum, because the widest spread is the hardest test.
//
// With LVDSSIM_IDEAL there is no delay, and the module tells `lvdssim sim` about the first few resets.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_route (
    input  wire sent,    // at the register
    output wire arrived  // at the cell
);
`ifdef LVDSSIM_IDEAL
    assign arrived = sent;

    integer reports = 0;

    task report;
        begin
            $display("lvdssim:state %m %0s", sent === 1'b1 && reports < 16 ? "reset" : "running");
            $fflush;
        end
    endtask

    initial #1 report;

    /* verilator lint_off SYNCASYNCNET */
    always @(posedge sent or negedge sent) if (reports <= 16) begin
        report;
        reports <= reports + 1;
    end
    /* verilator lint_on SYNCASYNCNET */
`else
    localparam integer MOST_PS = 3000;

    integer delay_ps = 0;

    initial begin : draw
        reg [8*96-1:0] name;
        reg [31:0]     hash;
        integer        routes, at;
        if (!$value$plusargs("routes=%d", routes)) routes = 1;
        $sformat(name, "%m");
        hash = routes;
        for (at = 0; at < 96; at = at + 1)
            hash = (hash ^ (hash >> 15) ^ {24'd0, name[8*at+:8]}) * 32'h9e37_79b1;
        if (routes != 0) delay_ps = hash[31] ? {2'd0, hash[29:0]} % MOST_PS : hash[30] ? MOST_PS : 0;
    end

    assign #(delay_ps) arrived = sent;
`endif
endmodule

`default_nettype wire
