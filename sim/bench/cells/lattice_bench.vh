// The stimulus, the measurements and the checks that the benches of the Lattice families share. The
// bench first declares TRACES and CLOCKS.

// The nth rising edge of fast_clk is at n times 4 ns. ref_clk is at 25 MHz.
reg fast_clk = 1'b0, ref_clk = 1'b0;
initial #2000 forever #2000 fast_clk = !fast_clk;
initial forever #20_000 ref_clk = !ref_clk;

// The reset ends before edge 1 and returns for edges 21 and 22.
reg rst = 1'b1;
initial begin
    #1500 rst = 1'b0;
    #81_000 rst = 1'b1;
    #7000 rst = 1'b0;
end

// A pseudo-random word that changes between any two edges of fast_clk.
reg [6:0] word = 7'd1;
initial #500 forever #2000 word = {word[5:0], word[6] ^ word[5]};

wire [TRACES-1:0] traced;  // sampled in every half cycle of fast_clk, from edge 1 on
wire [CLOCKS-1:0] clks;    // timed

reg [63:0] traces[0:TRACES-1];

initial begin : trace
    integer half, n;
    #5000;
    for (half = 63; half >= 0; half = half - 1) begin
        for (n = 0; n < TRACES; n = n + 1) traces[n][half] = traced[n];
        #2000;
    end
end

integer rise_ps[0:CLOCKS-1], period_ps[0:CLOCKS-1], high_ps[0:CLOCKS-1];

genvar index;
generate
    for (index = 0; index < CLOCKS; index = index + 1) begin : timers
        initial forever begin
            @(posedge clks[index]) period_ps[index] = $stime - rise_ps[index];
            rise_ps[index] = $stime;
            @(negedge clks[index]) high_ps[index] = $stime - rise_ps[index];
        end
    end
endgenerate

task check(input [8*24-1:0] what, input is_right);
    if (is_right !== 1'b1) $fatal(1, "%0s is wrong", what);
endtask

task check_trace(input integer n, input [63:0] expected);
    if (traces[n] !== expected) $fatal(1, "trace %0d is %h, not %h", n, traces[n], expected);
endtask

function is_near(input integer ps, input integer expected);
    is_near = ps >= expected - 2 && ps <= expected + 2;
endfunction

// Clock n must rise `delay` after clock `base`, give or take a multiple of `grid`.
task check_clock(input integer n, period, high, base, delay, grid);
    integer error;
    begin
        error = (rise_ps[n] - rise_ps[base] - delay) % grid;
        if ((is_near(period_ps[n], period) && is_near(high_ps[n], high) &&
             (is_near(error, 0) || is_near(error, grid) || is_near(error, -grid))) !== 1'b1)
            $fatal(1, "clock %0d has period %0d, is high for %0d, and is %0d late against clock %0d",
                   n, period_ps[n], high_ps[n], error, base);
    end
endtask
