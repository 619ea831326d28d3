//! The models of the cells, alone and in a design for each vendor.

use super::*;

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
    with_recent_verilator(&folder, "intel_ddio.v picture.v --drive clk=50MHz --expect want.ppm")
        .exits(0)
        .says("is the expected picture");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn every_model_behaves_as_its_vendor_s_does() {
    let (folder, sim) = (Folder::new(), common::root().join("sim"));
    let benches = sim.join("bench/cells");
    for name in ["rom.mif", "rom.hex"] {
        folder.write(name, std::fs::read(benches.join(name)).unwrap());
    }
    let families = ["xilinx7", "spartan6", "ecp5", "machxo", "ice40", "gowin", "intel"];
    for name in families.into_iter().chain(["gowin_memory", "intel_memory"]) {
        let family = name.trim_end_matches("_memory");
        let folders =
            ["", family, "ecp5"].map(|name| format!("-y '{}/models/{name}'", sim.display()));
        let bench = benches.join(format!("tb_{name}.v"));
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
                &format!("--binary -j 0 -fno-inline --output-split 0 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --Mdir {name} -o bench {sources}"),
            )
            .exits(0);
        folder
            .tool(folder.path(&format!("{name}/bench")).to_str().unwrap(), "")
            .exits(0)
            .says("PASS");
    }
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
#[ignore = "needs verilator and iverilog"]
fn an_output_that_is_not_modeled_stops_the_run() {
    let folder = folder();
    let run = |clock: &str, flags: &str| {
        let top = format!(
            "module top (input clk, rst_n, output c, output [2:0] d);
                 wire fast;
                 wire [7:0] phases;
                 altera_pll #(.reference_clock_frequency(\"50 MHz\"), .output_clock_frequency0(\"350 MHz\"))
                     pll (.refclk(clk), .rst(1'b0), .outclk(fast), .phout(phases));
                 plain link ({clock}, rst_n, c, d);
             endmodule"
        );
        folder.write("top.v", top);
        sim(&folder, &format!("top.v plain.v picture.v --drive clk=50MHz {flags}"))
    };
    run("fast", "--simulator icarus").exits(0);
    run("fast | phases[0]", "").exits(2).says("pll: the output phout is not modeled");
}

/// Intel's model reads only one word in an entry, so these words follow the format's description.
#[test]
#[ignore = "needs iverilog"]
fn a_memory_is_filled_from_each_form_of_file() {
    let folder = Folder::new();
    folder.write(
        "tb.v",
        "module tb;
             reg clk = 0;
             reg [2:0] at = 0;
             wire [7:0] q;
             altsyncram #(.operation_mode(\"ROM\"), .width_a(8), .widthad_a(3), .init_file(\"rom.mif\"))
                 rom (.clock0(clk), .address_a(at), .q_a(q));
             initial begin
                 repeat (8) begin #1 clk = 1; #1 clk = 0; at = at + 1; $write(\"%h \", q); end
                 $display;
                 $finish;
             end
         endmodule",
    );
    let run = || bare_sim(&folder, "tb.v --simulator icarus");
    run().exits(2).says("rom.mif is missing");
    for (file, result) in [
        (
            "% A\r\ncomment % address_radix=bin; data_radix=dec; content\r\nbegin -- 9 : 9;\r\n\
             0 : 17 -2; [11..111] : 1 2; end;",
            "11 fe 00 01 02 01 02 01",
        ),
        ("DATA_RADIX = BIN; CONTENT BEGIN 0 : 12; END;", "rom.mif has an entry that"),
        ("CONTENT BEGIN 0 : 12;", "has no END"),
        ("12 34", "has no CONTENT BEGIN"),
    ] {
        folder.write("rom.mif", file);
        run().says(result);
    }
}

/// An input that is high when it is open needs special care in Verilator.
#[test]
#[ignore = "needs verilator"]
fn an_enable_takes_a_number_and_passes_through_a_wizard_s_wrapper() {
    let folder = Folder::new();
    folder.write(
        "wrapper.v",
        "// megafunction wizard: %FF%\r
         module wrapper (clk, clear, enable, q);\r
             input clk, clear, enable;\r
             output q;\r
             tri0 clear;\r
             tri1 enable;\r
             dffeas cell_0 (\r
                 .clk (clk), .d (1'b1), .sclr (clear), .clrn (1), .q (q),\r
                 .ena (enable));\r
         endmodule\r\n",
    );
    folder.write(
        "tb.v",
        "module tb;
             reg clk = 0, low = 0;
             wire [3:0] q;
             wrapper off (clk, 0, low, q[3]), on (clk, 0, 1, q[2]), cleared (clk, 1, 1, q[1]);
             wrapper open (.clk(clk), .q(q[0]));
             initial begin #1 clk = 1; #1 $display(\"q is %b\", q); $finish; end
         endmodule",
    );
    bare_sim(&folder, "tb.v wrapper.v").says("q is 0101");
}
