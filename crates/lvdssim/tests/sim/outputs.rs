//! The files that `sim` writes.

use super::*;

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
#[ignore = "needs verilator and iverilog"]
fn no_output_replaces_a_file_that_the_design_reads() {
    let folder = folder();
    edit(&folder, "plain.v", "module plain", "`include \"my defs.inc\"\nmodule plain");
    folder.write("my defs.inc", "// Mine\n");
    folder.write("files.f", "plain.v\npicture.v\n");
    for simulator in SIMULATORS {
        for output in ["--junit 'my defs.inc'", "-o './my defs.inc'", "--report files.f"] {
            sim(
                &folder,
                &format!("-f files.f --drive clk=350MHz --simulator {simulator} {output}"),
            )
            .exits(2)
            .says("is also an input");
        }
    }
    assert_eq!(folder.text("my defs.inc"), "// Mine\n");
}

#[test]
#[ignore = "needs iverilog"]
fn two_outputs_cannot_share_a_file() {
    let folder = folder();
    let design = "plain.v picture.v --drive clk=350MHz --simulator icarus";
    for outputs in ["--junit out --report ./out", "--junit plain.png", "--view a.fst -o a.gtkw"] {
        bare_sim(&folder, &format!("{design} {outputs}")).exits(2).says("named for two outputs");
    }
    folder.run("check want.ppm --junit out --report out").exits(2).says("named for two outputs");
}

/// The trial that finds the oscillator's frequency needs the same bench as the run.
#[test]
#[ignore = "needs iverilog"]
#[cfg(unix)]
fn a_bench_is_built_once() {
    use std::os::unix::fs::PermissionsExt;
    let folder = folder();
    std::fs::create_dir(folder.path("bin")).unwrap();
    folder.write(
        "bin/iverilog",
        "#!/bin/sh\necho \"$@\" >> calls\nPATH=${PATH#*:} exec iverilog \"$@\"\n",
    );
    std::fs::set_permissions(folder.path("bin/iverilog"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let arguments = format!("gowin_ovideo.v picture.v --simulator icarus {LINK}");
    with_tools(&folder, folder.path("bin").to_str().unwrap(), &arguments).exits(0);
    assert_eq!(folder.text("calls").matches("bench.sv").count(), 1);
}
