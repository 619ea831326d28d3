//! The files of oscilloscopes, SPICE and logic analyzers, written here in each manufacturer's
//! format.

use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use lvdssim_link::OptionSyntax;
use lvdssim_wave::{Comparator, Kind, ReadError, ReadOptions, Signal, Unit, Voltage, Wave, Wire};

/// Two channels, sampled every 2 ns from -4 ns on.
const VOLTS: [[f32; 6]; 2] =
    [[1.25, 1.5, -0.5, 0.125, 2.0, 0.0], [0.5, 0.25, 0.75, -1.5, 1.0, 3.0]];

fn open_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Wave, ReadError> {
    Wave::from_reader_with(Cursor::new(bytes.into()), options)
}

fn open(bytes: impl Into<Vec<u8>>) -> Wave {
    open_with(bytes, &ReadOptions::default()).unwrap()
}

fn error_message(bytes: impl Into<Vec<u8>>) -> String {
    open_with(bytes, &ReadOptions::default()).err().unwrap().to_string()
}

/// The times in whole picoseconds, and the values of each signal.
fn all(wave: &Wave) -> (Vec<i64>, Vec<Vec<f32>>) {
    let nets: Vec<_> = wave.signals().iter().map(Signal::net).collect();
    let (mut times, mut values) = (Vec::new(), vec![Vec::new(); nets.len()]);
    let read = wave.traces().unwrap().samples(&nets, |samples| {
        times.extend(samples.times.iter().map(|time| time.round() as i64));
        values.iter_mut().zip(&samples.values).for_each(|(all, more)| all.extend(more));
        ControlFlow::Continue(())
    });
    read.unwrap();
    (times, values)
}

#[track_caller]
fn assert_has_samples(wave: &Wave, format: &str, names: &[&str], start: f64) {
    assert_eq!(wave.signals().iter().map(Signal::path).collect::<Vec<_>>(), names, "{format}");
    assert_eq!(
        all(wave),
        (
            vec![0, 2000, 4000, 6000, 8000, 10000],
            VOLTS[..names.len()].iter().map(Vec::from).collect()
        ),
        "{format}"
    );
    let trace = wave.trace(wave.signals()[0].net()).unwrap();
    assert_eq!((trace.format, trace.unit, trace.samples), (format, Unit::Volts, 6));
    assert!((trace.span[0] - start).abs() < 1e-15, "{format} starts at {}", trace.span[0]);
}

/// `header`, followed by a line for each sample. `row` formats the line from the sample's number,
/// its time in seconds and its two voltages.
fn table(header: &str, row: impl Fn(usize, f64, f32, f32) -> String) -> String {
    let rows =
        (0..6).map(|at| row(at, (2.0 * at as f64 - 4.0) * 1e-9, VOLTS[0][at], VOLTS[1][at]) + "\n");
    header.to_owned() + &rows.collect::<String>()
}

fn plain(header: &str) -> String {
    table(header, |_, time, a, b| format!("{time:e},{a},{b}"))
}

