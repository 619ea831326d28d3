//! Injects faults into a link.

mod argument;
mod code;
mod plan;
mod timing;

use lvdssim_link::{Bit, Channels, Link, Mapping, SLOTS};
use lvdssim_panel::{Figure, Panel};

use self::argument::Argument;
pub use self::code::Fault;
use self::code::Kind;
pub(crate) use self::plan::Plan;
use self::plan::{EdgeFault, PictureFault, WordFault};
use crate::Error;

/// The maximum number of words or lines that a fault can add, or shift a signal by.
const MAX_WORDS: i64 = 1024;
/// The number of frames for `link-lost`: one good frame, and then enough frames without DE to be
/// longer than the blanking of any mode.
const LOST_FRAMES: u64 = 4;
/// The arguments of `color-order`, each with the source color that is sent as red, green and blue.
const COLOR_ORDERS: [(&str, [usize; 3]); 5] = [
    ("bgr", [2, 1, 0]),
    ("rbg", [0, 2, 1]),
    ("grb", [1, 0, 2]),
    ("gbr", [1, 2, 0]),
    ("brg", [2, 0, 1]),
];

impl Plan {
    pub fn new(link: &Link, panel: Option<&Panel>, faults: &[Fault]) -> Result<Plan, Error> {
        let mut plan = Plan::empty(link);
        let (link_faults, others): (Vec<_>, Vec<_>) = faults.iter().partition(|f| f.changes_link());
        link_faults.iter().try_for_each(|fault| fault.add_to(&mut plan, panel))?;
        let lanes = plan.link.channels().count() * (1 + plan.link.mapping().lanes());
        plan.edge_faults = vec![EdgeFault::default(); lanes];
        others.iter().try_for_each(|fault| fault.add_to(&mut plan, panel))?;
        Ok(plan)
    }

