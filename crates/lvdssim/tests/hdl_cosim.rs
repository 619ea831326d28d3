//! Compares the transmitter in `sim/` with lvdssim's model, in two simulators.

mod common;

use std::fs;
use std::sync::Mutex;

use common::{Folder, Run};
use lvdssim_panel::Panel;

#[derive(Debug, Clone, Copy)]
enum Simulator {
    Icarus,
    Verilator,
}

/// The bus names do not say which channel is odd. Without these flags, either order would pass.
const PINS: &str = "--clock clock_lanes --lanes data_lanes";

/// A copy of the Verilog, with the files that a bench needs to send the pattern `noise`.
struct Bench {
    folder: Folder,
    /// The flags that name the link.
    link: String,
    parameters: Vec<String>,
}

impl Bench {
    /// `link` has lvdssim's flags, and `parameters` the same link as `NAME=VALUE` for `tb_tx`.
    fn new(link: &str, parameters: &str) -> Bench {
        let folder = Folder::new();
        for (path, text) in lvdssim_rtl::FILES {
            fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
            folder.write(path, text);
        }
        folder.run(&format!("hdl picture noise {link} -o picture.hex")).exits(0);
        folder.run(&format!("render --pattern noise {link} -o words.hex")).exits(0);
        let golden = format!("render --pattern noise {link} --signals pins -o golden.vcd");
        folder.run(&golden).exits(0);
        let parameters = parameters.split_whitespace().map(str::to_owned).collect();
        Bench { folder, link: link.to_owned(), parameters }
    }

    /// Replaces `old`, which must occur exactly once, in the file at `path`.
    fn damage(&self, path: &str, old: &str, new: &str) {
        let text = self.folder.text(path);
        assert_eq!(text.matches(old).count(), 1, "{path}: {old}");
        self.folder.write(path, text.replace(old, new));
    }

    fn simulate(&self, simulator: Simulator, top: &str) -> Run {
        let set = |flag: &str| self.parameters.iter().map(|p| format!(" {flag}{p}")).collect();
        let sources = format!("-y rtl -y bench bench/{top}.v");
        match simulator {
            Simulator::Icarus => {
                let set: String = set(&format!("-P{top}."));
                self.folder.tool("iverilog", &format!("-g2005 -o tb {set} {sources}")).exits(0);
                self.folder.tool("vvp", "-n tb +dump")
            }
            Simulator::Verilator => {
                let set: String = set("-G");
                let flags = "--cc --exe --main --timing --trace --trace-depth 1 -Wall --prefix Vtb";
                self.folder.tool("verilator", &format!("{flags} {set} {sources}")).exits(0);
                self.compile();
                self.folder.tool(self.folder.path("obj_dir/Vtb").to_str().unwrap(), "+dump")
            }
        }
    }

    /// Verilator's runtime library takes longer to compile than the design, so it is cached.
    fn compile(&self) {
        static LIBRARY: Mutex<Vec<(String, Vec<u8>)>> = Mutex::new(Vec::new());
        let make =
            || self.folder.tool("make", "-s -j2 -C obj_dir -f Vtb.mk OPT_FAST=-O1 OPT_GLOBAL=-O1");
        let mut library = LIBRARY.lock().unwrap();
        if library.is_empty() {
            make().exits(0);
            for entry in fs::read_dir(self.folder.path("obj_dir")).unwrap() {
                let name = format!("obj_dir/{}", entry.unwrap().file_name().display());
                if name.starts_with("obj_dir/verilated") && name.ends_with(".o") {
                    library.push((name.clone(), self.folder.read(&name)));
                }
            }
        } else {
            library.iter().for_each(|(name, bytes)| self.folder.write(name, bytes));
            drop(library);
            make().exits(0);
        }
    }

    fn compare(&self) -> Run {
        self.folder.run(&format!("compare golden.vcd capture.vcd --strict {PINS} {}", self.link))
    }

    fn check(&self) -> Run {
        let flags = "--expect noise --strict --json";
        self.folder.run(&format!("check capture.vcd {flags} {PINS} {}", self.link))
    }