fn makers() -> Vec<(&'static str, &'static [&'static str], String)> {
    let settings =
        ["Record Length,6", "Sample Interval,2e-9", ",", "Source,CH2", "Vertical Units,V", ","];
    let both = &["CH1", "CH2"][..];
    vec![
        (
            "Rigol CSV",
            both,
            table(
                "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4.0e-09,2.0e-09\n",
                |at, _, a, b| format!("{at},{a:e},{b:e},"),
            ),
        ),
        (
            "Rigol CSV",
            both,
            table("CH1(V),CH2(V),t0 = -4e-09s, tInc = 2e-09,\n", |_, _, a, b| {
                format!("{a:e},{b:e},,")
            }),
        ),
        (
            "Siglent CSV",
            both,
            table(
                "Record Length,Analog:6\nHorizontal Units,us\nSource,CH1,CH2\nSecond,Volt,Volt\n",
                |_, time, a, b| format!("{time:14.11},{a:.5},{b:.5}"),
            ),
        ),
        (
            "Tektronix CSV",
            both,
            plain(
                "Model,MSO64\nRecord Length,50000\nVertical Units,V,V\n\nLabels,,\nTIME,CH1,CH2\n",
            ),
        ),
        (
            "Tektronix CSV",
            &["CH2"],
            table("", |at, time, a, _| format!("{},,{time:016.12},{a:10.5},", settings[at])),
        ),
        (
            "Keysight CSV",
            both,
            table("x-axis,1,2\nsecond,Volt,Volt\n-6.0E-09,,\n", |_, time, a, b| {
                format!("{time:+E},{a:+E},{b:+E}")
            }) + "+8.0E-09,,\n",
        ),
        (
            "LeCroy CSV",
            &["CH1"],
            table(
                "LECROYWR640Zi\t640\tWaveform\nSegments\t1\tSegmentSize\t6\n#1\t09-Mar-2017 10:22:01\t0\nTime\tAmpl\n",
                |_, time, a, _| format!("{time:e}\t{a}"),
            ),
        ),
        (
            "Rohde & Schwarz CSV",
            &["C1", "C2"],
            table("in s,C1 in V,C2 in mV\n", |_, time, a, b| {
                format!("{time:E},{a:E},{:E}", 1e3 * b)
            }),
        ),
        (
            "PicoScope CSV",
            &["Channel A", "Channel B"],
            table("Time;Channel A;Channel B\n(µs);(mV);(V)\n\n", |_, time, a, b| {
                format!("{:.3};{};{b}", 1e6 * time, 1e3 * a).replace('.', ",")
            }),
        ),
        (
            "table of samples",
            &["v(p)", "V(a,b)"],
            table(" time   v(p)  time  V(a,b)\n", |_, time, a, b| {
                format!(" {time:e}  {a} {time:e}  {b} ")
            }),
        ),
        (
            "table of samples",
            &["p", "n"],
            table("\"\",\"t [ns]\",\"p\",\"n\"\n", |at, time, a, b| {
                format!("{at},{:.0},\"{}\",{b}", 1e9 * time, a.to_string().replace('.', ","))
            }),
        ),
        ("table of samples", both, plain("")),
    ]
}

#[test]
fn each_makers_table_is_read_however_it_is_saved() {
    for (format, names, text) in makers() {
        let utf16: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let texts = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{feff}{text}\n\n"),
            text.trim_end_matches('\n').into(),
        ];
        for bytes in texts.map(Vec::from).into_iter().chain([utf16, latin1, gzip.finish().unwrap()])
        {
            assert_has_samples(&open(bytes), format, names, -4e-9);
        }
    }
}

#[test]
fn a_table_without_times_needs_an_option() {
    let text = table("", |_, _, a, b| format!("{a},{b}"));
    assert!(error_message(text.clone()).contains("`sample_rate = 10GS/s`"));
    let mut options = ReadOptions::default();
    options.sample_rate = Some(5e8);
    assert_has_samples(
        &open_with(text, &options).unwrap(),
        "table of samples",
        &["CH1", "CH2"],
        0.0,
    );

    options.syntax = OptionSyntax::new(|name, _| format!("<{name}>"));
    let notes = open_with(plain(""), &options).unwrap().notes_with_advice().concat();
    assert!(notes.contains("<columns>") && notes.contains("omit <sample_rate>"), "{notes}");

    let text = table("", |_, time, a, b| format!("{:.1},7,{a},{b}", time * 1e9));
    let mut options = ReadOptions::default();
    options.columns = ["time(ns)", "-", "p", "n"].map(String::from).into();
    assert_has_samples(&open_with(text, &options).unwrap(), "table of samples", &["p", "n"], -4e-9);
    assert!(open_with(plain(""), &options).err().unwrap().to_string().contains("3 columns"));
}

#[test]
fn rounded_times_are_evened_out_and_others_are_kept() {
    let times = |rows: &mut dyn Iterator<Item = String>| {
        all(&open("time,v1\n".to_owned() + &rows.map(|time| time + ",0.5\n").collect::<String>())).0
    };
    let three_digits = times(&mut (0..30_000).map(|at| format!("{:.2e}", f64::from(at) * 1.3e-10)));
    assert!(
        (three_digits[29_999] - three_digits[0] - 29_999 * 130).abs() < 2000
            && three_digits.is_sorted_by(|a, b| b - a >= 129)
    );
    let with_gap =
        times(&mut (0..1001).filter(|at| !(400..403).contains(at)).map(|at| format!("{at}e-9")));
    assert_eq!(with_gap[399..401], [399_000, 403_000]);
}

