//! Reads our VCD with the `vcd` crate, which shares no code with the writer of its body.

#![allow(dead_code, reason = "each test file uses a part")]

use std::collections::BTreeMap;

use lvdssim_link::{Channels, Link, Mapping, Picture};
use lvdssim_transmit::{Options, Render};
use vcd::{Command, ScopeItem};

/// A signal's times and values.
pub type Trace = Vec<(u64, String)>;

#[derive(Debug, Default, PartialEq)]
pub struct Dump {
    /// The trace of each signal, keyed by a path such as `lvds.clk`.
    pub traces: BTreeMap<String, Trace>,
    pub end: u64,
}

impl Dump {
    /// Parses a VCD. Asserts that the timestamps increase, and that each one except the last has a
    /// change.
    pub fn parse(text: &[u8]) -> Dump {
        let mut parser = vcd::Parser::new(text);
        let header = parser.parse_header().unwrap();
        assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::PS)));
        assert_eq!(header.date, None);
        let mut paths = BTreeMap::new();
        for item in &header.items {
            let ScopeItem::Scope(scope) = item else { panic!("{item:?} is in no scope") };
            for item in &scope.items {
                let ScopeItem::Var(var) = item else { panic!("{item:?} is no signal") };
                paths.insert(var.code, format!("{}.{}", scope.identifier, var.reference));
            }
        }
        let (mut dump, mut now, mut empty) = (Dump::default(), None, false);
        for command in parser {
            let (code, value) = match command.unwrap() {
                Command::Timestamp(time) => {
                    assert!(now < Some(time) && !empty, "#{time} follows {now:?}");
                    (now, empty) = (Some(time), true);
                    continue;
                }
                Command::ChangeScalar(code, value) => (code, value.to_string()),
                Command::ChangeVector(code, value) => (code, value.to_string()),
                _ => continue,
            };
            dump.traces.entry(paths[&code].clone()).or_default().push((now.unwrap(), value));
            empty = false;
        }
        Dump { end: now.unwrap(), ..dump }
    }

    /// Records a value, if it is a change.
    pub fn set(&mut self, path: &str, time: u64, value: String) {
        let trace = self.traces.entry(path.to_owned()).or_default();
        if trace.last().is_none_or(|(_, last)| *last != value) {
            trace.push((time, value));
        }
    }

    pub fn at(&self, path: &str, time: u64) -> &str {
        let trace = &self.traces[path];
        &trace[trace.partition_point(|&(at, _)| at <= time) - 1].1
    }

    #[track_caller]
    pub fn assert_is(&self, wanted: &Dump) {
        assert_eq!(Vec::from_iter(self.traces.keys()), Vec::from_iter(wanted.traces.keys()));
        for (path, wanted) in &wanted.traces {
            let got = &self.traces[path];
            let first = got.iter().zip(wanted).find(|(got, wanted)| got != wanted);
            assert_eq!((first, got.len()), (None, wanted.len()), "{path}: got, wanted");
        }
        assert_eq!(self.end, wanted.end);
    }
}

pub fn link(modeline: &str, channels: Channels, mapping: Mapping) -> Link {
    Link::new(modeline.parse().unwrap(), channels, mapping).unwrap()
}

pub fn vcd(link: &Link, options: &Options<'_>, frames: &[Picture]) -> Vec<u8> {
    let (render, mut text) = (Render::new(link, options).unwrap(), Vec::new());
    let mut stream = render.vcd(&mut text).unwrap();
    for picture in frames.iter() {
        stream.frame(picture).unwrap();
    }
    stream.finish().unwrap();
    text
}
