//! Parses one block of a VCD's values, without knowledge of the previous blocks.

use std::sync::OnceLock;

use super::dense::Dense;
use super::ids::Ids;
use super::instants::Instants;
use super::lines::Lines;
use crate::read::Level;
use crate::read::collect::Collector;
use crate::read::error::quoted;
use crate::read::time::{TOO_LATE, Timescale};

/// What parsing a block found, apart from its values.
#[derive(Default)]
pub(super) struct Outcome {
    /// The block's first time, and the byte offset of that timestamp.
    pub first_time: Option<(u64, usize)>,
    pub last_time: u64,
    /// Text to put before the next block, if this one ends within a comment or a change.
    pub unfinished: Vec<u8>,
    /// Where parsing stopped, and why.
    pub damage: Option<(usize, String)>,
}

pub(super) const BACKWARDS: &str = "time goes backwards here; were two dumps joined or mixed?";

/// [`Parser::any_token`] implements the whole grammar. The three fields are fast paths, which
/// handle only the usual lines and give the same result for them.
pub(super) struct Parser<'a, C: Collector> {
    lines: Lines<'a, C>,
    instants: Option<Instants<'a, C>>,
    /// Built on first use, because its table is large and a dump with few nets rarely needs it.
    dense: OnceLock<Option<Dense<'a>>>,
}

impl<'a, C: Collector> Parser<'a, C> {
    pub fn new(ids: &'a Ids, timescale: Timescale, plan: &'a C::Plan) -> Self {
        let lines = || Lines { ids, timescale, plan };
        Parser { lines: lines(), instants: Instants::new(lines()), dense: OnceLock::new() }
    }

    fn dense(&self) -> Option<&Dense<'a>> {
        let Lines { ids, timescale, plan } = self.lines;
        self.dense.get_or_init(|| Dense::new(ids, C::taps(plan)?, timescale)).as_ref()
    }

    pub fn parse(&self, text: &[u8], out: &mut C) -> Outcome {
        out.clear();
        let mut outcome = Outcome::default();
        let instants = if text.ends_with(b"\r\n") { None } else { self.instants.as_ref() };
        let dense = instants.is_none().then(|| self.dense()).flatten();
        let (mut at, mut tries) = (0, 0);
        loop {
            // The fast paths scan ahead. That work is wasted on a dialect that they often reject,
            // so the number of attempts is limited.
            let tries_fast_path = tries < 8 + at / 2048;
            let last_time = &mut outcome.last_time;
            if outcome.first_time.is_some() {
                at = match (instants, dense.zip(out.steps())) {
                    (Some(instants), _) if tries_fast_path => {
                        instants.take(text, at, last_time, out)
                    }
                    (_, Some((dense, steps))) if tries_fast_path => {
                        dense.lines(text, at, last_time, steps)
                    }
                    _ => self.lines.take(text, at, last_time, out),
                };
                tries += usize::from(tries_fast_path);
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
            self.lines.ids.get(code).ok_or_else(undeclared)
        };
        let not = |what: &str| format!("{} is not {what}; the file is damaged", quoted(token));
        let number = |text: &[u8]| str::from_utf8(text).ok()?.parse::<f64>().ok();
        match token {
            [b'#', ticks @ ..] => {
                let time = match str::from_utf8(ticks).ok().and_then(|ticks| ticks.parse().ok()) {
                    Some(ticks) => self.lines.timescale.picoseconds(ticks),
                    None => self.lines.timescale.fractional(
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
            b"$dumpon" | b"$dumpoff" => out.switch(self.lines.plan, token == b"$dumpoff"),
            [b'$', keyword @ ..] if keyword.first().is_some_and(u8::is_ascii_alphabetic) => {
                let mut words = std::iter::repeat_with(|| next_token(text, at));
                if words.find(|word| word.is_empty() || word.ends_with(b"$end")) == Some(&[]) {
                    outcome.unfinished = b"$comment ".into();
                }
            }
            [digit, code @ ..] if !code.is_empty() && Level::of(*digit).is_some() => {
                out.vector(self.lines.plan, net(code)?, &[*digit]);
            }
            [kind, value @ ..] if b"bBrRsS".contains(kind) || Level::of(*kind).is_some() => {
                let code = next_token(text, at);
                // PyMTL writes Python's own prefix after the `b`.
                let value = value.strip_prefix(b"0b").unwrap_or(value);
                match kind.to_ascii_lowercase() {
                    _ if code.is_empty() => outcome.unfinished = [token, b" "].concat(),
                    b'b' if value.iter().all(|&digit| Level::of(digit).is_some()) => {
                        out.vector(self.lines.plan, net(code)?, value);
                    }
                    b'b' => return Err(not("a binary value")),
                    b'r' => {
                        let value = number(value).ok_or_else(|| not("a real value"))?;
                        out.real(self.lines.plan, net(code)?, value);
                    }
                    b's' => drop(net(code)?),
                    _ => out.vector(self.lines.plan, net(code)?, &[*kind]),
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

/// Returns the token at or after `at`, and moves `at` to its end. The token is empty at the end of
/// the text.
#[inline]
fn next_token<'a>(text: &'a [u8], at: &mut usize) -> &'a [u8] {
    let rest = text[*at..].trim_ascii_start();
    let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
    *at = text.len() - rest.len() + length;
    &rest[..length]
}
