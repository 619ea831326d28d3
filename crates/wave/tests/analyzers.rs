//! The exports of on-chip analyzers, written out here as their tools write them.

use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use lvdssim_wave::{Probe, Wave, Wire};

const ILA: &str = "Sample in Buffer,Sample in Window,TRIGGER,top/red[7:0],top/de,top/gain[3:0]\n\
                   Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,SIGNED\n\
                   0,0,0,1a,1,-8\n1,1,1,10,0,7\n2,2,0,10,1,-1\n";
const SIGNALTAP: &str = "Groups:\nm:u|q[1..0] =, m:u|q[1], m:u|q[0],  hex\n\nData:\n\
                         time unit: s, m:u|de, m:u|q[1..0], m:u|q[1], m:u|q[0], \n\
                         0, X, X, X, X, \n1, 1, 2, 1, 0, \n2, 0, 3, 1, 1, \n3, 0, 3, 1, 1, \n";

fn open(bytes: impl Into<Vec<u8>>) -> Result<Wave, String> {
    Wave::from_reader(Cursor::new(bytes.into())).map_err(|error| error.to_string())
}

/// Each update of 64 bits of a signal, from `bit` up: the sample number, and the value if all of
/// those bits are known.
fn values(wave: &mut Wave, path: &str, bit: u32) -> Result<Vec<(u64, Option<u64>)>, String> {
    let (wire, tick, mut seen) =
        (Wire { net: wave.find(path)[0].0.net(), bit }, wave.tick(), Vec::new());
    let read = wave.updates(&[Probe::Level(wire)], |updates| {
        seen.extend(updates.iter().map(|update| {
            (update.time / tick, (update.bits.unknown() == 0).then_some(update.bits.high()))
        }));
        ControlFlow::Continue(())
    });
    read.map(|()| seen).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_is_ila(bytes: impl Into<Vec<u8>>) {
    let mut wave = open(bytes).unwrap();
    assert_eq!(wave.analyzer().unwrap().name, "Vivado ILA");
    assert_eq!(values(&mut wave, "red", 0).unwrap(), [(0, Some(0x1a)), (1, Some(0x10))]);
    assert_eq!(
        values(&mut wave, "top/gain", 0).unwrap(),
        [(0, Some(8)), (1, Some(7)), (2, Some(15))]
    );
}

fn archive(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn vivado_s_csv_is_read_as_written_and_as_saved_again() {
    for text in [
        ILA.into(),
        ILA.replace('\n', "\r\n"),
        ILA.replace('\n', "\r"),
        ILA.replace(',', ";"),
        ILA.replace(',', "\t"),
        format!("\u{feff}{ILA}\n\n"),
        ILA.replace("top/de", "\"top/de\""),
    ] {
        assert_is_ila(text);
    }
    assert_is_ila(archive(&[("probes.ltx", "{}"), ("waveform.csv", ILA)]));
}

#[test]
fn title_rows_above_any_header_are_skipped() {
    let gowin = "Data:\ntime unit: us, u/a, u/b,\n0, 1, 0,\n1, 0, 0,\n";
    let litescope = "a,scope_clk,scope_trig,\n1,1,1,\n1, 1, 0, \n1, 0, 0, \n";
    for title in ["sep=,\n", "Board B\n\n", "Board,B,,\n\"second, cold\"\n", "# 2024-03-01\r\n"] {
        assert_is_ila(format!("{title}{ILA}"));
        for (text, name, path) in [
            (SIGNALTAP, "SignalTap", "q"),
            (gowin, "Gowin GAO", "a"),
            (litescope, "LiteScope", "a"),
        ] {
            let mut titled = open(format!("{title}{text}")).unwrap();
            assert_eq!(titled.analyzer().unwrap().name, name);
            assert_eq!(values(&mut titled, path, 0), values(&mut open(text).unwrap(), path, 0));
        }
    }
    let damaged = format!("Board B\n{}", ILA.replace("1,1,1,10,0,7", "1,1,1,10"));
    assert!(open(damaged).err().unwrap().starts_with("line 5: "));
    assert!(open("Scope\ntime,a\n1,2\n2,3\n3,2\n4,3\n").unwrap().is_instrument());
}

#[test]
fn a_radix_that_is_not_stated_is_guessed_with_a_note() {
    let mut wave = open("Sample in Buffer,Sample in Window,TRIGGER,a[7:0],b[7:0],c[2:0]\n0,0,0,10,10,010\n1,1,0,07,255,110\n").unwrap();
    let firsts = ["a", "b", "c"].map(|name| values(&mut wave, name, 0).unwrap()[0].1);
    assert_eq!(firsts, [Some(16), Some(10), Some(2)]);
    assert!(wave.notes().concat().contains("states no radix"));
}

#[test]
fn signaltap_s_first_row_is_unknown_and_its_last_is_dropped() {
    let mut wave = open(SIGNALTAP).unwrap();
    assert_eq!(values(&mut wave, "q", 0).unwrap(), [(0, None), (1, Some(2)), (2, Some(3))]);
    assert_eq!(
        (wave.analyzer().unwrap().name, wave.signals().len(), wave.end()),
        ("SignalTap", 4, Some(2 * wave.tick()))
    );
}

#[test]
fn other_analyzers_are_detected_by_content() {
    let efinity = "$date today $end $timescale 1 ns $end $scope module top $end $var wire 1 0 a $end $upscope $end $enddefinitions $end #0 10\n";
    for (text, name, ticks) in [
        ("Data:\ntime unit: us, u/a, u/b,\n0, 1, 0,\n1, 0, 0,\n".to_owned(), "Gowin GAO", 1),
        ("a,scope_clk,scope_trig,\n1,1,1,\n1, 1, 0, \n1, 0, 0, \n".into(), "LiteScope", 2),
        (efinity.into(), "Efinity", 1),
        (format!("#0 $dumpon\n{efinity}"), "Efinity", 1),
    ] {
        let mut wave = open(text).unwrap();
        let analyzer = wave.analyzer().unwrap();
        assert_eq!((analyzer.name, analyzer.sample), (name, Some(ticks * wave.tick())));
        assert_eq!(values(&mut wave, "a", 0).unwrap()[0], (0, Some(1)));
    }
    assert!(
        open(efinity.replace("1 0 a", "1 ! a").replace("10\n", "1!\n"))
            .unwrap()
            .analyzer()
            .is_none()
    );
}

#[test]
fn damage_is_refused_with_its_line() {
    let error_message =
        |text: String| open(text).and_then(|mut wave| values(&mut wave, "red", 0)).unwrap_err();
    for (from, to, why) in [
        (
            "1,1,1,10,0,7",
            "1,1,1,1.00E+05,0,7",
            "line 4: \"1.00E+05\" in the column \"top/red[7:0]\" is not a valid hex value",
        ),
        ("1,1,1,10,0,7", "1,1,1,100,0,7", "line 4: \"100\""),
        ("1,1,1,10,0,7", "1,1,1,10,0,-9", "line 4: \"-9\""),
        ("1,1,1,10,0,7", "1,1,1,10", "line 4: this row has 4 cells"),
        ("2,2,0", "5,5,0", "line 5: sample 5 follows sample 1"),
    ] {
        for end in ["\n", "\r\n", "\r"] {
            let message = error_message(ILA.replace(from, to).replace('\n', end));
            assert!(message.starts_with(why), "{end:?}: {message}");
        }
    }
    assert!(error_message(ILA[..ILA.find("0,0,0,").unwrap()].into()).contains("no samples"));
    assert!(open(archive(&[("a.txt", "")])).err().unwrap().contains("no waveform.csv"));
    assert!(
        open(&archive(&[("waveform.csv", ILA)])[..60])
            .err()
            .unwrap()
            .contains("archive is damaged")
    );
}

#[test]
fn a_last_row_that_is_cut_off_is_left_out() {
    let mut wave = open(format!("{ILA}3,3,0,f")).unwrap();
    assert_eq!(values(&mut wave, "red", 0).unwrap().len(), 2);
    assert!(wave.notes().concat().contains("cut off"));
}

#[test]
fn any_part_of_a_wide_bus_and_pymtl_s_vectors_can_be_read() {
    let wide = format!("b101{} !", "0".repeat(70));
    let text = format!(
        "$var wire 80 ! a $end $enddefinitions $end #0 bx ! #1 {wide} #2 b1 ! #3 b0b10 !\n"
    );
    let mut wave = open(text).unwrap();
    assert_eq!(
        values(&mut wave, "a", 69).unwrap(),
        [(0, None), (1, Some(0b1010)), (2, Some(0)), (3, Some(0))]
    );
    assert_eq!(values(&mut wave, "a", 0).unwrap()[3], (3, Some(2)));
}
