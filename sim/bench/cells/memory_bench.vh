// The stimulus and the check that the benches of the memories share. The bench first declares
// SIGNATURE, and OUTPUTS, which is the width of `outputs`.

reg                clk = 1'b0, other_clk = 1'b0;
reg  [63:0]        noise = 64'h0123_4567_89ab_cdef;  // changes while both clocks are low
wire [OUTPUTS-1:0] outputs;

// A checksum of the outputs after every change of the clocks or the noise.
reg [31:0] signature = 32'd0;

task sample;
    integer n;
    #1000 for (n = 0; n < OUTPUTS; n = n + 1)
        signature = {signature[30:0], outputs[n]} ^ (signature[31] ? 32'h04c1_1db7 : 32'd0);
endtask

initial begin
    repeat (1000) begin
        #1000 clk = 1'b1;
        sample;
        other_clk = noise[63];
        sample;
        {clk, other_clk} = 2'b00;
        #1000 noise = noise * 64'd6364136223846793005 + 64'd1;
        noise = noise ^ noise >> 32;
        sample;
    end
    if (signature !== SIGNATURE) $fatal(1, "the signature is %h, not %h", signature, SIGNATURE);
    $display("PASS");
    $finish;
end
