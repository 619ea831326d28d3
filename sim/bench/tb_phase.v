// Tests lvds_tx at every phase between its clocks, and with a reset at every clock of a frame.
//
// The link clock jitters. So if its edges coincide with those of the bit clock, they are sometimes
// earlier and sometimes later, as a synchronizer sees them in hardware. The reset takes up to 3 ns
// to arrive. After each disturbance, two frames must equal words.hex.
// The mode is "100 8 10 12 14 3 4 5 6 -hsync -vsync" on two channels, in jeida-18.

`timescale 1ps / 1ps
`default_nettype none

module tb_phase;
    localparam integer SLOT_PS   = 2800;
    localparam integer JITTER_PS = 200;
    localparam integer STEP_PS   = 100;
    localparam integer FRAME     = 7 * 6;  // link clocks

    reg     bit_clk = 1'b0, link_clk = 1'b0, link_rst = 1'b1;
    integer phase_ps = 0;  // the mean delay from a rising edge of bit_clk to one of link_clk

    initial forever begin
        bit_clk = 1'b1;
        #(SLOT_PS / 2) bit_clk = 1'b0;
        #(SLOT_PS / 2);
    end

    initial begin : link_clock
        integer late_ps, was_late_ps;
        was_late_ps = 0;
        #(7 * SLOT_PS);
        forever begin
            late_ps = phase_ps + ($unsigned($random) % 3 - 1) * JITTER_PS;
            #(4 * SLOT_PS + late_ps - was_late_ps) link_clk = 1'b1;
            #(3 * SLOT_PS) link_clk = 1'b0;
            was_late_ps = late_ps;
        end
    end

    wire [15:0] x, y;
    wire        active, frame_start;
    wire [35:0] pixels;
    wire [1:0]  clock_lanes;
    wire [5:0]  data_lanes;

    lvds_picture #(.CHANNELS(2), .WIDTH(8), .HEIGHT(3), .LATENCY(2)) source (
        .link_clk(link_clk), .x(x), .y(y), .active(active), .pixels(pixels)
    );

    lvds_tx #(
        .CHANNELS(2), .LATENCY(2),
        .H_ACTIVE(8), .H_FRONT(2), .H_SYNC(2), .H_BACK(2),
        .V_ACTIVE(3), .V_FRONT(1), .V_SYNC(1), .V_BACK(1)
    ) dut (
        .link_clk(link_clk), .link_rst(link_rst), .bit_clk(bit_clk),
        .x(x), .y(y), .active(active), .frame_start(frame_start), .pixels(pixels),
        .clock_lanes(clock_lanes), .data_lanes(data_lanes)
    );

    reg         check_rst = 1'b0;
    wire        done;
    wire [31:0] errors;

    lvds_checker #(.WORDS(FRAME), .CHANNELS(2), .FRAMES(2)) check (
        .rst(check_rst), .clock_lanes(clock_lanes), .data_lanes(data_lanes),
        .done(done), .errors(errors)
    );

    integer     runs = 0;
    wire [31:0] route_ps = 1 + runs * 1237 % 3000;

    task reset_for(input integer clocks);
        begin
            check_rst = 1'b1;
            @(posedge link_clk) #(route_ps) link_rst = 1'b1;
            repeat (clocks) @(posedge link_clk);
            #(route_ps) link_rst = 1'b0;
        end
    endtask

    task expect_frames_within(input integer clocks);
        begin
            repeat (2) @(posedge link_clk);
            check_rst = 1'b0;
            repeat (clocks) @(posedge link_clk);
            if (done !== 1'b1 || errors !== 0)
                $fatal(1, "FAIL: run %0d, at a phase of %0d ps", runs, phase_ps);
            runs = runs + 1;
        end
    endtask

    // The very first frame after a reset must be right, so there is time for only two frames.
    localparam integer AFTER_RESET = 2 * FRAME + 24;

    initial begin : run
        integer step, clock;
        for (step = 0; step < 7 * SLOT_PS / STEP_PS; step = step + 1) begin
            phase_ps = step * STEP_PS;
            reset_for(1 + step % 3);
            expect_frames_within(AFTER_RESET);
        end
        for (clock = 0; clock < 2 * FRAME; clock = clock + 1) begin
            @(posedge frame_start) repeat (clock % FRAME) @(posedge link_clk);
            phase_ps = phase_ps + (clock < FRAME ? 0 : 3 * STEP_PS);
            reset_for(1);
            expect_frames_within(AFTER_RESET);
        end
        // A clock that slips by whole slots with no reset, as when a PLL locks again.
        for (step = 0; step < 24; step = step + 1) begin
            phase_ps = (phase_ps / SLOT_PS + 1) * SLOT_PS;
            reset_for(3);
            repeat (FRAME) @(posedge link_clk);
            phase_ps = phase_ps + (1 + step % 6) * SLOT_PS;
            repeat (FRAME) @(posedge link_clk);
            expect_frames_within(3 * FRAME + 24);
        end
        $display("PASS: %0d runs", runs);
        $finish;
    end
endmodule

`default_nettype wire