    /// Asserts that the bench's checker, `compare` and `check` all pass.
    fn assert_passes(&self, simulator: Simulator) {
        self.simulate(simulator, "tb_tx").exits(0).says("PASS");
        self.compare().exits(0);
        assert_eq!(self.check().exits(0).json()["frames"], 1);
    }
}

const SMALL: &str = "--modeline '71 64 66 70 76 16 17 19 22 +hsync -vsync'";
const SMALL_PARAMETERS: &str = "H_ACTIVE=64 H_FRONT=2 H_SYNC=4 H_BACK=6 HS_POSITIVE=1 \
                                V_ACTIVE=16 V_FRONT=1 V_SYNC=2 V_BACK=3 VS_POSITIVE=0";
const MAPPINGS: [(&str, &str); 5] = [
    ("jeida-18", "COLOR_BITS=6 JEIDA=1"),
    ("vesa-24", "COLOR_BITS=8 JEIDA=0"),
    ("jeida-24", "COLOR_BITS=8 JEIDA=1"),
    ("vesa-30", "COLOR_BITS=10 JEIDA=0"),
    ("jeida-30", "COLOR_BITS=10 JEIDA=1"),
];

fn small(mapping: usize, mirror: usize, channels: usize) -> Bench {
    let (name, parameters) = MAPPINGS[mapping];
    let (ending, latency) = (["", "-mirrored"][mirror], (mapping + channels) % 4);
    Bench::new(
        &format!("{SMALL} --mapping {name}{ending} --channels {channels}"),
        &format!(
            "{SMALL_PARAMETERS} {parameters} MIRROR={mirror} CHANNELS={channels} LATENCY={latency}"
        ),
    )
}

#[test]
#[ignore = "needs iverilog"]
fn every_mapping_equals_the_model_in_icarus() {
    for mapping in 0..MAPPINGS.len() {
        for (mirror, channels) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            small(mapping, mirror, channels).assert_passes(Simulator::Icarus);
        }
    }
}

#[test]
#[ignore = "needs verilator"]
fn small_modes_equal_the_model_in_verilator() {
    for (mapping, mirror, channels) in [(1, 0, 1), (4, 1, 2)] {
        small(mapping, mirror, channels).assert_passes(Simulator::Verilator);
    }
}

fn full_frame(name: &str) {
    let link = Panel::built_in(name).unwrap().link().unwrap();
    let (mode, channels) = (link.mode(), link.channels().count());
    let mut parameters = format!("CHANNELS={channels} PIXEL_HZ={}", mode.pixel_clock().0);
    let (h, v) = (mode.horizontal(), mode.vertical());
    for (axis, parts, polarity) in [('H', h.parts(), h.polarity), ('V', v.parts(), v.polarity)] {
        for (part, size) in ["ACTIVE", "FRONT", "SYNC", "BACK"].into_iter().zip(parts) {
            parameters += &format!(" {axis}_{part}={size}");
        }
        parameters += &format!(" {axis}S_POSITIVE={}", u8::from(polarity.level(true)));
    }
    let bench = Bench::new(&format!("--panel {name}"), &parameters);
    bench.assert_passes(Simulator::Verilator);
}

macro_rules! full_frames {
    ($($test:ident: $panel:literal,)*) => {$(
        #[test]
        #[ignore = "needs verilator"]
        fn $test() {
            full_frame($panel);
        }
    )*};
}

full_frames! {
    a_frame_of_b140rtn02: "B140RTN02",
    a_frame_of_b141ew04_v6: "B141EW04-V6",
    a_frame_of_bt140gw01_v0: "BT140GW01-V0",
    a_frame_of_bt140gw01_v9: "BT140GW01-V9",
    a_frame_of_bt156gw01_v4: "BT156GW01-V4",
}

