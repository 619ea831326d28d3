//! A VCD's declarations, up to `$enddefinitions`.

use std::io::{BufRead, BufReader, Read};

use super::ids::Ids;
use crate::read::error::quoted;
use crate::read::signal::Declarations;
use crate::read::text::decoded;
use crate::read::time::Timescale;
use crate::read::{Kind, Net, ReadError, Signal, limits};

pub(super) struct Header {
    pub ids: Ids,
    pub timescale: Option<Timescale>,
    pub metadata: Metadata,
    /// The number of bytes before the first value.
    pub bytes: u64,
    /// The line on which the header ends.
    pub line: u64,
}

/// Information in a header about the program that wrote the file.
#[derive(Default)]
pub(in crate::read) struct Metadata {
    pub date: String,
    pub version: String,
    /// True if a timestamp comes before any declaration.
    pub opens_with_time: bool,
    /// True if the first identifier code is `0`. Simulators start with a punctuation character.
    pub counts_from_zero: bool,
    /// The signals that GHDL reports it cannot dump.
    pub left_out: Vec<String>,
}

/// The maximum number of words that are kept from a section of free text.
const FREE_TEXT_WORDS: usize = 16;
/// The maximum length of [`Metadata::left_out`].
const MAX_LEFT_OUT: usize = 64;

pub(super) fn read(input: impl Read) -> Result<(Header, Vec<Signal>), ReadError> {
    let mut tokens = Tokens::new(input)?;
    let mut ids = Ids::new();
    let mut timescale = None;
    let mut declarations = Declarations::default();
    let mut metadata = Metadata::default();
    loop {
        if !tokens.next()? {
            return Err(tokens.error(CUT_OFF.into()));
        }
        let keyword = tokens.token.to_ascii_lowercase();
        let line = tokens.line;
        let at = |message: String| ReadError::At { line, message };
        match &keyword[..] {
            b"$scope" => {
                let words = tokens.section()?;
                declarations.enter(&text(words.get(1..).unwrap_or_default())).map_err(at)?;
            }
            b"$upscope" => tokens.skip_section().map(|()| declarations.leave())?,
            b"$var" => {
                let words = tokens.section()?;
                metadata.counts_from_zero |= declarations.signals.is_empty()
                    && words.get(2).is_some_and(|code| code == b"0");
                declare(&words, &mut ids, &mut declarations).map_err(at)?;
            }
            b"$timescale" => {
                let stated = text(&tokens.section()?);
                timescale = Some(Timescale::parse(&stated).ok_or_else(|| {
                    at(format!("{} is not a timescale such as 1ps", quoted(stated.as_bytes())))
                })?);
            }
            b"$enddefinitions" => break,
            // Some writers omit `$enddefinitions`.
            b"$dumpvars" | [b'#', b'0'..=b'9', ..] if !declarations.signals.is_empty() => {
                tokens.bytes -= tokens.token.len() as u64;
                break;
            }
            b"#0" => metadata.opens_with_time = true,
            b"$end" | b"$dumpon" => {}
            b"$date" => metadata.date = tokens.free_text()?,
            b"$version" => metadata.version = tokens.free_text()?,
            b"$comment" => {
                let free_text = tokens.free_text()?;
                if let Some(name) = free_text.strip_suffix(" is not handled")
                    && metadata.left_out.len() < MAX_LEFT_OUT
                {
                    metadata.left_out.push(declarations.path_of(name));
                }
            }
            [b'$', ..] => tokens.skip_section()?,
            _ => {
                let token = quoted(&tokens.token);
                return Err(at(format!("expected a declaration such as $var, not {token}")));
            }
        }
    }
    Ok((
        Header { ids, timescale, metadata, bytes: tokens.bytes, line: tokens.line },
        declarations.signals,
    ))
}

const CUT_OFF: &str = "the file ends before $enddefinitions, so it has no values; let the \
    simulation run longer, and end it with $finish";

fn declare(
    words: &[Vec<u8>],
    ids: &mut Ids,
    declarations: &mut Declarations,
) -> Result<(), String> {
    let [kind, width, code, reference @ ..] = words else {
        return Err("a $var needs a type, a width, an identifier code and a name".into());
    };
    let kind = match &kind.to_ascii_lowercase()[..] {
        b"real" | b"realtime" | b"shortreal" | b"real_parameter" => Kind::Real,
        b"string" | b"event" | b"port" => Kind::Other,
        _ => Kind::Bits,
    };
    let width = match str::from_utf8(width).ok().and_then(|width| width.parse().ok()) {
        Some(width) => width,
        None if kind == Kind::Other => 1,
        None => return Err(format!("{} is not the width of a signal", quoted(width))),
    };
    declarations.declare(&text(reference), width, kind, Net(ids.declare(code)))
}

fn text(words: &[Vec<u8>]) -> String {
    decoded(&words.join(&b' '))
}

