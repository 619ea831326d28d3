//! A block of a VCD's values. It is parsed with no knowledge of the blocks before it.

use super::dense::Dense;
use super::ids::{Ids, UNDECLARED};
use crate::read::Level;
use crate::read::collect::Collector;
use crate::read::digits::{binary, timestamp};
use crate::read::error::quoted;
use crate::read::time::{TOO_LATE, Timescale};

/// What parsing a block found, apart from its values.
#[derive(Default)]
pub(super) struct Outcome {
    /// The block's first time, and its offset.
    pub first_time: Option<(u64, usize)>,
    pub last_time: u64,
    /// Text to put before the next block, if this one ends within a comment or a change.
    pub unfinished: Vec<u8>,
    /// Where parsing stopped, and why.
    pub damage: Option<(usize, String)>,
}

pub(super) const BACKWARDS: &str = "time goes backwards here; were two dumps joined or mixed?";

pub(super) struct Parser<'a, C: Collector> {
    pub ids: &'a Ids,
    pub timescale: Timescale,
    pub plan: &'a C::Plan,
    pub dense: Option<Dense<'a>>,
}

impl<C: Collector> Parser<'_, C> {
    pub fn parse(&self, text: &[u8], out: &mut C) -> Outcome {
        out.clear();
        let mut outcome = Outcome::default();
        let (mut at, mut tries) = (0, 0);
        loop {
            // The dense parser works ahead, which is wasted on a dialect that it keeps refusing.
            let dense = self.dense.as_ref().filter(|_| tries < 8 + at / 2048);
            match dense.zip(out.steps()) {
                _ if outcome.first_time.is_none() => {}
                Some((dense, steps)) => {
                    (at, tries) = (dense.lines(text, at, &mut outcome.last_time, steps), tries + 1);
                }
                None => at = self.usual_lines(text, at, &mut outcome.last_time, out),
            }
            let token = next_token(text, &mut at);
            let start = at - token.len();
            if token.is_empty() {
                return outcome;
            } else if let Err(message) = self.any_token(token, text, &mut at, &mut outcome, out) {
                return Outcome { damage: Some((start, message)), ..outcome };
            }
            at += text[at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        }
    }

    /// Parses the kinds of line that are nearly all of a real dump, and returns the offset of the
    /// first that is something else. [`Parser::any_token`] would give the same for each.
    #[inline(never)]
    fn usual_lines(&self, text: &[u8], start: usize, last_time: &mut u64, out: &mut C) -> usize {
        let (mut at, mut last) = (start, *last_time);
        // As a local, the collector's state stays in registers.
        let mut local = std::mem::take(out);
        while let Some(line) = text.get(at..).and_then(<[u8]>::first_chunk::<24>) {
            if line[0] & !1 == b'0' {
                let net = self.ids.short(line[1], line[2]);
                if net != UNDECLARED && line[2] == b'\n' {
                    at += 3;
                } else if net != UNDECLARED && line[3] == b'\n' {
                    at += 4;
                } else {
                    break;
                }
                local.vector(self.plan, net, &line[..1]);
            } else if line[0] == b'#' {
                let Some((ticks, length)) = timestamp(line) else { break };
                match self.timescale.picoseconds(ticks) {
                    Some(time) if time >= last => last = time,
                    _ => break,
                }
                local.time(last);
                at += length;
            } else if line[0] == b'b' {
                let digits = &text[at + 1..][..binary(&text[at + 1..]).1];
                let end = at + 1 + digits.len();
                let Some(&[b' ', first, second, third]) = text[end..].first_chunk() else { break };
                let net = self.ids.short(first, second);
                if net == UNDECLARED || digits.is_empty() || second != b'\n' && third != b'\n' {
                    break;
                }
                local.vector(self.plan, net, digits);
                at = end + 3 + usize::from(second != b'\n');
            } else {
                break;
            }
        }
        (*out, *last_time) = (local, last);
        at
    }

    fn any_token(
        &self,
        token: &[u8],
        text: &[u8],
        at: &mut usize,
        outcome: &mut Outcome,
        out: &mut C,
    ) -> Result<(), String> {
        let net = |code: &[u8]| {
            let undeclared = || format!("no $var declares the identifier code {}", quoted(code));
            self.ids.get(code).ok_or_else(undeclared)
        };
        let not = |what: &str| format!("{} is not {what}; the file is damaged", quoted(token));
        let number = |text: &[u8]| str::from_utf8(text).ok()?.parse::<f64>().ok();
        match token {
            [b'#', ticks @ ..] => {
                let time = match str::from_utf8(ticks).ok().and_then(|ticks| ticks.parse().ok()) {
                    Some(ticks) => self.timescale.picoseconds(ticks),
                    None => self.timescale.fractional(
                        number(ticks).filter(|&ticks| ticks >= 0.0).ok_or_else(|| not("a time"))?,
                    ),
                };
                let time = time.ok_or(TOO_LATE)?;
                if time < outcome.last_time {
                    return Err(BACKWARDS.into());
                }
                outcome.first_time.get_or_insert((time, *at - token.len()));
                outcome.last_time = time;
                out.time(time);
            }
            b"$end" | b"$dumpvars" | b"$dumpall" => {}
            b"$dumpon" | b"$dumpoff" => out.switch(self.plan, token == b"$dumpoff"),
            [b'$', keyword @ ..] if keyword.first().is_some_and(u8::is_ascii_alphabetic) => {
                let mut words = std::iter::repeat_with(|| next_token(text, at));
                if words.find(|word| word.is_empty() || word.ends_with(b"$end")) == Some(&[]) {
                    outcome.unfinished = b"$comment ".into();
                }
            }
            [digit, code @ ..] if !code.is_empty() && Level::of(*digit).is_some() => {
                out.vector(self.plan, net(code)?, &[*digit]);
            }
            [kind, value @ ..] if b"bBrRsS".contains(kind) || Level::of(*kind).is_some() => {
                let code = next_token(text, at);
                // PyMTL writes Python's own prefix after the `b`.
                let value = value.strip_prefix(b"0b").unwrap_or(value);
                match kind.to_ascii_lowercase() {
                    _ if code.is_empty() => outcome.unfinished = [token, b" "].concat(),
                    b'b' if value.iter().all(|&digit| Level::of(digit).is_some()) => {
                        out.vector(self.plan, net(code)?, value);
                    }
                    b'b' => return Err(not("a binary value")),
                    b'r' => {
                        let value = number(value).ok_or_else(|| not("a real value"))?;
                        out.real(self.plan, net(code)?, value);
                    }
                    b's' => drop(net(code)?),
                    _ => out.vector(self.plan, net(code)?, &[*kind]),
                }
            }
            [b'p', ..] => {
                return Err("this is an extended VCD; dump with $dumpvars, not $dumpports".into());
            }
            _ => return Err(not("a time or a value")),
        }
        Ok(())
    }
}

/// The token at or after `at`, which moves to its end. It is empty at the end of the text.
#[inline]
fn next_token<'a>(text: &'a [u8], at: &mut usize) -> &'a [u8] {
    let rest = text[*at..].trim_ascii_start();
    let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
    *at = text.len() - rest.len() + length;
    &rest[..length]
}
