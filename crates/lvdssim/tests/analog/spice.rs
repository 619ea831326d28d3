//! An independent reference: ngspice simulates a driver, a line and a termination for our slots.

use std::fmt::Write;

use crate::common::Folder;
use crate::report::JsonReport;
use crate::scope::{SLOT, rendered};

/// The smallest frame that has every kind of line, because simulating each slot is slow.
const MODE: &str = "--modeline '71.428571 12 14 16 18 3 4 5 6'";
const EDGE: f64 = 300.0;

/// The netlist of one driver, from the node `in` (0 or 1 V) to the nodes `p` and `n`. An LVDS
/// driver steers 3.5 mA, keeps its outputs around 1.25 V, and has 400 ohms between them.
const LVDS: &str = "Bi n p I=4.375m*(2*v(in)-1)\nRp p cm 200\nRn n cm 200\nVcm cm 0 1.25\n";
const PADS: &str = "Bp hp 0 V=3.3*v(in)\nBn hn 0 V=3.3*(1-v(in))\n";

#[derive(Clone)]
struct Circuit {
    driver: String,
    termination: f64,
    /// The delay of each lane's transmission line, in ns.
    delays: [f64; 4],
    /// The ohms and picofarads of each of four sections of a thin, long cable.
    loss: Option<[f64; 2]>,
}

impl Circuit {
    fn good() -> Circuit {
        Circuit { driver: LVDS.into(), termination: 100.0, delays: [1.3; 4], loss: None }
    }

    /// Simulates the clock lane and three data lanes, and saves the panel's end as `link.raw`.
    fn simulate(&self, is_text: bool) -> Folder {
        let folder = Folder::new();
        let lanes = rendered(&folder, &format!("--pattern noise {MODE}"), 3);
        let mut deck = format!("link\n.subckt driver in p n\n{}.ends\n", self.driver);
        for ((name, bits), delay) in
            ["clk", "d0", "d1", "d2"].into_iter().zip(&lanes).zip(self.delays)
        {
            write!(deck, "V{name} {name} 0 PWL(0 {}", u8::from(bits[0])).unwrap();
            for slot in (1..bits.len()).filter(|&slot| bits[slot] != bits[slot - 1]) {
                let [start, end] = [-EDGE, EDGE].map(|side| slot as f64 * SLOT + side / 2.0);
                write!(
                    deck,
                    "\n+ {start}p {} {end}p {}",
                    u8::from(bits[slot - 1]),
                    u8::from(bits[slot])
                )
                .unwrap();
            }
            writeln!(deck, ")\nX{name} {name} {name}p0 {name}n0 driver").unwrap();
            for wire in ["p", "n"] {
                let (node, [ohms, picofarads]) =
                    (format!("{name}{wire}"), self.loss.unwrap_or([0.01, 0.05]));
                for at in 0..4 {
                    writeln!(deck, "R{node}{at} {node}{at} {node}{0} {ohms}\nC{node}{at} {node}{0} 0 {picofarads}p", at + 1).unwrap();
                }
                writeln!(
                    deck,
                    "T{node} {node}4 0 {name}_{wire} 0 Z0=50 TD={delay}n REL=10 ABS=1e12"
                )
                .unwrap();
                writeln!(deck, "C{node} {name}_{wire} 0 1p\n.save v({name}_{wire})").unwrap();
            }
            writeln!(deck, "R{name} {name}_p {name}_n {}", self.termination).unwrap();
        }
        let kind = if is_text { "ascii" } else { "binary" };
        writeln!(
            deck,
            ".options filetype={kind}\n.op\n.tran 100p {}p 0 100p\n.end",
            lanes[0].len() as f64 * SLOT + 2000.0
        )
        .unwrap();
        folder.write("link.cir", deck);
        folder.tool("ngspice", "-b -r link.raw link.cir").exits(0);
        folder
    }

