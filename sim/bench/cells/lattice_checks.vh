// The measurements and checks that the benches of the Lattice families share. The bench declares
// `traced`, which has TRACES bits, and `clks`, which has CLOCKS bits.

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
