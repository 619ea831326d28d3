//! `sim` on a design for each vendor, and on designs that do not compile or do not send.

mod common;

use std::path::PathBuf;

use common::{Folder, Run};

/// The link of `designs/picture.v`.
const LINK: &str = "--modeline '50 32 36 40 48 8 10 12 14 +hsync +vsync' --mapping jeida-18";
const SIMULATORS: [&str; 2] = ["verilator", "icarus"];

fn designs() -> PathBuf {
    common::root().join("crates/lvdssim/tests/designs")
}

/// A folder with every test design, and with the picture that they send as `want.ppm`.
fn folder() -> Folder {
    let folder = Folder::new();
    for entry in designs().read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    let mut picture = b"P6 32 8 255\n".to_vec();
    for (x, y) in (0..8u8).flat_map(|y| (0..32u8).map(move |x| (x, y))) {
        let colors = [2 * x + y, x ^ (9 * y), (9 * y).wrapping_sub(x)];
        picture.extend(colors.map(|color| color << 2));
    }
    folder.write("want.ppm", picture);
    folder
}

/// Runs `sim` with a cache inside `folder`.
fn bare_sim(folder: &Folder, arguments: &str) -> Run {
    let cache = folder.path("cache");
    folder.tool("env", &format!("'XDG_CACHE_HOME={}' lvdssim sim {arguments}", cache.display()))
}

fn sim(folder: &Folder, arguments: &str) -> Run {
    bare_sim(folder, &format!("{arguments} {LINK} --expect want.ppm --strict --all-frames"))
}

fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.text(file);
    assert!(text.contains(old), "{file} has no {old:?}");
    folder.write(file, text.replace(old, new));
}

