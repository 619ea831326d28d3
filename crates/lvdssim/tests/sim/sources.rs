//! Reading the sources and the flags, and the errors in them.

use super::*;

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

#[test]
#[ignore = "needs ghdl and make"]
fn vhdl_registers_start_at_0() {
    let folder = folder();
    let declarations = "  signal count : unsigned(2 downto 0);
          SIGNAL a, b : Std_Logic; -- two
          signal total : integer;
          procedure unused(
            signal s : std_logic; -- this is a comment
            o : out std_logic) is begin end procedure;
          function level";
    edit(&folder, "plain.vhd", "  function level", declarations);
    edit(
        &folder,
        "plain.vhd",
        "    lvds_clk ",
        "    spare : out unsigned(bit'pos('1') downto 0);\n high : out std_logic\n := '1';\n lvds_clk ",
    );
    edit(&folder, "plain.vhd", "    variable de ", "    variable v : std_logic;\n variable de ");
    let condition =
        "if count = 0 and b = '0' and total = 0 and spare = 0 and v = '0' and rising_edge";
    edit(&folder, "plain.vhd", "if rising_edge", condition);
    let source = folder.text("plain.vhd");
    let run =
        |flags: &str| sim(&folder, &format!("plain.vhd --drive clk=350MHz --set mode=2 {flags}"));
    run("--keep kept").exits(0);
    folder.tool("make", "-C kept").exits(0);
    assert_eq!(folder.text("plain.vhd"), source);

    edit(&folder, "plain.vhd", "SIGNAL a, b : Std_Logic", "subtype t is std_logic; signal b : t");
    run("--wait 1").exits(1).says("starts as U and not 0 if its type is one of your own");
    folder.tool("make", "-C kept").exits(2);
}

#[test]
#[ignore = "needs verilator, iverilog and a recent Verilator in the folder NEW_VERILATOR"]
fn each_stub_has_only_the_ports_and_parameters_of_its_module() {
    let folder = Folder::new();
    folder.write(
        "ip.v",
        "module ip (input clk, output q);\n  rom memory (.address(clk), .q(q));\n  defparam \
         memory.depth = 3;\n  by_position other (clk);\nendmodule\n",
    );
    let runs = SIMULATORS.map(|name| bare_sim(&folder, &format!("ip.v --simulator {name}")));
    for run in runs.into_iter().chain([with_recent_verilator(&folder, "ip.v")]) {
        run.exits(2).says(
            "module by_position (\n      input  port_1\n  );\n  endmodule\n  module rom #(\n      \
             parameter depth = 0\n  ) (\n      input  address,\n      output q\n  );",
        );
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn encrypted_code_and_interface_ports_get_advice() {
    let folder = Folder::new();
    folder.write(
        "ip.v",
        "module ip (input clk, output q);\n`pragma protect begin_protected\n`pragma protect \
         encoding = (enctype = \"base64\", line_length = 76, bytes = 3)\n`pragma protect \
         data_block\nYWJj\n\n`pragma protect end_protected\nendmodule\n",
    );
    folder.write(
        "top.sv",
        "interface link;\n  logic c;\nendinterface\nmodule top (input clk, link tx);\nendmodule\n",
    );
    for (simulator, advice) in [("verilator", "has only plain ports"), ("icarus", "use Verilator")]
    {
        let run =
            |file: &str| bare_sim(&folder, &format!("{file} --simulator {simulator}")).exits(2);
        run("ip.v").says("ip.v is encrypted");
        run("top.sv").says(advice);
    }
}

/// Verilator also looks for a module in the folders of the sources.
#[test]
#[ignore = "needs verilator"]
fn a_file_that_is_not_listed_does_not_replace_a_model() {
    let folder = folder();
    let stray =
        "module TLVDS_OBUF (output O, OB, input I);\n  assign {O, OB} = 2'b01;\nendmodule\n";
    folder.write("TLVDS_OBUF.v", stray);
    let design = "gowin_ovideo.v picture.v --drive clk=25MHz";
    sim(&folder, design).exits(0);
    sim(&folder, &format!("{design} TLVDS_OBUF.v --wait 1")).exits(1);
}

#[test]
#[ignore = "needs iverilog"]
fn the_time_limit_covers_compiling() {
    let folder = Folder::new();
    folder.write(
        "slow.v",
        "module slow (input clk, output [31:0] q);
             function integer count(input integer step);
                 for (count = 0; count >= 0; count = count + step) ;
             endfunction
             localparam N = count(0);
             assign q = N;
         endmodule",
    );
    bare_sim(&folder, "slow.v --simulator icarus --time-limit 1")
        .exits(2)
        .says("compiling the design reached the limit of 1 s");
}
