//! FST files that are built here byte by byte, with the layout of GTKWave's `fstapi.c`.

use std::io::{Cursor, Write};
use std::ops::ControlFlow;
use std::process::Command;

use flate2::write::GzEncoder;
use fst_reader::{FstHierarchyEntry, FstReader};
use lvdssim_wave::{Kind, ReadError, Sample, Wave};

const GZIP: u8 = 4;
const LZ4: u8 = 6;
const LZ4_TWICE: u8 = 7;
const WIRE: u8 = 16;

fn varint(value: usize) -> Vec<u8> {
    match value {
        ..0x80 => vec![value as u8],
        _ => [vec![value as u8 | 0x80], varint(value >> 7)].concat(),
    }
}

fn numbers(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u64).to_be_bytes()).collect()
}

fn block(kind: u8, body: &[u8]) -> Vec<u8> {
    [&[kind][..], &numbers(&[8 + body.len()]), body].concat()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

fn scope(name: &[u8], entries: &[Vec<u8>]) -> Vec<u8> {
    [&[254, 0], name, b"\0\0", &entries.concat(), &[255]].concat()
}

fn signal(tag: u8, name: &[u8], width: usize, alias: usize) -> Vec<u8> {
    [&[tag, 0], name, b"\0", &varint(width), &varint(alias)].concat()
}

/// A file whose nets have these `widths`. All bits are 1 from the start, and never change.
fn file(packing: u8, entries: &[u8], widths: &[usize]) -> Vec<u8> {
    let mut header = numbers(&[0, 10]);
    header.extend(std::f64::consts::E.to_le_bytes());
    header.extend(numbers(&[0, 1, widths.len(), widths.len(), 1]));
    header.push(-12i8 as u8);
    header.resize(321, 0);

    let (bits, count) = (widths.iter().sum(), varint(widths.len()));
    let mut values = numbers(&[0, 10, 0]);
    values.extend([varint(bits), varint(bits), count.clone(), vec![b'1'; bits], count].concat());
    // No lists, an empty index, and a time table with the one entry 10.
    values.extend([vec![b'4'], numbers(&[0]), vec![10], numbers(&[1, 1, 1])].concat());

    let list: Vec<u8> = widths.iter().flat_map(|&width| varint(width)).collect();
    let geometry = [numbers(&[list.len(), widths.len()]), list].concat();
    let once = lz4_flex::compress(entries);
    let packed = match packing {
        GZIP => gzip(entries),
        LZ4 => once,
        _ => [varint(once.len()), lz4_flex::compress(&once)].concat(),
    };
    let hierarchy = [numbers(&[entries.len()]), packed].concat();
    [block(0, &header), block(8, &values), block(3, &geometry), block(packing, &hierarchy)].concat()
}

fn open(bytes: &[u8]) -> Result<Wave, ReadError> {
    Wave::from_reader(Cursor::new(bytes.to_vec()))
}

fn paths(bytes: &[u8]) -> Vec<String> {
    open(bytes).unwrap().signals().iter().map(|signal| signal.path()).collect()
}

fn failure(bytes: &[u8]) -> String {
    open(bytes).err().unwrap().to_string()
}

fn assert_declared_as_by_fst_reader(bytes: &[u8]) {
    let (mut scopes, mut expected) = (Vec::new(), Vec::new());
    let visit = |entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
        FstHierarchyEntry::UpScope => drop(scopes.pop()),
        FstHierarchyEntry::Var { name, length, handle, tpe, .. } => {
            let name = name.split(" [").next().unwrap();
            let path = format!("{}.{name}", scopes.join("."));
            expected.push((path, length, handle.get_index(), tpe.is_real()));
        }
        _ => {}
    };
    FstReader::open(Cursor::new(bytes)).unwrap().read_hierarchy(visit).unwrap();
    let wave = open(bytes).unwrap();
    let found = wave.signals().iter().map(|signal| {
        (signal.path(), signal.width(), signal.net().index(), signal.kind() == Kind::Real)
    });
    assert!(!expected.is_empty());
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn every_type_of_signal_is_declared_as_by_fst_reader_in_every_packing() {
    let mut entries: Vec<_> =
        (0..30).map(|tag| signal(tag, format!("s{tag}").as_bytes(), 8, 0)).collect();
    entries.push(scope(b"inner", &[signal(WIRE, b"alias [7:0]", 8, 17)]));
    entries.push(signal(WIRE, b"last", 8, 0));
    for packing in [GZIP, LZ4, LZ4_TWICE] {
        assert_declared_as_by_fst_reader(&file(packing, &scope(b"tb", &entries), &[8; 31]));
    }
}

#[test]
#[ignore = "needs verilator"]
fn verilator_s_hierarchy_is_declared_as_by_fst_reader() {
    let folder = tempfile::tempdir().unwrap();
    let bench = "module tb; typedef enum logic [1:0] {A, B} state_t; state_t state = A;
                 struct packed { logic a; logic [2:0] b; } pair = 0; real volts = 1.5;
                 initial begin $dumpfile(\"a.fst\"); $dumpvars; #5 state = B; #5 $finish; end
                 endmodule\n";
    std::fs::write(folder.path().join("tb.sv"), bench).unwrap();
    let build = ["--binary", "--trace-fst", "--trace-structs", "tb.sv"];
    let run = |command: &mut Command| command.current_dir(&folder).output().unwrap().status;
    assert!(run(Command::new("verilator").args(build)).success());
    assert!(run(&mut Command::new(folder.path().join("obj_dir/Vtb"))).success());
    assert_declared_as_by_fst_reader(&std::fs::read(folder.path().join("a.fst")).unwrap());
}

#[test]
fn attributes_of_any_type_and_length_are_skipped() {
    let mut entries = vec![signal(WIRE, b"a", 1, 0)];
    for attribute_type in 0..=5 {
        for subtype in (0..=20).chain([255]) {
            for name in [&b""[..], b"\x81\x01", b"HOME=/caf\xe9", &b"name ".repeat(14_000)] {
                let start = [252, attribute_type, subtype];
                entries.push([&start, name, b"\0", &varint(usize::MAX), &[253]].concat());
            }
        }
    }
    entries.push(signal(WIRE, b"b", 1, 0));
    assert_eq!(paths(&file(LZ4, &scope(b"tb", &entries), &[1, 1])), ["tb.a", "tb.b"]);
}

#[test]
fn a_name_is_utf_8_or_else_latin_1() {
    let long = "n".repeat(2000);
    let names = ["grün".as_bytes(), b"z\xe4hler", b"a\x1b\x85", long.as_bytes()];
    let entries = scope(b"t\xeate", &names.map(|name| signal(WIRE, name, 1, 0)));
    assert_eq!(
        paths(&file(GZIP, &entries, &[1; 4])),
        ["tête.grün", "tête.zähler", "tête.a\u{fffd}\u{fffd}", &format!("tête.{long}")]
    );
}

#[test]
fn a_signal_that_is_too_wide_is_an_error_only_when_requested() {
    let entries = [signal(WIRE, b"memory", 3_000_000, 0), signal(WIRE, b"bus", 4, 0)];
    let mut wave = open(&file(LZ4, &scope(b"tb", &entries), &[3_000_000, 4])).unwrap();
    let [memory, bus] = &wave.signals().to_vec()[..] else { panic!("expected two signals") };
    assert_eq!((memory.kind(), memory.width()), (Kind::TooWide, 3_000_000));
    let mut samples = Vec::new();
    wave.changes(&[bus.net()], |changes| {
        samples.extend(changes.iter().map(|change| change.value));
        ControlFlow::Continue(())
    })
    .unwrap();
    assert!(matches!(samples[..], [Sample::Bits(bits)] if bits.high() == 0b1111));
    let error = wave.changes(&[memory.net()], |_| ControlFlow::Continue(())).unwrap_err();
    assert!(error.to_string().starts_with("tb.memory has 3000000 bits, past the limit of 1048576"));
}

#[test]
fn a_damaged_entry_is_reported_with_its_place() {
    let first = signal(WIRE, b"a", 1, 0);
    // The header has 330 bytes, the values 72 and the geometry 26.
    let place = "FST hierarchy block at byte 428: ";
    for (entry, reason) in [
        (vec![99], "entry at unpacked byte 6: 99 is not a known type"),
        (vec![WIRE, 0, b'b'], "entry at unpacked byte 6: the hierarchy ends within this entry"),
        (signal(WIRE, b"b", 1, 2), "entry at unpacked byte 6: it refers to signal 2"),
        (signal(WIRE, b"b", 1, 0), "the geometry block has no matching width for b"),
    ] {
        let message = failure(&file(LZ4, &[first.clone(), entry].concat(), &[1]));
        assert!(message.starts_with(&format!("{place}{reason}")), "{message}");
    }
    let mut bytes = file(GZIP, &first, &[1]);
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert!(failure(&bytes).starts_with(&format!("{place}the gzip data is invalid")));
}

#[test]
fn a_file_that_is_cut_off_or_unfinished_is_reported_with_its_place() {
    let whole = file(LZ4, &signal(WIRE, b"a", 1, 0), &[1]);
    let wrapped = |bytes: &[u8]| block(254, &[numbers(&[bytes.len()]), gzip(bytes)].concat());
    assert_eq!(paths(&wrapped(&whole)), ["a"]);
    for (bytes, start) in [
        (&whole[..100], "FST header block at byte 0: the block states a length of 329 bytes, but"),
        (&whole[..333], "FST value block at byte 330: the file ends at byte 333, within"),
        (&whole[..428], "FST geometry block at byte 402: the file ends after this block"),
        (&[&whole[..330], &[255], &[0; 40]].concat(), "FST block at byte 330: the simulator did"),
        (&wrapped(&whole)[..40], "FST gzip wrapper at byte 0: the file ends at byte 40"),
        (&wrapped(&whole[..350]), "FST value block at byte 330: the block states a length of 71"),
    ] {
        let message = failure(bytes);
        assert!(message.starts_with(start) && message.contains("is cut off"), "{message}");
    }
    let message = failure(&[&whole[..], &[77; 20]].concat());
    assert!(message.starts_with(&format!("FST block at byte {}: 77 is not", whole.len())));
}