/// Each design passes in both simulators, and fails with the right finding once it is broken.
fn assert_designs_work(designs: &[(&str, &str)]) {
    let folder = folder();
    let run = |(design, mhz): (&str, &str), simulator| {
        sim(&folder, &format!("{design}.v picture.v --drive clk={mhz}MHz --simulator {simulator}"))
    };
    for &design in designs {
        for simulator in SIMULATORS {
            let run = run(design, simulator).exits(0).says("the expected picture");
            assert!(!run.stderr.contains("warning"), "{}", run.stderr);
        }
    }
    edit(&folder, "picture.v", "{blue, green, red}", "{red, green, blue}");
    for &design in designs {
        run(design, "icarus").exits(1).says("error[color-order]");
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn xilinx_7_designs() {
    assert_designs_work(&[("xilinx7_sdr", "100"), ("xilinx7_ddr14", "100")]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn spartan_6_designs() {
    assert_designs_work(&[("spartan6_oserdes", "100"), ("spartan6_oddr", "50")]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn lattice_designs() {
    assert_designs_work(&[("ecp5_oddr71", "25"), ("machxo_oddr71", "50"), ("ice40_ddr", "25")]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn gowin_design() {
    assert_designs_work(&[("gowin_ovideo", "25")]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn intel_designs() {
    assert_designs_work(&[("intel_altlvds", "25"), ("intel_ddio", "50")]);
}

/// Verilator's messages and the names that it traces have changed since Debian's version.
#[test]
#[ignore = "needs a recent Verilator in the folder NEW_VERILATOR"]
fn a_recent_verilator_works_too() {
    let folder = folder();
    let newer = std::env::var("NEW_VERILATOR").unwrap();
    let mut command = folder.command(common::BINARY);
    command.env("PATH", format!("{newer}:{}", std::env::var("PATH").unwrap()));
    command.env("XDG_CACHE_HOME", folder.path("cache"));
    command.args("sim intel_ddio.v picture.v --drive clk=50MHz --expect want.ppm".split(' '));
    Run::of(&mut command).exits(0).says("is the expected picture");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn every_model_behaves_as_its_vendor_s_does() {
    let (folder, sim) = (Folder::new(), common::root().join("sim"));
    for family in ["xilinx7", "spartan6", "ecp5", "machxo", "ice40", "gowin", "intel"] {
        let folders =
            ["", family, "ecp5"].map(|name| format!("-y '{}/models/{name}'", sim.display()));
        let benches = sim.join("bench/cells");
        let bench = benches.join(format!("tb_{family}.v"));
        let sources = format!(
            "-DLVDSSIM_IDEAL '-I{}' {} '{}'",
            benches.display(),
            folders.join(" "),
            bench.display()
        );
        folder.tool("iverilog", &format!("-g2012 -grelative-include -o bench {sources}")).exits(0);
        folder.tool("vvp", "-n bench").exits(0).says("PASS");
        folder
            .tool(
                "verilator",
                &format!("--binary -j 0 -fno-inline --output-split 0 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --Mdir {family} -o bench {sources}"),
            )
            .exits(0);
        folder
            .tool(folder.path(&format!("{family}/bench")).to_str().unwrap(), "")
            .exits(0)
            .says("PASS");
    }
}

#[test]
#[ignore = "needs ghdl and make"]
fn a_vhdl_design() {
    let folder = folder();
    let run = |flags: &str| sim(&folder, &format!("plain.vhd --wait 1 {flags}"));
    run("--drive clk=350MHz --set mode=2 --keep kept").exits(0).says("assuming --reset rst_n=0");
    folder.tool("make", "-C kept").exits(0).says("pass:");
    run("--drive clk=350MHz --set 'mode[1]=1' -G LINE=49").exits(1).says("error[h-total]");
    run("--drive clk=350MHz").exits(1).says("give --set mode=3");
    // `context` is a keyword in VHDL-2008.
    edit(&folder, "plain.vhd", "slot", "context");
    run("--drive clk=350MHz --set mode=2").exits(0);
    edit(&folder, "plain.vhd", "end architecture", "oops\nend architecture");
    run("").exits(2).says("plain.vhd:");
}

#[test]
#[ignore = "needs iverilog"]
fn the_oscillator_and_the_reset_are_found() {
    let folder = folder();
    let run = |arguments: &str| sim(&folder, &format!("picture.v {arguments} --simulator icarus"));
    run("gowin_ovideo.v")
        .exits(0)
        .says("assuming --drive clk=25MHz, from the PLL's parameters")
        .says("assuming --reset rst_n=0, from its name");
    run("gowin_ovideo.v --no-guess").exits(2).says("give --drive clk=25MHz --reset rst_n=0");
    run("gowin_ovideo.v --drive clk=27MHz").exits(1).says("unlike its stated input");
    run("plain.v").exits(2).says("cannot tell the frequency of clk");
    folder.write("pins.sdc", "create_clock -period 2.857 [get_ports {clk}]\n");
    run("plain.v pins.sdc").exits(0).says("assuming --drive clk=350MHz, from pins.sdc");
    run("plain.v --drive clock=1MHz").exits(2).says("are: clk, rst_n");
    edit(&folder, "plain.v", "clk", "tick");
    edit(&folder, "plain.v", "lvds_tick", "lvds_clk");
    edit(&folder, "plain.v", "(.tick(", "(.clk(");
    run("plain.v").exits(2).says("cannot tell which input of plain is the oscillator");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_picture_is_written_and_the_bench_can_be_kept() {
    for simulator in SIMULATORS {
        let folder = folder();
        let name = "it's #1; (a copy).v";
        std::fs::create_dir(folder.path("my src")).unwrap();
        folder.write(&format!("my src/{name}"), folder.read("picture.v"));
        folder.write(
            "files.f",
            format!("/* The\r\n design */\r\nmy src/{name}\r\n+define+UNUSED=1 \\\r\nice40_ddr.v ./ice40_ddr.v // again\r\n"),
        );
        let arguments =
            format!("-f files.f --drive clk=25MHz {LINK} --simulator {simulator} --keep kept");
        let first = bare_sim(&folder, &arguments).exits(0);
        assert_eq!(bare_sim(&folder, &arguments).exits(0).stdout, first.stdout);
        folder
            .tool("make", "-C kept 'CHECK=--expect ../want.ppm'")
            .exits(0)
            .says("the expected picture");
        folder.run(&format!("check kept/sim.vcd {LINK} --expect ice40_ddr.png")).exits(0);

        // The cache must not hide a change.
        edit(&folder, &format!("my src/{name}"), "x == 47 ? ", "x == 46 ? ");
        bare_sim(&folder, &arguments.replace("--keep kept", "")).exits(1);
    }
}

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
fn a_design_that_does_not_compile_gets_its_cause() {
    let folder = folder();
    folder.write("broken.v", "module broken (input clk, output q);\n  assign q = ;\nendmodule\n");
    folder.write("marked.v", "\u{feff}module marked (input clk, output q);\n  oops\nendmodule\n");
    folder.write(
        "ip.v",
        "module ip (input clk, output q);\n  wire a;\n  clk_wiz_0 #(.N(2)) wizard (.clk_in1(clk), \
         .clk_out1(a));\n  rom memory (.address(a), .q(q));\nendmodule\n",
    );
    for simulator in SIMULATORS {
        let run = |files: &str| sim(&folder, &format!("{files} --simulator {simulator}")).exits(2);
        run("broken.v").says("broken.v:2");
        run("ip.v").says("clk_wiz_0 (used at ip.v:3").says(
            "module clk_wiz_0 #(\n      parameter N = 0\n  ) (\n      input  clk_in1,\n      output \
             clk_out1\n  );\n  endmodule\n  module rom (\n      input  address,\n      output q\n  );",
        );
        run("plain.v ice40_ddr.v picture.v").says("give --top with one of: ").says("ice40_ddr");
        run("marked.v").says("marked.v starts with a byte-order mark");
        run("plain.v picture.v -G NOTHING=1").says("NOTHING");
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn sources_that_only_a_vendor_s_tool_accepts_are_read() {
    let folder = folder();
    edit(&folder, "plain.v", "slot", "bit");
    edit(&folder, "plain.v", "7'b1100011", "`CLOCK_WORD");
    edit(&folder, "plain.v", "module plain", "`include \"defs.vh\"\nmodule plain");
    folder.write("Defs.VH", "`define CLOCK_WORD 7'b1100011\n");
    for simulator in SIMULATORS {
        sim(&folder, &format!("plain.v picture.v --drive clk=350MHz --simulator {simulator}"))
            .exits(0);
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
#[ignore = "needs iverilog and make"]
fn the_kept_bench_has_the_same_verdict() {
    let folder = folder();
    edit(&folder, "picture.v", "de ? {blue", "de && $time < 30000 ? {blue");
    let arguments =
        "plain.v picture.v --drive clk=350MHz --frames 3 --simulator icarus --keep kept";
    sim(&folder, arguments).exits(1).says("error[");
    folder.tool("make", "-C kept").exits(2).says("fail: ");
}

#[test]
#[ignore = "needs iverilog"]
fn a_feature_that_is_not_modeled_stops_the_run() {
    let folder = folder();
    edit(&folder, "ecp5_oddr71.v", ".ALIGNWD(1'b0)", ".ALIGNWD(1'b1)");
    sim(&folder, "ecp5_oddr71.v picture.v --drive clk=25MHz --simulator icarus")
        .exits(2)
        .says("ALIGNWD")
        .says("is not modeled");
}

#[test]
fn a_missing_simulator_gets_the_command_that_installs_it() {
    let folder = folder();
    for (arguments, package) in [
        ("plain.v", "sudo apt install verilator"),
        ("plain.v --simulator icarus", "sudo apt install iverilog"),
        ("plain.vhd", "conda install -c conda-forge ghdl"),
    ] {
        let mut command = folder.command(common::BINARY);
        Run::of(command.arg("sim").args(arguments.split(' ')).env("PATH", ""))
            .exits(2)
            .says(package);
    }
}

#[test]
fn bad_arguments_are_refused_before_any_simulator_runs() {
    let folder = folder();
    folder.write("loop.f", "-f loop.f\n");
    folder.write("odd.f", "plain.v\n--trace\n");
    for (arguments, cause) in [
        ("absent.v", "there is no file absent.v"),
        ("want.ppm", "cannot tell what want.ppm is"),
        ("plain.v plain.vhd", "no open simulator reads both"),
        ("plain.vhd --simulator icarus", "only GHDL reads VHDL"),
        ("-f loop.f", "includes itself"),
        ("-f odd.f", "odd.f: line 2: --trace is not supported"),
        ("plain.v -G 'N=1) ; $system(1'", "give a number"),
        ("plain.v --set a=maybe", "give a number"),
        ("plain.v --expect absent.png", "absent.png"),
        ("plain.v --report plain.v", "is also an input"),
    ] {
        bare_sim(&folder, arguments).exits(2).says(cause);
    }
    assert!(!folder.path("cache").exists());
}
