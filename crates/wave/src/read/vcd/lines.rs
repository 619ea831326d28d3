//! The fast path that parses one line at a time. It handles the kinds of line that make up nearly
//! all of a real dump.

use super::ids::{Ids, UNDECLARED};
use crate::read::Level;
use crate::read::collect::Collector;
use crate::read::digits::{TIME_LINE_BYTES, TimeParser, binary};
use crate::read::time::Timescale;

pub(super) struct Lines<'a, C: Collector> {
    pub ids: &'a Ids,
    pub timescale: Timescale,
    pub plan: &'a C::Plan,
}

impl<C: Collector> Lines<'_, C> {
    /// Parses lines from offset `start` on. Returns the offset of the first line that this path
    /// cannot handle.
    #[inline(never)]
    pub fn take(&self, text: &[u8], start: usize, last_time: &mut u64, out: &mut C) -> usize {
        // As locals, these and the collector's state stay in registers.
        let (mut rest, mut last, mut time_parser) =
            (&text[start..], *last_time, TimeParser::default());
        let mut local = std::mem::take(out);
        while let Some(line) = rest.first_chunk::<TIME_LINE_BYTES>() {
            if line[0] == b'#' {
                let Some((ticks, length)) = time_parser.read(line) else { break };
                match self.timescale.picoseconds(ticks) {
                    Some(time) if time >= last => last = time,
                    _ => break,
                }
                local.time(last);
                rest = &rest[length..];
            } else if let Some(after) = self.value(rest, &mut local) {
                rest = after;
            } else {
                break;
            }
        }
        (*out, *last_time) = (local, last);
        text.len() - rest.len()
    }

    /// Parses the value line that `text` starts with, and returns the text after it. `None` if the
    /// line is not of a usual kind.
    #[inline(always)]
    pub fn value<'t>(&self, text: &'t [u8], out: &mut C) -> Option<&'t [u8]> {
        let (first, rest) = text.split_first()?;
        if first & !1 == b'0' {
            let (net, after) = self.code(rest)?;
            out.binary(self.plan, net, u64::from(first & 1), &text[..1]);
            Some(after)
        } else if *first == b'b' {
            let (value, count) = binary(rest);
            let (digits @ [_, ..], [b' ', code @ ..]) = rest.split_at_checked(count)? else {
                return None;
            };
            let (net, after) = self.code(code)?;
            out.binary(self.plan, net, value, digits);
            Some(after)
        } else {
            let (net, after) = Level::of(*first).and(self.code(rest))?;
            out.vector(self.plan, net, &text[..1]);
            Some(after)
        }
    }

    /// Parses a short identifier code and a line end. Returns the code's net, and the text after
    /// the line.
    #[inline(always)]
    fn code<'t>(&self, text: &'t [u8]) -> Option<(u32, &'t [u8])> {
        let &[first, second, third] = text.first_chunk()?;
        let net = Some(self.ids.short(first, second)).filter(|&net| net != UNDECLARED)?;
        match (second, third) {
            (b'\n', _) => Some((net, &text[2..])),
            (_, b'\n') => Some((net, &text[3..])),
            _ => None,
        }
    }
}