#[test]
fn a_damaged_table_is_refused_at_its_line() {
    // Long enough for the damage to be in a later block.
    let rows: Vec<String> = (0..40_000).map(|at| format!("{at}e-9,1.25e-01,1.25e-01")).collect();
    for line in [2, 3, 14_000, 39_999] {
        for (row, why) in [
            ("{},1.2,oops", "\"oops\" in column 3"),
            ("{},1.2", "2 cells, but the other rows have 3"),
            ("{},1,2,3", "4 cells, but the other rows have 3"),
            ("{},nan,1", "not a number"),
            ("{},,", "lacks values"),
            ("-1,1,1", "goes backwards"),
        ] {
            if line == 2 && ["lacks values", "goes backwards"].contains(&why) {
                continue;
            }
            let mut rows = rows.clone();
            rows[line - 2] = row.replace("{}", &format!("{}e-9", line - 2));
            let message = error_message(format!("time,a,b\n{}\n", rows.join("\n")));
            assert!(
                message.starts_with(&format!("line {line}: ")) && message.contains(why),
                "{line}: {message}"
            );
        }
    }
    let whole = format!("time,a,b\n{}", rows.join("\n"));
    for cut in 1..12 {
        let wave = open(&whole[..whole.len() - cut]);
        assert_eq!(
            (all(&wave).0.len(), wave.notes()),
            (39_999, vec!["the file is cut off; the data before the cut is used"])
        );
    }
    assert!(
        error_message(plain("LECROY,1,Waveform\nSegments,4,SegmentSize,6\nTime,Ampl,B\n"))
            .contains("sequence mode")
    );
    assert!(error_message("time,volts\n0,0,1,5\n0,1,1,6\n0,2,1,7\n").contains("decimal point"));
    assert!(error_message("Dear reader,\nthis has 3 lines, and\nno table\n").contains("not a VCD"));
}

/// The times at which a wire changes, and its levels.
fn levels(wave: &mut Wave, name: &str) -> Vec<(u64, char)> {
    let (wire, mut seen) = (Wire { net: wave.find(name)[0].0.net(), bit: 0 }, Vec::new());
    let read = wave.steps(&[wire], |steps| {
        seen.extend(
            steps
                .iter()
                .map(|step| (step.time, ['0', '1', 'x'][(step.high + 2 * step.unknown) as usize])),
        );
        ControlFlow::Continue(())
    });
    read.unwrap();
    seen
}

