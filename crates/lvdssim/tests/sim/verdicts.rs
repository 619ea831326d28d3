//! Designs that must not pass, and the causes that they get.

use super::*;

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_user_s_own_bench_runs_to_its_end() {
    let folder = folder();
    let bench = "`timescale 1ns / 1ps
        module tb;
            reg clk = 0;
            always #20 clk = !clk;
            ice40_ddr dut (.clk(clk));
            initial begin
                $dumpfile(\"mine.vcd\");
                $dumpvars;
                #100000 $display(\"done at %0d\", $time);
                $finish;
            end
        endmodule";
    for simulator in SIMULATORS {
        let run = || sim(&folder, &format!("tb.v ice40_ddr.v picture.v --simulator {simulator}"));
        folder.write("tb.v", bench);
        run().exits(0).says("done at 100000").says("7 complete frames");
        edit(&folder, "tb.v", "$finish", "$fatal(1, \"my assertion\")");
        run().exits(2).says("my assertion").says("the link was valid until then");
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_design_that_sends_nothing_gets_its_cause() {
    let ecp5 = "ecp5_oddr71.v --drive clk=25MHz";
    let plain = "plain.v --drive clk=350MHz";
    for (simulator, design, old, new, cause) in [
        ("verilator", plain, "if (!rst_n)", "if (rst_n)", "the reset never ends"),
        ("icarus", plain, "if (!rst_n)", "if (1'b1)", "there is no activity on the outputs"),
        ("verilator", ecp5, ".CLKI(clk)", ".CLKI(1'b0)", "does not lock in the first"),
        ("icarus", ecp5, ".CLKFB(", ".CLKFB(1'b0 & ", "its feedback input does not toggle"),
        (
            "icarus",
            plain,
            "if (!rst_n)",
            "if (!rst_n || $time > 27000)",
            "the outputs stop after 1 complete frame",
        ),
    ] {
        let folder = folder();
        edit(&folder, design.split(' ').next().unwrap(), old, new);
        sim(&folder, &format!("{design} picture.v --wait 2 --simulator {simulator}"))
            .exits(1)
            .says(cause);
    }
}

/// The reset of a slow oscillator lasts for several small frames, which must not count.
#[test]
#[ignore = "needs iverilog"]
fn a_design_that_sends_only_during_the_reset_fails() {
    let folder = folder();
    folder.write(
        "top.v",
        "`timescale 1ps / 1ps
         module top (input clk, rst_n, output c, output [2:0] d);
             reg fast = 0;
             always #1429 fast = !fast;
             plain link (fast, !rst_n, c, d);
         endmodule",
    );
    sim(&folder, "top.v plain.v picture.v --drive clk=2MHz --wait 2 --simulator icarus")
        .exits(1)
        .says("the reset never ends");
}

#[test]
#[ignore = "needs iverilog"]
fn a_good_link_elsewhere_does_not_hide_dead_pins() {
    let folder = folder();
    let run = |ports: &str, body: &str, flags: &str| {
        let top = format!(
            "module top (input clk, rst_n, output o_clk, output [2:0] o_data{ports});
                 assign {{o_clk, o_data}} = 4'bz;
                 {body}
                 plain link (clk, rst_n, tx_clk, tx_data);
             endmodule"
        );
        folder.write("top.v", top);
        sim(
            &folder,
            &format!(
                "top.v plain.v picture.v --drive clk=350MHz --wait 1 --simulator icarus {flags}"
            ),
        )
    };
    run("", "wire tx_clk; wire [2:0] tx_data; initial $dumpvars(0, top);", "")
        .exits(1)
        .says("error[no-link]");
    let both = ", output tx_clk, output [2:0] tx_data";
    run(both, "", "").exits(1);
    run(both, "", "--clock tx_clk --lanes tx_data").exits(0);
}

#[test]
#[ignore = "needs verilator"]
fn a_color_bit_that_is_taken_for_de_does_not_pass() {
    let folder = folder();
    edit(&folder, "picture.v", "{de, vs, hs, de ?", "{de && x[0], vs, hs, de ?");
    bare_sim(&folder, "plain.v picture.v --drive clk=350MHz").exits(1);
}

#[test]
#[ignore = "needs iverilog and ghdl"]
fn an_error_that_the_design_reports_prevents_a_pass() {
    let folder = folder();
    edit(&folder, "plain.v", "endmodule", "initial #5000 $error(\"my check\");\nendmodule");
    edit(
        &folder,
        "plain.vhd",
        "end architecture",
        "assert y < 13 report \"my check\" severity error;\nend architecture",
    );
    for design in ["plain.v picture.v --simulator icarus", "plain.vhd --set mode=2"] {
        sim(&folder, &format!("{design} --drive clk=350MHz")).exits(2).says("my check");
    }
}

#[test]
#[ignore = "needs verilator, iverilog and a recent Verilator in the folder NEW_VERILATOR"]
fn a_race_is_a_warning() {
    let folder = folder();
    let design = "plain.v picture.v --drive clk=350MHz --simulator icarus";
    let run = |flags: &str| sim(&folder, &format!("{design} {flags}"));
    // A clock, a temporary variable and a loop counter that two blocks share are no races.
    edit(&folder, "plain.v", "pixel_clk <= slot < 3", "pixel_clk = slot < 3");
    let blocks = "integer n; reg [1:0] sum, a, b;
        always @(posedge clk) begin sum = a + 1; for (n = 0; n < 2; n = n + 1) a[n] <= sum[n]; end
        always @(posedge clk) for (n = 0; n < 2; n = n + 1) b[n] <= a[n];
        endmodule";
    edit(&folder, "picture.v", "endmodule", blocks);
    run("").exits(0);

    // Verilator 5.006 gives a variable another name where it is used before its declaration.
    let source = "wire [20:0] words;\n\n    picture source (.clk(pixel_clk), .words(words));";
    edit(&folder, "plain.v", source, "");
    edit(&folder, "plain.v", "endmodule", &format!("{source}\nendmodule"));
    edit(&folder, "picture.v", "words <= {de", "words = {de");
    let cause = "another clocked block reads the result: words at picture.v:18";
    run("").exits(1).says("warning[race]").says(cause).says("--allow-races");
    with_recent_verilator(&folder, &format!("{design} {LINK}")).exits(0).says(cause);
    run("--allow-races").exits(0).says(cause);
    // Only Icarus can simulate this.
    edit(&folder, "picture.v", "endmodule", "reg open; initial open <= 1'bz;\nendmodule");
    run("").exits(1).says(cause);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_ports_of_a_cell_are_no_link_in_the_user_s_own_bench() {
    let folder = folder();
    folder.write(
        "tb.v",
        "`timescale 1ps / 1ps
         module tb;
             reg clk = 0, rst_n = 0;
             always #1429 clk = !clk;
             wire c;
             wire [2:0] d;
             plain link (clk, rst_n, c, d);
             OBUF clock_pad (.I(c), .O());
             OBUF pad0 (.I(d[0]), .O()), pad1 (.I(d[1]), .O()), pad2 (.I(d[2]), .O());
             initial begin #10_000 rst_n = 1; #50_000_000 $finish; end
         endmodule",
    );
    for simulator in SIMULATORS {
        let run = |flags: &str| {
            sim(&folder, &format!("tb.v plain.v picture.v --simulator {simulator} {flags}"))
        };
        assert!(!run("").exits(0).stdout.contains("pad"));
        run("--clock clock_pad.O --lanes pad0.O,pad1.O,pad2.O").exits(2).says("clock_pad.O");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_design_that_animates_is_held_to_each_picture_of_a_sequence() {
    let folder = folder();
    let mut arguments =
        format!("plain.v picture.v --drive clk=350MHz --simulator icarus {LINK} --strict");
    for frame in 0..4 {
        folder.write(&format!("{frame}.ppm"), picture(frame));
        arguments += &format!(" --expect {frame}.ppm");
    }
    bare_sim(&folder, &arguments).exits(1).says("frame-repeated");

    let counter = "reg [5:0] x, y;
        reg [1:0] frame;
        always @(posedge clk) if (x == 47 && y == 13) frame <= frame + 2'd1;";
    edit(&folder, "picture.v", "reg [5:0] x, y;", counter);
    edit(&folder, "picture.v", "red = x", "red = frame + x");
    bare_sim(&folder, &arguments).exits(0).says("all 4 expected pictures in order");

    edit(&folder, "picture.v", "frame + 2'd1", "frame + 2'd2");
    bare_sim(&folder, &arguments).exits(1).says("frame-dropped");
}
