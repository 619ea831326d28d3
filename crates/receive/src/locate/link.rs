//! The link of a capture, ready to be read.

use std::borrow::Cow;

use lvdssim_link::{Channels, Mapping, Mode};

use super::nearest::NoLink;
use super::other::Other;
use super::{de, search};
use crate::capture::{Capture, Format};
use crate::error::Error;
use crate::eye::front::{Electrical, Front};
use crate::measure::wiring::Wiring;
use crate::options::{Expected, Options};
use crate::pins::Timebase;
use crate::sample::source::Source;

pub(crate) struct Link<'a> {
    pub source: Source<'a>,
    /// Where a panel looks for each lane.
    pub straight: Wiring,
    /// The mode that it should have, which helps to tell DE from color.
    mode: Option<Mode>,
    pub others: Vec<Other>,
    front: Option<Front>,
}

impl<'a> Link<'a> {
    /// The link of `capture`, or why it has none. `expect` helps to tell which buses carry color.
    pub fn of(
        capture: &'a mut Capture,
        options: &Options,
        expect: Option<Expected>,
    ) -> Result<Result<Link<'a>, NoLink>, Error> {
        let wave = match &mut capture.0 {
            Format::Words(file) => return Ok(Ok(Link::at(Source::WordFile(file), options))),
            Format::Wave(wave) => wave,
        };
        Ok(match search::outermost(wave, options, expect)? {
            (Ok((pins, others)), front) => {
                Ok(Link { others, front, ..Link::at(Source::of(wave, pins), options) })
            }
            (Err(why), None) => Err(why),
            (Err(why), Some(front)) => Err(why.with_volts(front.judge(wave, None)?)),
        })
    }

    /// What its volts show, if the capture has any.
    pub fn electrical(&self) -> Result<Electrical, Error> {
        match (&self.front, &self.source) {
            (Some(front), Source::Wave { wave, pins, .. }) => front.judge(wave, Some(pins)),
            _ => Ok(Electrical::default()),
        }
    }

    pub fn at(source: Source<'a>, options: &Options) -> Link<'a> {
        let straight =
            Wiring::straight(source.planes(), options.wants_mirror(), options.wants_de_low());
        Link { source, straight, mode: options.wanted_mode(), others: Vec::new(), front: None }
    }

    /// What `options` ask of this link. A pixel bus has the mapping and the channels that it is
    /// packed into, whatever the panel's are.
    pub fn options<'b>(&self, options: &'b Options) -> Cow<'b, Options> {
        let Some(bus) = self.source.pixel_bus() else {
            return Cow::Borrowed(options);
        };
        Cow::Owned(Options {
            mapping: Some(bus.packing.mapping),
            channels: Some(bus.packing.channels),
            ..options.clone()
        })
    }

    /// Whether its whole lines are judged and decoded if it has no complete frame.
    pub fn takes_fragments(&self, options: &Options) -> bool {
        options.partial
            || self.source.is_buffer()
            || self.source.pins().is_some_and(|pins| pins.time != Timebase::True)
    }

    /// Packs a pixel bus as another link is, to be compared with that.
    pub fn pack_as(&mut self, mapping: Mapping, channels: Channels) {
        if let Source::Wave { pins, .. } = &mut self.source
            && let Some(bus) = &mut pins.pixels
        {
            (bus.packing.mapping, bus.packing.channels) = (mapping, channels);
            self.straight =
                Wiring::straight(pins.planes(), mapping.is_mirrored(), self.straight.de_low[0]);
        }
    }

    /// Takes the other pixel of a clock for the first, if `is_wanted`.
    pub fn exchange_pixels(&mut self, is_wanted: bool) {
        if let Source::Wave { pins, .. } = &mut self.source
            && let Some(bus) = pins.pixels.as_mut().filter(|_| is_wanted)
        {
            bus.rgb.rotate_left(3);
        }
    }

    /// The same link for a while, without the others.
    pub fn borrowed(&mut self) -> Link<'_> {
        Link {
            source: self.source.borrowed(),
            straight: self.straight.clone(),
            mode: self.mode,
            others: Vec::new(),
            front: None,
        }
    }

    /// Looks for DE everywhere. Where the names give the lanes no order, it takes them in the one
    /// that DE shows, and returns whether that is another.
    pub fn find_de(&mut self) -> Result<(de::Found, bool), Error> {
        let (found, is_whole) =
            (de::find(&mut self.source, &self.straight, self.mode)?, self.source.is_whole());
        match (&mut self.source, &found.sight.lock) {
            (Source::Wave { pins, .. }, Some(lock))
                if is_whole && lock.homes != self.straight.homes =>
            {
                **pins = lock.arrange(pins);
                Ok((de::find(&mut self.source, &self.straight, self.mode)?, true))
            }
            _ => Ok((found, false)),
        }
    }
}
