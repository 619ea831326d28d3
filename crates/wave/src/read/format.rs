//! Detects a file's format from its content, and opens the matching reader.

use std::fs::File;
use std::io::Read;

use super::input::Input;
use super::time::Timescale;
use super::{ReadError, ReadOptions, Signal, Traces, archive, fst, probed, table, vcd};

pub(super) enum Format {
    Vcd(Box<vcd::Reader>),
    Fst(Box<fst::Reader>),
    Table(Box<table::Reader>),
    Instrument(Box<Traces>),
    Probed(Box<probed::Reader>),
}

impl Format {
    pub fn open(
        mut input: Input,
        options: &ReadOptions,
    ) -> Result<(Format, Vec<Signal>), ReadError> {
        let mut start = Vec::new();
        input.by_ref().take(9).read_to_end(&mut start)?;
        Ok(if fst::starts(&start) {
            let (reader, signals) = fst::Reader::open(input.into_file()?)?;
            (Format::Fst(Box::new(reader)), signals)
        } else if probed::starts(&start) {
            let (reader, signals) = probed::Reader::open(input)?;
            (Format::Probed(Box::new(reader)), signals)
        } else if archive::starts(&start) {
            Format::of_archive(input.into_file()?, options)?
        } else {
            Format::of_stream(input, start.starts_with(&[0x1f, 0x8b]), options)?
        })
    }

    pub fn tick(&self) -> u64 {
        match self {
            Format::Vcd(reader) => reader.timescale().unwrap_or(Timescale::NANOSECOND).tick(),
            Format::Fst(reader) => reader.timescale.tick(),
            Format::Table(_) => table::ROW_PS,
            Format::Instrument(_) => 1,
            Format::Probed(reader) => reader.timescale.tick(),
        }
    }

    /// The input, if this format can be read while it is still being written.
    pub fn stream(&mut self) -> Option<&mut Input> {
        match self {
            Format::Vcd(reader) => Some(&mut reader.input),
            Format::Probed(reader) => Some(&mut reader.input),
            _ => None,
        }
    }

    pub fn of_instrument(reader: Traces) -> Result<(Format, Vec<Signal>), ReadError> {
        let signals = reader.signals()?;
        Ok((Format::Instrument(Box::new(reader)), signals))
    }

    /// Opens a VCD, an analyzer's table or an instrument's file, which may be gzipped.
    fn of_stream(
        mut input: Input,
        gzipped: bool,
        options: &ReadOptions,
    ) -> Result<(Format, Vec<Signal>), ReadError> {
        if !vcd::starts(input.unpacked(gzipped)?)? {
            if let Some(dialect) = table::Dialect::of(&mut input, gzipped)? {
                let (reader, signals) = table::Reader::open(input, gzipped, dialect)?;
                return Ok((Format::Table(Box::new(reader)), signals));
            } else if let Some(reader) = Traces::read(input.unpacked(gzipped)?, options)? {
                return Format::of_instrument(reader);
            }
        }
        let (reader, signals) = vcd::Reader::open(input, gzipped)?;
        Ok((Format::Vcd(Box::new(reader)), signals))
    }

    /// Opens a sigrok or Vivado archive. Vivado's VCD omits the last samples if nothing changes in
    /// them, so its CSV is preferred, provided that the CSV states its radixes.
    fn of_archive(
        mut file: File,
        options: &ReadOptions,
    ) -> Result<(Format, Vec<Signal>), ReadError> {
        if let Some(reader) = Traces::of_archive(&mut file, options)? {
            return Format::of_instrument(reader);
        }
        let mut members = archive::waveforms(file)?.into_iter().map(|(name, file)| {
            let opened = Format::of_stream(Input::file(file)?, false, options);
            opened.map_err(|error| ReadError::Unusable(format!("{name} in the archive: {error}")))
        });
        match members.next().ok_or_else(archive::no_waveform)? {
            Ok((Format::Table(table), signals)) if !table.has_guessed => {
                Ok((Format::Table(table), signals))
            }
            first => members.find(Result::is_ok).unwrap_or(first),
        }
    }
}
