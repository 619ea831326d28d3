//! Finds the signals of each link in a capture: the main link, its earlier stages, and other
//! candidates.

use lvdssim_wave::Wave;

use super::de;
use super::direction::Certainty;
use super::four_channels::FurtherChannels;
use super::nearest::NoLink;
use super::other::{MatchBasis, Other};
use super::probed::StreamStart;
use super::search::{self, OtherSignals};
use super::stages::{self, FirstLines, FoundStages};
use crate::assumption::Assumption;
use crate::capture::{Capture, Format};
use crate::error::Error;
use crate::eye::front::{Electrical, Front};
use crate::names::{self, Word};
use crate::options::{Expected, Options, lend};
use crate::pins::{Order, Pins, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;
use crate::tap::{Direction, Tap};

/// The links and stages that were found in a capture.
pub(crate) struct Located {
    /// The link that the verdict is about.
    pub main: LinkSignals,
    /// Other signals that may be a link.
    pub others: Vec<(Other, LinkSignals)>,
    /// The stages of the design before the main link, in the order in which a picture passes
    /// through them.
    pub stages: Vec<LinkSignals>,
    /// The width and height of the frames in pixels, if there are stages and the start of the
    /// capture shows the size.
    pub size: Option<(u32, u32)>,
    front: Option<Front>,
}

impl Located {
    /// Finds the link of `capture`, or the reason why there is none. `expect` helps to identify the
    /// color buses.
    ///
    /// On a probe's stream this may fail with `WouldBlock`. Call it again with the same `start` to
    /// continue.
    pub fn find(
        capture: &mut Capture,
        options: &Options,
        expect: Option<Expected>,
        start: &mut StreamStart,
    ) -> Result<Result<Located, NoLink>, Error> {
        match &mut capture.0 {
            Format::Wave(wave) => Located::in_wave(wave, options, expect, start),
            Format::Words(file) => {
                Ok(Ok(Located::new(LinkSignals::new(None, file.lanes, options))))
            }
        }
    }

    /// Like [`Located::find`], for a caller that needs pixels. A DE without color buses is
    /// rejected.
    pub fn with_colors(
        capture: &mut Capture,
        options: &Options,
        expect: Option<Expected>,
        start: &mut StreamStart,
    ) -> Result<Result<Located, NoLink>, Error> {
        let found = Located::find(capture, options, expect, start)?;
        let bus = found.as_ref().ok().and_then(|located| located.main.pixel_bus());
        Ok(match bus.filter(|bus| bus.rgb.is_empty()) {
            Some(bus) => Err(NoLink::without_colors(&bus.de, options.syntax)),
            None => found,
        })
    }

    fn new(main: LinkSignals) -> Located {
        Located { main, others: Vec::new(), stages: Vec::new(), size: None, front: None }
    }

    pub(super) fn in_wave(
        wave: &mut Wave,
        options: &Options,
        mut expect: Option<Expected>,
        start: &mut StreamStart,
    ) -> Result<Result<Located, NoLink>, Error> {
        let (found, front) = search::outermost(wave, options, lend(&mut expect), start)?;
        let (pins, OtherSignals { others, further_channels }) = match (found, &front) {
            (Ok(found), _) => found,
            (Err(why), None) => return Ok(Err(why)),
            (Err(why), Some(front)) => {
                return Ok(Err(why.with_electrical(front.judge(wave, None)?, options.syntax)));
            }
        };
        let mut located = Located { front, ..Located::new(signals(wave, pins, options)?) };
        if let Some(further) = further_channels
            && let Some(rejection) = located.reject_half_link(wave, further, options)?
        {
            return Ok(Err(rejection));
        }
        for other in others {
            located.add_other(wave, other, options)?;
        }
        let stages = stages::find(wave, &located.main, options, expect)?;
        located.add_stages(wave, stages, options)?;
        located.drop_bridge_input(wave, options)?;

        if let Some(pins) = &mut located.main.pins
            && options.direction == Some(Direction::Receive)
        {
            match (pins.tap, options.tap) {
                (Tap::Pixels, _) => pins.direction = Direction::Receive,
                (_, None) => return Ok(Err(NoLink::without_output(pins, options.syntax))),
                _ => {}
            }
        }
        located.pack_others();
        Ok(Ok(located))
    }

    /// Rejects the main link if it is half of a link of four channels. If its lines have the wanted
    /// width, the main link is accepted as complete.
    fn reject_half_link(
        &mut self,
        wave: &mut Wave,
        further: FurtherChannels,
        options: &Options,
    ) -> Result<Option<NoLink>, Error> {
        let width = FirstLines::of(wave, &self.main, options)?.timing.h_active;
        let wanted = options.wanted_size().map(|(width, _)| u64::from(width));
        let Some(pins) = &mut self.main.pins else { return Ok(None) };
        if wanted.is_some() && width == wanted {
            Ok(None)
        } else if further.are_copies && wanted.is_none_or(|wanted| width != Some(wanted / 2)) {
            pins.repeated_at = wanted.is_none().then_some(further.paths);
            Ok(None)
        } else {
            Ok(Some(NoLink::four_channels(pins, further.paths, width, options.syntax)))
        }
    }

    fn add_other(&mut self, wave: &mut Wave, other: Other, options: &Options) -> Result<(), Error> {
        let link = signals(wave, other.pins.clone(), options)?;
        self.others.push((other, link));
        Ok(())
    }

    fn add_stages(
        &mut self,
        wave: &mut Wave,
        found: FoundStages,
        options: &Options,
    ) -> Result<(), Error> {
        self.size = found.size;
        match found.follower {
            Some((output, Certainty::Unclear)) => {
                self.add_other(wave, other_end(output), options)?
            }
            Some((output, certainty)) => return self.receive(wave, output, certainty, options),
            None => {}
        }
        for pins in found.earlier {
            self.stages.push(signals(wave, pins, options)?);
        }
        Ok(())
    }

    /// Makes a receiver's `output` the main link. Unless the direction is certain, the input is
    /// judged too, so that a wrong guess cannot hide a fault.
    fn receive(
        &mut self,
        wave: &mut Wave,
        mut output: Pins,
        certainty: Certainty,
        options: &Options,
    ) -> Result<(), Error> {
        if options.direction.is_some() {
            self.others.clear();
        } else if let Some(onward) = self.take_onward_link(wave, options)? {
            let input = std::mem::replace(&mut self.main, onward);
            output.later.clear();
            self.stages = vec![input, signals(wave, output, options)?];
            return Ok(());
        } else {
            let is_reported =
                |pins: &Pins| output.later.iter().any(|stage| stage.paths[0] == pins.place());
            self.others.retain(|(other, _)| !is_reported(&other.pins));
            let place = output.place();
            let note = format!(
                "the design is treated as a receiver whose output is {place}; state the direction \
                 with {}",
                options.syntax.option("direction")
            );
            output.assume(
                Assumption::new(Assumption::DIRECTION, "order of the stages", "direction"),
                note,
            );
        }
        if output.tap == Tap::Pixels {
            output.direction = Direction::Receive;
        }
        let input = std::mem::replace(&mut self.main, signals(wave, output, options)?);
        if let (Some(pins), Certainty::Likely) = (&input.pins, certainty) {
            self.others.push((other_end(pins.clone()), input.clone()));
        }
        self.stages = vec![input];
        Ok(())
    }

    /// If the receiver is a bridge, removes its output link from `others` and returns that link.
    /// Other links that have lines are dropped, because they are copies of the input.
    fn take_onward_link(
        &mut self,
        wave: &mut Wave,
        options: &Options,
    ) -> Result<Option<LinkSignals>, Error> {
        let others = std::mem::take(&mut self.others);

        let is_link = |(other, _): &(Other, _)| other.pins.tap == Tap::Pins && !other.is_spare;
        for (other, link) in others.into_iter().filter(is_link) {
            let name = other.pins.name();
            let is_output = names::says(name, &[Word::Tx, Word::Output]);
            match FirstLines::of(wave, &link, options)?
                .start_after(&FirstLines::of(wave, &self.main, options)?)
            {
                Some(false) => {}
                // A receiver may have an unused input.
                None if names::says_input(name) && !is_output => {}
                None if !is_output => self.others.push((other, link)),
                _ => return Ok(Some(link)),
            }
        }
        Ok(None)
    }

    /// If two links are named as an input and an output, and the output starts later, the design is
    /// a bridge and only the output is judged. If the output does not start later, the two links
    /// are the ends of a cable, and both are judged.
    fn drop_bridge_input(&mut self, wave: &mut Wave, options: &Options) -> Result<(), Error> {
        let Some(main) = self.main.pins.as_ref().filter(|pins| pins.tap == Tap::Pins) else {
            return Ok(());
        };
        let is_other_side = |(other, _): &(Other, _)| {
            other.pins.tap == Tap::Pins
                && names::are_input_and_output(other.pins.name(), main.name())
        };
        let Some(index) = self.others.iter().position(is_other_side) else { return Ok(()) };
        let (_, other) = &self.others[index];
        let (mut input, mut output) = (other, &self.main);
        if names::says_input(main.name()) {
            std::mem::swap(&mut input, &mut output);
        }
        let input_lines = FirstLines::of(wave, input, options)?;
        if FirstLines::of(wave, output, options)?.start_after(&input_lines) == Some(true) {
            self.main = output.clone();
            self.others.remove(index);
        }
        Ok(())
    }

    /// Gives the other pixel buses the packing of the main bus, so that their words can be
    /// compared.
    pub fn pack_others(&mut self) {
        if let Some(bus) = self.main.pixel_bus() {
            for (_, link) in &mut self.others {
                link.pack_as(bus.packing.mapping, bus.packing.channels);
            }
        }
    }

    /// The electrical measurements of the main link. They are empty unless the capture is analog.
    pub fn electrical(&self, capture: &mut Capture) -> Result<Electrical, Error> {
        match (&self.front, capture.wave(), &self.main.pins) {
            (Some(front), Some(wave), Some(pins)) => front.judge(wave, Some(pins)),
            _ => Ok(Electrical::default()),
        }
    }
}

fn other_end(pins: Pins) -> Other {
    Other { pins, basis: MatchBasis::OtherEnd, is_spare: false }
}

/// Makes a link of `pins`. If the names do not fully give the order of the lanes, the lanes are
/// ordered by the position of DE.
fn signals(wave: &mut Wave, pins: Pins, options: &Options) -> Result<LinkSignals, Error> {
    // The buffer of an analyzer or an oscilloscope seldom holds a frame.
    let is_buffer =
        wave.analyzer().is_some() || wave.is_instrument() || pins.time != Timebase::True;
    let mut link = LinkSignals::of_pins(pins, options);
    link.may_be_partial |= is_buffer;
    if link.order() < Order::Full && link.pixel_bus().is_none() {
        let found = de::find(&mut Source::of_wave(wave), &link, options.wanted_mode())?;
        if let Some(wiring) = found.location.wiring {
            link.pins = link.pins.map(|pins| wiring.arrange(&pins));
        }
    }
    Ok(link)
}

/// Notes for the user about the file, and about the guesses that were made to find `link`.
pub(crate) fn notes(capture: &mut Capture, link: &LinkSignals) -> Vec<String> {
    let of_file = capture.wave().map(|wave| wave.notes_with_advice()).unwrap_or_default();
    let of_search = link.pins.iter().flat_map(|pins| pins.guesses.iter().cloned());
    of_file.into_iter().chain(of_search).collect()
}
