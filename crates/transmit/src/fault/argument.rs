//! Parses the text after the `=` of a fault. Each kind of argument has a default, which is used if
//! there is no text.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use lvdssim_link::{Channels, Color, Link, Picoseconds};

use super::plan::LaneId;

#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    pub text: Option<&'a str>,
    pub link: &'a Link,
    /// An example of the fault with a valid argument, for error messages.
    pub example: &'a str,
}

impl<'a> Argument<'a> {
    fn expected(&self, what: impl Display) -> String {
        format!("give {what}, as in {}", self.example)
    }

    /// The parts before and after the first `separator`.
    fn split(&self, separator: char) -> (Self, Self) {
        let with = |text: Option<&'a str>| Argument { text: text.map(str::trim), ..*self };
        match self.text.and_then(|text| text.split_once(separator)) {
            Some((before, after)) => (with(Some(before)), with(Some(after))),
            None => (*self, with(None)),
        }
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self) -> Result<Option<T>, String> {
        self.text.map(|text| text.parse().map_err(|error: T::Err| error.to_string())).transpose()
    }

    pub fn within(&self, range: RangeInclusive<i64>, default: i64) -> Result<i64, String> {
        let number = self.text.map_or(Some(default), |text| text.parse().ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            self.expected(format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// A signed number other than 0, with a magnitude of at most `max`. The default is 1.
    pub fn nonzero(&self, max: i64) -> Result<i64, String> {
        match self.within(-max..=max, 1)? {
            0 => Err(self.expected("a number other than 0")),
            number => Ok(number),
        }
    }

    /// A number with an optional `unit`, which is in lower case.
    pub fn real(&self, unit: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, String> {
        let parse = |text: &str| {
            let text = text.to_ascii_lowercase();
            let number = text.strip_suffix(unit).unwrap_or(&text).trim().parse().ok();
            number.filter(|number| range.contains(number)).ok_or_else(|| {
                self.expected(format!("a number from {} to {}", range.start(), range.end()))
            })
        };
        self.text.map(parse).transpose()
    }

    /// A signed time in `ps` or `ns`, with a magnitude of at most `max` picoseconds.
    pub fn picoseconds(&self, max: f64) -> Result<Option<i64>, String> {
        let Some(text) = self.text else { return Ok(None) };
        let starts_number = |c: char| c.is_ascii_digit() || c == '.';
        let (sign, magnitude) = match text.strip_prefix('-') {
            Some(magnitude) if magnitude.starts_with(starts_number) => (-1, magnitude),
            _ => (1, text),
        };
        match magnitude.parse() {
            Ok(Picoseconds(time)) if time as f64 <= max.round() => Ok(Some(sign * time as i64)),
            _ => Err(self.expected(format!(
                "a lane and a time in ps or ns, of at most {:.0} ns",
                max / 1000.0
            ))),
        }
    }

    /// The value of one of the words in `choices`. The default is the first.
    pub fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, String> {
        let chosen = |name: &str| self.text.is_none_or(|text| text.eq_ignore_ascii_case(name));
        choices.iter().find(|(name, _)| chosen(name)).map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            self.expected(format!("one of {}", names.join(", ")))
        })
    }

    fn channel(&self) -> Result<usize, String> {
        let channel = self.one_of(&[("odd", 0), ("even", 1)])?;
        if channel == 1 && self.link.channels() == Channels::One {
            return Err("the link has one channel, so there is no even one".into());
        }
        Ok(channel)
    }

    /// The channel `odd` or `even`. The default is all channels.
    pub fn channels(&self) -> Result<Range<usize>, String> {
        match self.text {
            Some(_) => self.channel().map(|channel| channel..channel + 1),
            None => Ok(0..self.link.channels().count()),
        }
    }

    /// Parses `[odd:|even:]LANE`. Returns the lane, and the argument after a further colon.
    fn lane_on(&self, channel: usize, default: i64) -> Result<(LaneId, Self), String> {
        let (channel, rest) = match self.split(':') {
            (name, rest) if name.text.is_some_and(|n| n.starts_with(char::is_alphabetic)) => {
                (name.channel()?, rest)
            }
            _ => (channel, *self),
        };
        let (lane, rest) = rest.split(':');
        let last = self.link.mapping().lanes() as i64 - 1;
        let lane = (lane.within(0..=last, default))
            .map_err(|_| self.expected(format!("a lane from 0 to {last}")))?;
        Ok(((channel, lane as usize), rest))
    }

    fn lane_only(&self, channel: usize, default: i64) -> Result<LaneId, String> {
        match self.lane_on(channel, default)? {
            (lane, Argument { text: None, .. }) => Ok(lane),
            _ => Err(self.expected("a lane and nothing after it")),
        }
    }

    /// A lane, by default lane 1 of the first channel.
    pub fn lane(&self) -> Result<LaneId, String> {
        self.lane_only(0, 1)
    }

    pub fn lane_and_rest(&self) -> Result<(LaneId, Self), String> {
        self.lane_on(0, 1)
    }

    /// Two lanes. The second lane is on the same channel as the first, unless its channel is given.
    pub fn two_lanes(&self) -> Result<[LaneId; 2], String> {
        let (first, second) = self.split(',');
        let a @ (channel, _) = first.lane_only(0, 0)?;
        let b = second.lane_only(channel, 1)?;
        if a == b || first.text.is_some() != second.text.is_some() {
            return Err(self.expected("two different lanes"));
        }
        Ok([a, b])
    }

    /// A shift `X` or `X,Y`, in pixels to the right and lines down. The default is one pixel to the
    /// right.
    pub fn offset(&self) -> Result<(i32, i32), String> {
        let (x, y) = self.split(',');
        let (width, height) = self.link.mode().size();
        let (width, height) = (i64::from(width), i64::from(height));
        match (x.within(-width..=width, 1)?, y.within(-height..=height, 0)?) {
            (0, 0) => Err(self.expected("a shift other than 0")),
            (x, y) => Ok((x as i32, y as i32)),
        }
    }

    /// A bit as datasheets name it. By default it is `G3`.
    pub fn color_bit(&self) -> Result<(Color, u8), String> {
        let text = self.text.unwrap_or("G3");
        let depth = self.link.mapping().depth();
        let mut bits = Color::ALL.into_iter().flat_map(|c| (0..depth).map(move |bit| (c, bit)));
        bits.find(|(color, bit)| text.eq_ignore_ascii_case(&format!("{}{bit}", color.letter())))
            .ok_or_else(|| self.expected(format!("a color bit from R0 to B{}", depth - 1)))
    }
}
