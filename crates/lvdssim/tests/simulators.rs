//! Independent transmitters in three simulators, dumped as `docs/checking.md` describes.

mod common;

use common::Folder;
use serde_json::json;

/// Simulates, and checks with no signal named. The designs send (4x, 8y, 255 - 4x) in 64x24.
fn check(folder: &Folder, commands: &[(&str, &str)]) -> serde_json::Value {
    for name in ["tb.v", "tb.vhd", "stub.v"] {
        folder.write(
            name,
            std::fs::read(common::root().join("crates/lvdssim/tests/simulators").join(name))
                .unwrap(),
        );
    }
    for (program, arguments) in commands.iter() {
        drop(folder.tool(program, arguments).exits(0));
    }
    let picture = image::RgbImage::from_fn(64, 24, |x, y| {
        image::Rgb([4 * x, 8 * y, 255 - 4 * x].map(|value| value as u8))
    });
    picture.save(folder.path("frame.png")).unwrap();
    let report = folder.run("check sim.vcd --expect frame.png --strict --json").exits(0).json();
    let timing =
        ["h_active", "h_total", "v_active", "v_total"].map(|key| report["timing"][key].clone());
    assert_eq!(timing, [64, 80, 24, 30].map(|size| json!(size)));
    report
}

fn assert_verilog_link(report: &serde_json::Value) {
    assert_eq!(
        report["link"],
        json!({"tap": "pins", "channels": 2, "lanes": 4, "mapping": "vesa-24", "clock_hz": 71_428_570,
               "spread_percent": null, "spread_hz": null})
    );
    assert!(report["pins"]["lanes"][0]["path"].as_str().unwrap().ends_with("tb.pads[5]"));
}

#[test]
#[ignore = "needs iverilog"]
fn icarus() {
    assert_verilog_link(&check(
        &Folder::new(),
        &[("iverilog", "-g2012 -o sim tb.v"), ("vvp", "sim")],
    ));
}

#[test]
#[ignore = "needs verilator"]
fn verilator() {
    let build = "--binary --trace --trace-depth 1 --top-module tb tb.v -MAKEFLAGS OPT_GLOBAL=-O0";
    assert_verilog_link(&check(
        &Folder::new(),
        &[
            ("verilator", "--lint-only -Wall --timing tb.v"),
            ("verilator", build),
            ("env", "obj_dir/Vtb"),
        ],
    ));
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl() {
    let run = "--elab-run --std=08 tb --vcd=sim.vcd --stop-time=90us";
    let report = check(&Folder::new(), &[("ghdl", "-a --std=08 tb.vhd"), ("ghdl", run)]);
    assert_eq!(
        report["pins"]["lanes"][2],
        json!({"path": "tb.rxin_p[2]", "n_path": "tb.rxin_n[2]"})
    );
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_design_whose_serializer_is_a_stub_is_judged_at_its_words() {
    let lint = ("verilator", "--lint-only -Wall --timing --top-module tb stub.v");
    let report =
        check(&Folder::new(), &[lint, ("iverilog", "-g2012 -o sim stub.v"), ("vvp", "sim")]);
    assert_eq!(report["pins"]["lanes"][0]["path"], "tb.words[6:0]");
    assert_eq!(report["pins"]["words"]["bit_order"], "lsb-first");
    let stages =
        report["stages"].as_array().unwrap().iter().map(|stage| [&stage["tap"], &stage["verdict"]]);
    assert_eq!(json!(stages.collect::<Vec<_>>()), json!([["pixels", "pass"], ["words", "pass"]]));
}
