//! Stimulus for receivers: a clock with jitter and spread, and the player in a plain bench.

mod common;

use common::Folder;

/// A slot lasts 2000 ps, and a frame 24.192 us.
const LINK: &str = "--modeline '142.857143 96 104 112 128 20 22 24 27' --channels 2";

/// The time of each change of the wire `name`, and its new level.
fn edges(folder: &Folder, file: &str, name: &str) -> Vec<(u64, vcd::Value)> {
    let bytes = folder.read(file);
    let mut parser = vcd::Parser::new(&bytes[..]);
    let header = parser.parse_header().unwrap();
    let paths: [&[&str]; 3] = [&["lvds", name], &["tb", name], &["TOP", "tb", name]];
    let code = paths.iter().find_map(|path| header.find_var(path)).unwrap().code;
    let mut time = 0;
    let mut edges: Vec<(u64, vcd::Value)> = Vec::new();
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(next) => time = next,
            vcd::Command::ChangeScalar(id, level) if id == code => {
                edges.pop_if(|(last, _)| *last == time);
                edges.push((time, level));
            }
            _ => {}
        }
    }
    edges
}

fn render(folder: &Folder, flags: &str) {
    folder.run(&format!("render diagnose {LINK} --signals pins {flags}")).exits(0);
}

#[test]
fn jitter_is_bounded_seeded_and_independent_of_the_threads() {
    let folder = Folder::new();
    render(&folder, "--frames 3 -o exact.vcd");
    render(&folder, "--frames 3 --jitter 100ps -o a.vcd");
    render(&folder, "--frames 3 --jitter 100ps --threads 1 -o b.vcd");
    render(&folder, "--frames 3 --jitter 100ps --seed 1 -o c.vcd");
    assert!(folder.read("a.vcd") == folder.read("b.vcd"));
    assert!(folder.read("a.vcd") != folder.read("c.vcd"));
    let [exact, moved] = ["exact.vcd", "a.vcd"].map(|file| edges(&folder, file, "even_d1"));
    assert_eq!(exact.len(), moved.len());
    let delays =
        exact.iter().zip(moved).map(|((exact, _), (moved, _))| moved as i64 - *exact as i64);
    let delays: Vec<i64> = delays.collect();
    assert_eq!((delays.iter().min(), delays.iter().max()), (Some(&-100), Some(&100)));
    let json =
        folder.run(&format!("check a.vcd {LINK} -e diagnose --strict --json")).exits(0).json();
    assert!(json["link"]["spread_percent"].is_null());
}

#[test]
fn spread_has_its_depth_and_rate_and_is_legal() {
    let folder = Folder::new();
    for (spread, percent, khz) in
        [("1%", 1.0, 33.0), ("0.5%@100kHz", 0.5, 100.0), ("5%", 5.0, 33.0)]
    {
        render(&folder, &format!("--frames 8 --spread {spread} -o a.vcd"));
        let rises = edges(&folder, "a.vcd", "odd_clk").into_iter().skip(2).step_by(2);
        let rises: Vec<u64> = rises.map(|(time, _)| time).collect();
        let periods = || rises.windows(2).map(|pair| pair[1] - pair[0]);
        let depth = (periods().max().unwrap() - periods().min().unwrap()) as f64 / 140.0;
        assert!((depth - percent).abs() < 0.03, "{depth}");

        let check =
            folder.run(&format!("check a.vcd {LINK} -e diagnose --all-frames --strict --json"));
        let link = &check.exits(0).says("spread spectrum").json()["link"];
        let measured = |key: &str| link[key].as_f64().unwrap();
        assert!((measured("spread_percent") / percent - 1.0).abs() < 0.05, "{link}");
        assert!((measured("spread_hz") / khz / 1e3 - 1.0).abs() < 0.01, "{link}");
    }
}

#[test]
fn a_clock_that_cannot_be_rendered_is_refused() {
    let folder = Folder::new();
    let refusals = [
        ("--jitter 1ns", "at most 800 ps"),
        ("--spread 1", "as in 1%"),
        ("--spread 7%", "0% to 6%"),
        ("--spread 1%@5Hz", "1 kHz to 1 MHz"),
        ("--spread 1% -o a.hex", "no clock and no edges"),
    ];
    for (flags, text) in refusals {
        folder.run(&format!("render bars {LINK} {flags}")).exits(2).says(text);
    }
    assert_eq!(folder.names(), [""; 0]);
}

const BENCH: &str = r#"`timescale 1ps / 1ps
module tb;
    wire [3:0]  clock;
    wire [11:0] data;
    wire even_clk_p = clock[1], odd_d0_p = data[0], even_d1_p = data[4], even_d1_n = data[10];
    lvdssim_player #(.TAP("pairs"), .CLOCK_BITS(4), .DATA_BITS(12)) player (.clock, .data);
    initial begin
        $dumpfile("played.vcd");
        $dumpvars(1, tb);
        player.play("a.play");
        player.play("a.play");
        $finish;
    end
endmodule
"#;

/// Asserts that the bench, which `simulate` runs, gives the edges of the rendering twice.
fn assert_plays(faults: &str, simulate: impl Fn(&Folder)) {
    let folder = Folder::new();
    let flags = format!("--pairs --jitter 80ps --inject lane-skew=even:1:400ps {faults}");
    render(&folder, &format!("{flags} -o a.vcd"));
    render(&folder, &format!("{flags} -o a.play"));
    folder.run("probe --player -o lvdssim_player.v").exits(0);
    folder.write("tb.v", BENCH);
    simulate(&folder);
    for name in ["even_clk_p", "odd_d0_p", "even_d1_p", "even_d1_n"] {
        let rendered = edges(&folder, "a.vcd", name);
        let again = rendered[1..].iter().map(|&(time, level)| (time + 24_192_000, level));
        let wanted: Vec<_> = rendered.iter().copied().chain(again).collect();
        assert!(edges(&folder, "played.vcd", name) == wanted, "{name}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_plays_a_rendering_with_its_faults() {
    assert_plays("--inject unknown-level=odd:0 --inject pair-mismatch=even:1", |folder| {
        folder.tool("iverilog", "-g2012 -o sim tb.v lvdssim_player.v").exits(0);
        folder.tool("vvp", "sim").exits(0);
    });
}

#[test]
#[ignore = "needs verilator"]
fn verilator_plays_a_rendering_with_its_faults() {
    assert_plays("--inject pair-mismatch=even:1", |folder| {
        let flags = "--binary --trace --trace-depth 1 --top-module tb -MAKEFLAGS OPT_GLOBAL=-O0";
        folder.tool("verilator", &format!("{flags} tb.v lvdssim_player.v")).exits(0);
        folder.tool("sh", "-c obj_dir/Vtb").exits(0);
    });
}