#[test]
#[ignore = "needs iverilog"]
fn broken_copies_fail_with_the_right_finding() {
    for (finding, file, old, new) in [
        ("bit-slip", "tx", "7'b1100011", "7'b1110001"),
        ("clock-inverted", "tx", "7'b1100011", "7'b0011100"),
        ("bit-order", "packer", "MIRROR != 0", "MIRROR == 0"),
        ("color-order", "packer", "{red, green, blue} = pixel", "{blue, green, red} = pixel"),
        ("sync-swap", "packer", "{de, vs, hs, b", "{de, hs, vs, b"),
        ("lane-inverted", "packer", "{g[0], r[5:0]}", "~{g[0], r[5:0]}"),
        ("lane-stuck", "packer", "{b[1:0], g[5:1]}", "7'd0"),
        ("mapping", "encoder", ".JEIDA(JEIDA)", ".JEIDA(1)"),
        ("channel-swap", "encoder", "pixels[channel*", "pixels[(1-channel)*"),
        ("pixel-shift", "tx", ".LATENCY(LATENCY)", ".LATENCY(LATENCY - 1)"),
        ("h-total", "timing", "H_FRONT - CHANNELS", "H_FRONT"),
    ] {
        let bench = small(1, 0, 2);
        bench.damage(&format!("rtl/lvds_{file}.v"), old, new);
        bench.simulate(Simulator::Icarus, "tb_tx").exits(1).says("FAIL");
        bench.compare().exits(1);
        let report = bench.check().exits(1).json();
        assert_eq!(report["findings"][0]["code"], finding, "{report:#}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn only_a_strict_checker_rejects_color_in_blanking() {
    for (mapping, mirror) in [(0, 0), (3, 1)] {
        let mut bench = small(mapping, mirror, 2);
        bench.damage("rtl/lvds_encoder.v", ".pixel(de ?", ".pixel(1'b1 ?");
        bench.simulate(Simulator::Icarus, "tb_tx").exits(1).says("words.hex line 228: data_lanes");
        bench.parameters.push("STRICT=0".into());
        bench.simulate(Simulator::Icarus, "tb_tx").exits(0).says("PASS");
        bench.damage("rtl/lvds_packer.v", "{g[0], r[5:0]}", "{g[1], r[5:0]}");
        bench.simulate(Simulator::Icarus, "tb_tx").exits(1).says("words differ");
    }
}

fn phases() -> Bench {
    Bench::new("--modeline '100 8 10 12 14 3 4 5 6 -hsync -vsync' --channels 2", "")
}

#[test]
#[ignore = "needs iverilog"]
fn the_transmitter_is_right_at_every_phase_and_after_any_reset() {
    phases().simulate(Simulator::Icarus, "tb_phase").exits(0).says("PASS: 304 runs");
}

#[test]
#[ignore = "needs iverilog"]
fn the_phase_bench_catches_the_usual_mistakes() {
    for (file, old, new) in [
        // The serializer follows every toggle, and so corrupts words when the clocks' edges
        // coincide.
        ("serializer", "toggled && !in_step", "toggled"),
        // The serializer loads while the words may be changing.
        ("serializer", "beat[0] ? words", "beat[4] ? words"),
        // The serializer never resynchronizes.
        ("serializer", "toggled && !in_step", "toggled && beat == 0"),
        // A reset leaves the timing generator in the middle of a frame.
        ("timing", "y <= Y_FIRST[15:0];", "if (y === 16'bx) y <= Y_FIRST[15:0];"),
    ] {
        let bench = phases();
        bench.damage(&format!("rtl/lvds_{file}.v"), old, new);
        bench.simulate(Simulator::Icarus, "tb_phase").exits(1).says("FAIL");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_gearbox_is_right_at_every_phase_and_after_any_reset() {
    let gearbox = |slots: u32| Bench { parameters: vec![format!("SLOTS={slots}")], ..phases() };
    for (slots, runs) in [(2, 64), (4, 128), (8, 256)] {
        let run = gearbox(slots).simulate(Simulator::Icarus, "tb_gearbox");
        run.exits(0).says(&format!("PASS: {runs} runs"));
    }
    // The gearbox reads one cycle later, or two cycles earlier.
    for start in ["7'b1 ", "7'b1000 "] {
        let bench = gearbox(2);
        bench.damage("rtl/lvds_gearbox.v", "7'b10 ", start);
        bench.simulate(Simulator::Icarus, "tb_gearbox").exits(1).says("FAIL");
    }
}
