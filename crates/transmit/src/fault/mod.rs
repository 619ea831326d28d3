//! Getting the link wrong on purpose.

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
use self::plan::{Flaw, PictureFault, WordFault};
use crate::Error;

/// The most words by which a fault moves or adds anything.
const MAX_WORDS: i64 = 1024;
/// A good frame, and so many without DE that no mode's blanking is as long.
const LOST_FRAMES: u64 = 4;

impl Plan {
    pub fn new(link: &Link, panel: Option<&Panel>, faults: &[Fault]) -> Result<Plan, Error> {
        let mut plan = Plan::empty(link);
        let (of_link, others): (Vec<_>, Vec<_>) = faults.iter().partition(|f| f.changes_link());
        of_link.iter().try_for_each(|fault| fault.add_to(&mut plan, panel))?;
        let lanes = plan.link.channels().count() * (1 + plan.link.mapping().lanes());
        plan.flaws = vec![Flaw::default(); lanes];
        others.iter().try_for_each(|fault| fault.add_to(&mut plan, panel))?;
        Ok(plan)
    }
}

impl Fault {
    fn add_to(&self, plan: &mut Plan, panel: Option<&Panel>) -> Result<(), Error> {
        self.try_add(plan, panel).map_err(|why| Error::Fault { fault: self.to_string(), why })
    }

    fn try_add(&self, plan: &mut Plan, panel: Option<&Panel>) -> Result<(), String> {
        let ((code, example), kind, link) = (self.code_and_example(), self.kind(), plan.link);
        if example.is_none() && self.argument.is_some() {
            return Err(format!("{code} takes no argument"));
        }
        let example = format!("{code}={}", example.unwrap_or_default());
        let argument = Argument { text: self.argument.as_deref(), link: &link, example: &example };
        if matches!(kind, Kind::ChannelSwap | Kind::ChannelSkew) && link.channels() == Channels::One
        {
            return Err("the link has one channel; add --channels 2".into());
        }
        let slot_ps = link.slot_length().0 as f64 / link.slot_length().1 as f64;
        let height = link.mode().size().1;

        match kind {
            Kind::NoLink => plan.clock_words = [0; 2],
            Kind::Incomplete => {
                let lines = argument.within(0..=i64::from(height) - 1, i64::from(height / 2))?;
                plan.last_line = Some(link.mode().vertical().active_range().start + lines as u32);
            }
            Kind::ClockShape => {
                let high = argument.real("", 1.0..=6.9)?.unwrap_or(3.5);
                plan.reshape_clock(high as usize, (high.fract() * slot_ps).round() as i64);
            }
            Kind::ClockInverted => {
                argument.channels()?.for_each(|channel| plan.invert_clock(channel))
            }
            Kind::LaneInverted => plan.wiring.push(WordFault::Invert(argument.lane()?)),
            Kind::PairMismatch => plan.flaw(argument.lane()?).unpaired = true,
            Kind::UnknownLevel => plan.flaw(argument.lane()?).unknown = true,
            Kind::LaneStuck => {
                let (lane, level) = argument.lane_and_rest()?;
                let word = level.one_of(&[("low", 0), ("high", 0x7f), ("0", 0), ("1", 0x7f)])?;
                plan.wiring.push(WordFault::Stick(lane, word));
            }
            Kind::LaneOrder => {
                let [a, b] = argument.two_lanes()?;
                plan.wiring.push(WordFault::Swap(a, b));
            }
            Kind::BitOrder => plan.wiring.push(WordFault::Reverse),
            Kind::BitSlip => {
                let slots = argument.nonzero(SLOTS as i64 - 1)?;
                plan.data_lanes().for_each(|lane| plan.flaw(lane).delay_slots += slots);
            }
            Kind::LaneSkew => {
                let (lane, time) = argument.lane_and_rest()?;
                let skew = time.picoseconds(slot_ps * (SLOTS as i64 * MAX_WORDS) as f64)?;
                plan.flaw(lane).delay_ps.iter_mut().for_each(|delay| *delay += skew.unwrap_or(400));
            }
            Kind::ChannelSwap => plan.wiring.extend(
                (0..link.mapping().lanes()).map(|lane| WordFault::Swap((0, lane), (1, lane))),
            ),
            Kind::ChannelSkew => {
                let words = argument.nonzero(MAX_WORDS)?;
                for lane in plan.data_lanes().filter(|lane| lane.0 == usize::from(words > 0)) {
                    plan.flaw(lane).delay_slots += words.abs() * SLOTS as i64;
                }
            }
            Kind::Mapping => {
                let mapping = argument.parsed()?.unwrap_or_else(|| other_mapping(link.mapping()));
                if mapping == link.mapping() {
                    return Err(format!("{mapping} is the link's own mapping; name another"));
                }
                plan.set_link(link.mode(), mapping)?;
            }
            Kind::ColorOrder => plan.pictures.push(PictureFault::Order(argument.one_of(&[
                ("bgr", [2, 1, 0]),
                ("rbg", [0, 2, 1]),
                ("grb", [1, 0, 2]),
                ("gbr", [1, 2, 0]),
                ("brg", [2, 0, 1]),
            ])?)),
            Kind::ColorDepth => plan.pictures.push(PictureFault::LowBits),
            Kind::SyncSwap => plan.logic.push(WordFault::SwapSyncs),
            Kind::SyncPolarity => {
                let both: &[Bit] = &[Bit::Hs, Bit::Vs];
                let syncs =
                    argument.one_of(&[("both", both), ("hs", &[Bit::Hs]), ("vs", &[Bit::Vs])]);
                plan.logic.extend(syncs?.iter().map(|&sync| WordFault::InvertBit(sync)));
            }
            Kind::SyncOverlap => {
                let words = argument.within(1..=link.line().active.0.into(), 1)?;
                plan.logic.insert(0, WordFault::LongSync(words as usize));
            }
            Kind::SyncTiming => {
                plan.set_link(timing::moved_sync(&link, &argument)?, link.mapping())?
            }
            Kind::Timing(figure) => {
                plan.set_link(timing::mode(&link, panel, figure, &argument)?, link.mapping())?;
                // A frame's length shows only when the next one starts.
                if matches!(figure, Figure::VTotal | Figure::FrameRate) {
                    plan.frames = plan.frames.max(2);
                }
            }
            Kind::LineLength => plan.extra_words = argument.within(1..=MAX_WORDS, 1)? as usize,
            Kind::FrameLength => {
                plan.extra_lines = argument.within(1..=MAX_WORDS, 1)? as usize;
                plan.frames = plan.frames.max(3);
            }
            Kind::LinkLost => (plan.is_lost, plan.frames) = (true, plan.frames.max(LOST_FRAMES)),
            Kind::PixelShift => plan.pictures.push(PictureFault::Shift(argument.offset()?)),
            Kind::PixelMismatch => {
                let (color, bit) = argument.color_bit()?;
                let mask = 1 << (bit + 10 - link.mapping().depth());
                plan.pictures.push(PictureFault::Clear(color, mask));
            }
        }
        if plan.beyond_words.is_none() && !plan.fits_in_words() {
            plan.beyond_words = Some(self.clone());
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