    fn add_fault(
        &mut self,
        kind: Kind,
        argument: &Argument<'_>,
        panel: Option<&Panel>,
    ) -> Result<(), String> {
        let link = *argument.link;
        let (numerator, denominator) = link.slot_length();
        let slot_ps = numerator as f64 / denominator as f64;
        let (_, height) = link.mode().size();

        match kind {
            Kind::NoLink => self.clock_words = [0; 2],
            Kind::Incomplete => {
                let lines = argument.within(0..=i64::from(height) - 1, i64::from(height / 2))?;
                self.last_line = Some(link.mode().vertical().active_range().start + lines as u32);
            }
            Kind::ClockShape => {
                let high = argument.real("", 1.0..=6.9)?.unwrap_or(3.5);
                self.reshape_clock(high as usize, (high.fract() * slot_ps).round() as i64);
            }
            Kind::ClockInverted => {
                for channel in argument.channels()? {
                    self.invert_clock(channel);
                }
            }
            Kind::LaneInverted => self.wiring.push(WordFault::Invert(argument.lane()?)),
            Kind::PairMismatch => self.edge_fault(argument.lane()?).unpaired = true,
            Kind::UnknownLevel => self.edge_fault(argument.lane()?).unknown = true,
            Kind::LaneStuck => {
                let (lane, level) = argument.lane_and_rest()?;
                let word = level.one_of(&[("low", 0), ("high", 0x7f), ("0", 0), ("1", 0x7f)])?;
                self.wiring.push(WordFault::Stick(lane, word));
            }
            Kind::LaneOrder => {
                let [a, b] = argument.two_lanes()?;
                self.wiring.push(WordFault::Swap(a, b));
            }
            Kind::BitOrder => self.wiring.push(WordFault::Reverse),
            Kind::BitSlip => {
                let slots = argument.nonzero(SLOTS as i64 - 1)?;
                self.delay_data_lanes(0..link.channels().count(), slots);
            }
            Kind::LaneSkew => {
                let (lane, time) = argument.lane_and_rest()?;
                let skew = time.picoseconds(slot_ps * (SLOTS as i64 * MAX_WORDS) as f64)?;
                for delay in &mut self.edge_fault(lane).delay_ps {
                    *delay += skew.unwrap_or(400);
                }
            }
            Kind::ChannelSwap => self.wiring.extend(
                (0..link.mapping().lanes()).map(|lane| WordFault::Swap((0, lane), (1, lane))),
            ),
            Kind::ChannelSkew => {
                let words = argument.nonzero(MAX_WORDS)?;
                let late = usize::from(words > 0);
                self.delay_data_lanes(late..late + 1, words.abs() * SLOTS as i64);
            }
            Kind::Mapping => {
                let mapping = argument.parsed()?.unwrap_or_else(|| other_mapping(link.mapping()));
                if mapping == link.mapping() {
                    return Err(format!("{mapping} is already the link's mapping; name another"));
                }
                self.set_link(link.mode(), mapping)?;
            }
            Kind::ColorOrder => {
                self.pictures.push(PictureFault::Order(argument.one_of(&COLOR_ORDERS)?))
            }
            Kind::ColorDepth => self.pictures.push(PictureFault::LowBits),
            Kind::SyncSwap => self.logic.push(WordFault::SwapSyncs),
            Kind::SyncPolarity => {
                let both: &[Bit] = &[Bit::Hs, Bit::Vs];
                let syncs =
                    argument.one_of(&[("both", both), ("hs", &[Bit::Hs]), ("vs", &[Bit::Vs])]);
                self.logic.extend(syncs?.iter().map(|&sync| WordFault::InvertBit(sync)));
            }
            Kind::SyncOverlap => {
                let words = argument.within(1..=link.line().active.0.into(), 1)?;
                self.logic.insert(0, WordFault::LongSync(words as usize));
            }
            Kind::SyncTiming => {
                self.set_link(timing::moved_sync(&link, argument)?, link.mapping())?
            }
            Kind::Timing(figure) => {
                self.set_link(timing::mode(&link, panel, figure, argument)?, link.mapping())?;
                // The length of a frame can be measured only when the next frame starts.
                if matches!(figure, Figure::VTotal | Figure::FrameRate) {
                    self.frames = self.frames.max(2);
                }
            }
            Kind::LineLength => self.extra_words = argument.within(1..=MAX_WORDS, 1)? as usize,
            Kind::FrameLength => {
                self.extra_lines = argument.within(1..=MAX_WORDS, 1)? as usize;
                self.frames = self.frames.max(3);
            }
            Kind::LinkLost => {
                self.is_lost = true;
                self.frames = self.frames.max(LOST_FRAMES);
            }
            Kind::PixelShift => self.pictures.push(PictureFault::Shift(argument.offset()?)),
            Kind::PixelMismatch => {
                let (color, bit) = argument.color_bit()?;
                let mask = 1 << (bit + 10 - link.mapping().depth());
                self.pictures.push(PictureFault::Clear(color, mask));
            }
        }
        Ok(())
    }
}

impl Fault {
    fn add_to(&self, plan: &mut Plan, panel: Option<&Panel>) -> Result<(), Error> {
        self.try_add(plan, panel).map_err(|why| Error::Fault { fault: self.to_string(), why })
    }

    fn try_add(&self, plan: &mut Plan, panel: Option<&Panel>) -> Result<(), String> {
        let (code, example) = self.code_and_example();
        let kind = self.kind();
        let link = plan.link;
        if example.is_none() && self.argument.is_some() {
            return Err(format!("{code} takes no argument"));
        }
        let example = format!("{code}={}", example.unwrap_or_default());
        let argument = Argument { text: self.argument.as_deref(), link: &link, example: &example };
        if matches!(kind, Kind::ChannelSwap | Kind::ChannelSkew) && link.channels() == Channels::One
        {
            return Err("this fault needs a link with two channels".into());
        }
        let clock = plan.link.clock();
        plan.add_fault(kind, &argument, panel)?;
        let fits_in_words = plan.fits_in_words() && plan.link.clock() == clock;
        if plan.first_non_word_fault.is_none() && !fits_in_words {
            plan.first_non_word_fault = Some(self.clone());
        }
        Ok(())
    }
}

/// The mapping that is most often sent by mistake.
fn other_mapping(right: Mapping) -> Mapping {
    let plain = right.with_mirror(false);
    let other = Mapping::all().find(|other| other.depth() == plain.depth() && *other != plain);
    other.unwrap_or(Mapping::VESA_24).with_mirror(right.is_mirrored())
}