    fn eye(&self) -> JsonReport {
        JsonReport::of(&self.simulate(false), "eye link.raw --panel B140RTN02")
    }
}

fn passes(folder: &Folder) -> JsonReport {
    JsonReport::of(folder, &format!("check link.raw {MODE} --expect noise --strict")).finds(&[]);
    folder.run("decode link.raw -o got.png").exits(0);
    folder.run("decode words.hex -o wanted.png").exits(0);
    assert_eq!(folder.read("got.png"), folder.read("wanted.png"));
    JsonReport::of(folder, "eye link.raw").finds(&[]);
    JsonReport::of(folder, "eye link.raw --panel B140RTN02 --strict").finds(&[])
}

#[test]
#[ignore = "needs ngspice"]
fn a_good_link_decodes_to_its_picture_and_passes() {
    for is_text in [false, true] {
        let report =
            passes(&Circuit::good().simulate(is_text)).has("/pairs/1/bits_per_second", 5e8, 1e5);
        report.has("/pairs/1/swing_mv", 350.0, 5.0).has("/pairs/1/common_mode_v", 1.25, 0.005).has(
            "/pairs/1/skew_ps",
            0.0,
            40.0,
        );
    }
}

#[test]
#[ignore = "needs ngspice"]
fn a_missing_termination() {
    let report = Circuit { termination: 1e6, ..Circuit::good() }.eye().says("100 ohms terminate");
    assert_eq!(
        (&report.0["verdict"], &report.0["findings"][0]["code"]),
        (&"fail".into(), &"swing".into())
    );
}

#[test]
#[ignore = "needs ngspice"]
fn a_bare_pair_of_pads() {
    let circuit = Circuit { driver: format!("{PADS}Rp hp p 20\nRn hn n 20\n"), ..Circuit::good() };
    // 3.3 V over 20, 100 and 20 ohms.
    circuit
        .eye()
        .finds(&["error[swing]", "error[common-mode]"])
        .has("/pairs/1/swing_mv", 2357.0, 30.0)
        .has("/pairs/1/common_mode_v", 1.65, 0.01);
}

#[test]
#[ignore = "needs ngspice"]
fn a_lossy_line() {
    Circuit { loss: Some([8.0, 12.0]), ..Circuit::good() }.eye().finds(&["error[eye-closed]"]);
}

#[test]
#[ignore = "needs ngspice"]
fn a_skewed_lane() {
    let folder = Circuit { delays: [1.3, 1.3, 2.0, 1.3], ..Circuit::good() }.simulate(false);
    let report =
        JsonReport::of(&folder, "eye link.raw --panel B140RTN02").finds(&["error[lane-skew]"]);
    report.says("v(d1_p),v(d1_n) is").has("/pairs/2/skew_ps", 700.0, 40.0);
    JsonReport::of(&folder, "check link.raw").finds(&["warning[lane-skew]"]).has(
        "/lanes/1/skew_ps",
        700.0,
        40.0,
    );
}

#[test]
#[ignore = "needs ngspice"]
fn the_resistors_that_hdl_gives_pass() {
    let json = Folder::new().run("hdl --panel B140RTN02 --board ulx3s --json").exits(0).json();
    let value = |path: &str| json.pointer(&format!("/resistors/{path}")).unwrap().as_f64().unwrap();
    let [series, across, down] = ["series_ohms", "across_ohms", "to_ground_ohms"].map(value);
    let leg = series + 20.0;
    let driver = format!(
        "{PADS}Rp hp p {leg}\nRn hn n {leg}\nRa p n {across}\nRdp p 0 {down}\nRdn n 0 {down}\n"
    );
    let report = passes(&Circuit { driver, ..Circuit::good() }.simulate(false));
    report.has("/pairs/1/swing_mv", value("swing_mv/typ"), 5.0).has(
        "/pairs/1/common_mode_v",
        value("common_mode_v/typ"),
        0.005,
    );
}