#[test]
fn saleae_has_a_row_for_each_change() {
    for times in [
        ["-0.000000002", "0.000000001", "0.000000004", "0.000000018"],
        [
            "2026-01-31T23:59:59.999999998+00:00",
            "2026-02-01T00:00:00.000000001+00:00",
            "2026-02-01T01:00:00.000000004+01:00",
            "2026-02-01T00:00:00.000000018Z",
        ],
    ] {
        let rows = times
            .iter()
            .zip(["0,0", "1,0", "0,0", "0,0"])
            .map(|(time, levels)| format!("{time},{levels}\n"));
        let mut wave = open("Time [s],Channel 0,EN\n".to_owned() + &rows.collect::<String>());
        assert_eq!(levels(&mut wave, "Channel 0"), [(0, '0'), (3000, '1'), (6000, '0')]);
        assert_eq!((wave.signals()[1].kind(), wave.end()), (Kind::Bits, Some(20_000)));
    }
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn sigrok_has_chunks_of_logic_and_of_volts() {
    let metadata = b"[device 1]\ncapturefile=logic-1\nsamplerate=0.5 GHz\nprobe2=a\nprobe10=b\nanalog11=vdd\nunitsize=2\n";
    let volts: Vec<u8> = VOLTS[0].iter().flat_map(|volts| volts.to_le_bytes()).collect();
    let members: [(&str, &[u8]); 4] = [
        ("metadata", metadata),
        ("analog-1-11-1", &volts),
        ("logic-1-2", &[0, 2, 0, 2, 0, 2]),
        ("logic-1-1", &[2, 0, 3, 0, 0, 0]),
    ];
    let mut wave = open(zip(&members));
    assert_eq!(
        [levels(&mut wave, "a"), levels(&mut wave, "b")],
        [[(0, '1'), (4000, '0')], [(0, '0'), (6000, '1')]]
    );
    assert_eq!((&all(&wave).1[2][..], wave.end()), (&VOLTS[0][..], Some(10_000)));
    assert!(error_message(zip(&members[..3])).contains("logic-1-1 is missing"));
}

fn trc(channel: u16, is_big_endian: bool, is_word: bool) -> Vec<u8> {
    let mut file = vec![0; 346 + 10];
    let mut put = |at: usize, low_first: &[u8]| {
        file[at..at + low_first.len()].copy_from_slice(low_first);
        if is_big_endian {
            file[at..at + low_first.len()].reverse();
        }
    };
    put(32, &u16::from(is_word).to_le_bytes());
    put(34, &u16::from(!is_big_endian).to_le_bytes());
    for (at, count) in [(36, 346_u32), (40, 10), (116, 6), (144, 1)] {
        put(at, &count.to_le_bytes());
    }
    let gain = if is_word { 0.125 / 256.0 } else { 0.125_f32 };
    for (at, float) in [(156, gain), (160, -1.0), (176, 2e-9)] {
        put(at, &float.to_le_bytes());
    }
    put(180, &(-4e-9_f64).to_le_bytes());
    put(344, &channel.to_le_bytes());
    (file[196], file[244]) = (b'V', b'S');
    file[..8].copy_from_slice(b"WAVEDESC");
    for code in VOLTS[usize::from(channel)].map(|volts| ((volts - 1.0) / gain) as i16) {
        let bytes = if is_big_endian && is_word { code.to_be_bytes() } else { code.to_le_bytes() };
        file.extend(&bytes[..1 + usize::from(is_word)]);
    }
    [b"#9000000368", &file[..]].concat()
}

#[test]
fn lecroy_has_a_file_for_each_channel() {
    for (is_big_endian, is_word) in [(false, false), (false, true), (true, false), (true, true)] {
        let files = [0, 1]
            .map(|channel| (format!("file{channel}"), open(trc(channel, is_big_endian, is_word))));
        assert_has_samples(
            &Wave::join(files.into()).unwrap(),
            "LeCroy trace",
            &["C1", "C2"],
            -4e-9,
        );
    }
    let whole = trc(0, false, true);
    assert!(open(&whole[..whole.len() - 3]).notes()[0].contains("cut off"));
    assert!(error_message(&whole[..200]).contains("ends in its descriptor"));
}

#[test]
fn spice_is_text_or_binary_in_two_dialects() {
    let header = |plot: &str, first: &str, points: usize, form: &str| {
        format!(
            "Title: a pair\nPlotname: {plot}\nFlags: real\nNo. Variables: 3\nNo. Points: {points}  \nVariables:\n\
             \t0\t{first}\n\t1\tv(p)\tvoltage\n\t2\tv(n)\tvoltage\n{form}:\n"
        )
    };
    let transient = |points, form| header("Transient Analysis", "time\ttime", points, form);
    let at_rest = |form| header("Operating Point", "v(x)\tvoltage", 1, form);
    let points = || (0..6).map(|at| (at as f64 * 2e-9, [VOLTS[0][at], VOLTS[1][at]]));
    let text: String = points()
        .zip(0..)
        .map(|((time, [p, n]), at)| format!("{at}\t\t{time:e}\n\t{p}\n\t{n}\n\n"))
        .collect();
    let doubles: Vec<u8> = points()
        .flat_map(|(time, [p, n])| [time, p.into(), n.into()])
        .flat_map(f64::to_le_bytes)
        .collect();
    let wide = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let floats = points().flat_map(|(time, [p, n])| {
        [&(-time).to_le_bytes()[..], &p.to_le_bytes(), &n.to_le_bytes()].concat()
    });
    for (format, bytes) in [
        (
            "SPICE raw",
            (at_rest("Values") + "0\t1\n\t2\n\t3\n" + &transient(6, "Values") + &text).into_bytes(),
        ),
        (
            "SPICE raw",
            [
                at_rest("Binary").as_bytes(),
                &[b'\n'; 24],
                transient(6, "Binary").as_bytes(),
                &doubles,
            ]
            .concat(),
        ),
        ("SPICE raw", [transient(0, "Binary").as_bytes(), &doubles].concat()),
        ("LTspice raw", wide(transient(6, "Binary")).into_iter().chain(floats).collect()),
        ("LTspice raw", wide(transient(6, "Values") + &text)),
    ] {
        let wave = open(bytes);
        assert_has_samples(&wave, format, &["v(p)", "v(n)"], 0.0);
        assert_eq!(wave.find("N")[0].0.name(), "v(n)");
    }
    assert!(error_message(at_rest("Values") + "0\t1\n\t2\n\t3\n").contains(".tran"));
    assert!(
        error_message(transient(6, "Values") + &text.replace("\t0.25\n", ""))
            .starts_with("line 18: ")
    );
    assert!(
        error_message(transient(6, "Values").replace("real", "real stepped") + &text)
            .contains(".step")
    );
}

#[test]
fn spice_expressions_are_voltages_unless_they_have_a_current() {
    // The names and the types are as ngspice writes them.
    let variables = [
        ("v(p,n)", "notype", Unit::Volts),
        ("v(p)-v(n)", "notype", Unit::Volts),
        ("(v(p) - v(n))/2", "notype", Unit::Volts),
        ("diff", "notype dims=2", Unit::Volts),
        ("v(abs(v(p)))", "voltage", Unit::Volts),
        ("i(v1) - i(v2)", "notype", Unit::Other),
        ("v(p,n)*i(v1)", "notype", Unit::Other),
        ("2*v1#branch", "notype", Unit::Other),
        ("db(p)", "decibel", Unit::Other),
    ];
    let mut header = "Title: t\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 10\n\
                      No. Points: 2\nVariables:\n\t0\ttime\ttime\n"
        .to_owned();
    for (number, (name, kind, _)) in (1..).zip(variables) {
        header += &format!("\t{number}\t{name}\t{kind}\n");
    }
    let text = format!("Values:\n0\t0\n{}1\t1e-9\n{}", "\t-0.25\n".repeat(9), "\t0.5\n".repeat(9));
    let doubles = [&[0.0][..], &[-0.25; 9], &[1e-9], &[0.5; 9]].concat();
    let binary = b"Binary:\n".iter().copied().chain(doubles.into_iter().flat_map(f64::to_le_bytes));
    for points in [text.into_bytes(), binary.collect()] {
        let wave = open([header.as_bytes(), &points].concat());
        for (name, _, unit) in variables {
            let trace = wave.trace(wave.find(name)[0].0.net()).unwrap();
            assert_eq!((trace.unit, trace.range), (unit, [-0.25, 0.5]), "{name}");
        }
    }
}

#[test]
fn files_with_different_sample_times_are_joined_where_they_overlap() {
    let file = |name: &str, rows: &str| (name.to_owned(), open(format!("time(ns),CH1\n{rows}")));
    let wave =
        Wave::join(vec![file("a", "0,0.0\n4,4.0\n8,0.0\n"), file("b", "2,1.5\n3,2.5\n9,8.5\n")])
            .unwrap();
    assert_eq!(wave.signals().iter().map(Signal::path).collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!(
        all(&wave),
        (vec![0, 1000, 2000, 6000], vec![vec![2.0, 3.0, 4.0, 0.0], vec![1.5, 2.5, 3.5, 7.5]])
    );
    assert!(wave.notes()[0].contains("cover different times"));
    assert!(Wave::join(vec![file("a", "0,0.5\n1,1.5\n"), file("b", "2,0.5\n3,1.5\n")]).is_err());

    // Two ramps that span many blocks, with different sample rates.
    let ramp = |step: f64| {
        (0..(1e5 / step) as u32)
            .map(|at| format!("{0},{0}\n", f64::from(at) * step))
            .collect::<String>()
    };
    let (times, values) =
        all(&Wave::join(vec![file("a", &ramp(1.25)), file("b", &ramp(3.5))]).unwrap());
    assert!(times.len() > 100_000 && times.is_sorted());
    assert!(values.iter().all(|column| {
        column
            .iter()
            .zip(&times)
            .all(|(&value, &time)| (f64::from(value) - time as f64 / 1e3).abs() < 0.02)
    }));
}

#[test]
fn a_comparator_is_unknown_between_its_thresholds() {
    // A clean edge, a brief dip, a long one, and a slow edge.
    let rows = "0,-2.\n100,-2\n140,2\n200,2\n210,0.5\n220,2\n300,2\n320,0\n380,0\n400,2\n500,2\n900,-2\n1000,-2\n";
    let mut wave = open(format!("time(ps),d\n{rows}"));
    wave.digitize(&[Comparator::new(
        Voltage::Above(wave.signals()[0].net(), 0.0),
        [-1.0, 1.0],
        50.0,
    )])
    .unwrap();
    assert_eq!(
        levels(&mut wave, "d"),
        [(0, '0'), (120, '1'), (310, 'x'), (390, '1'), (600, 'x'), (800, '0')]
    );
}