/// The number of nonblank lines before the first declaration in `start`, or 0 if there is no
/// declaration. `sigrok-cli` writes such a line when it converts a capture, and people add titles.
fn title_lines(start: &[u8]) -> usize {
    let openings = ["$date", "$version", "$timescale", "$comment", "$scope", "$var", "#0 $"];
    let lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    for (count, line) in lines.filter(|line| !line.is_empty()).enumerate() {
        if openings.iter().any(|opening| line.starts_with(opening.as_bytes())) {
            return count;
        } else if line.starts_with(b"$") || line == b"#0" || line.ends_with(b"$end") {
            // This is part of a VCD, and must not be skipped as a title.
            break;
        }
    }
    0
}

struct Tokens<R> {
    input: BufReader<R>,
    token: Vec<u8>,
    bytes: u64,
    line: u64,
}

impl<R: Read> Tokens<R> {
    /// Starts at the first `$`, after any byte-order mark and title.
    fn new(input: R) -> Result<Tokens<R>, ReadError> {
        let input = BufReader::with_capacity(1 << 16, input);
        let mut tokens = Tokens { input, token: Vec::new(), bytes: 0, line: 1 };
        let mark = *b"\xef\xbb\xbf";
        tokens.skip(|byte| byte.is_ascii_whitespace() || mark.contains(&byte))?;
        for _ in 0..title_lines(tokens.input.fill_buf()?) {
            tokens.skip(|byte| byte != b'\n')?;
            tokens.skip(|byte| byte.is_ascii_whitespace())?;
        }
        Err(ReadError::NotAWaveform(match tokens.input.fill_buf()? {
            [b'$', 0, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                "the file is UTF-16, as PowerShell's > writes it; save it as UTF-8"
            }
            [b'$', ..] | [b'#', b'0', b' ' | b'\t' | b'\r' | b'\n', ..] => return Ok(tokens),
            [] => "the file is empty; did the simulation run, and call $dumpvars?",
            [b'G', b'H', b'D', b'L', ..] => {
                "this is a GHW file; dump with --vcd= or --fst= instead"
            }
            _ => {
                "this is not a VCD, gzipped VCD or FST file, and not a CSV, .trc, SPICE raw or \
                 .sr file with samples from an analyzer or an oscilloscope; dump or export one of \
                 these formats"
            }
        }))
    }

    fn error(&self, message: String) -> ReadError {
        ReadError::At { line: self.line, message }
    }

    fn skip(&mut self, skipped: impl Fn(u8) -> bool) -> Result<(), ReadError> {
        self.advance(skipped, false)
    }

    fn advance(&mut self, wanted: impl Fn(u8) -> bool, keep: bool) -> Result<(), ReadError> {
        loop {
            let buffer = self.input.fill_buf()?;
            let count = buffer.iter().position(|&byte| !wanted(byte)).unwrap_or(buffer.len());
            let done = count < buffer.len() || buffer.is_empty();
            if keep {
                self.token.extend_from_slice(&buffer[..count]);
            } else {
                self.line += buffer[..count].iter().filter(|&&byte| byte == b'\n').count() as u64;
            }
            self.input.consume(count);
            self.bytes += count as u64;
            if self.token.len() > limits::TOKEN {
                return Err(self.error(limits::token_too_long()));
            } else if self.bytes > limits::HEADER {
                let limit = limits::HEADER >> 20;
                return Err(
                    self.error(format!("the declarations are past the limit of {limit} MiB"))
                );
            } else if done {
                return Ok(());
            }
        }
    }

    /// Reads a token, or returns false at the end of the file.
    fn next(&mut self) -> Result<bool, ReadError> {
        self.token.clear();
        self.skip(|byte| byte.is_ascii_whitespace())?;
        self.advance(|byte| !byte.is_ascii_whitespace(), true)?;
        Ok(!self.token.is_empty())
    }

    /// Reads a token, or returns false at `$end`.
    fn next_in_section(&mut self) -> Result<bool, ReadError> {
        if !self.next()? {
            return Err(self.error(CUT_OFF.into()));
        }
        Ok(!self.token.eq_ignore_ascii_case(b"$end"))
    }

    fn skip_section(&mut self) -> Result<(), ReadError> {
        while self.next_in_section()? && !self.token.ends_with(b"$end") {}
        Ok(())
    }

    /// Reads a section of free text, and returns its first words.
    fn free_text(&mut self) -> Result<String, ReadError> {
        let mut words = Vec::new();
        while self.next_in_section()? {
            let last = self.token.strip_suffix(b"$end");
            if words.len() < FREE_TEXT_WORDS {
                words.push(last.unwrap_or(&self.token).to_vec());
            }
            if last.is_some() {
                break;
            }
        }
        Ok(text(&words))
    }

    fn section(&mut self) -> Result<Vec<Vec<u8>>, ReadError> {
        let mut words = Vec::new();
        let line = self.line;
        while self.next_in_section()? {
            let keywords: [&[u8]; 4] = [b"$var", b"$scope", b"$upscope", b"$enddefinitions"];
            if words.len() > 64 || words.len() != 2 && keywords.contains(&&self.token[..]) {
                return Err(ReadError::At { line, message: "this declaration has no $end".into() });
            }
            words.push(std::mem::take(&mut self.token));
        }
        Ok(words)
    }
}
