//! The screen of a comparison: it sends a capture on in pieces.

use std::ops::ControlFlow;
use std::sync::mpsc::SyncSender;

use lvdssim_link::{Hertz, MAX_LANES, Mapping, Picture};

use crate::locate::reading::Chooser;
use crate::measure::frame::Frame;
use crate::measure::meter::Screen;
use crate::measure::pitch::Pitch;
use crate::measure::pixels::Reading;
use crate::measure::wiring::{HS, Wiring};
use crate::pins::Order;
use crate::sample::tape::Tape;

/// The words of a piece, which fit a core's cache.
const PIECE: u64 = 1 << 15;

pub(super) enum Message {
    /// At the first complete frame after each start-up.
    Opening(Box<Opening>),
    /// Before the words of each frame, its blanking included.
    Frame(Landmark),
    Words(Tape),
}

pub(super) struct Opening {
    pub wiring: Wiring,
    pub mapping: Mapping,
    pub order: Order,
    /// For each lane, the slots that the capture has.
    pub present: [u8; MAX_LANES],
    pub clock: Option<Hertz>,
    /// The first active word, and how many words before it are sent.
    pub start: u64,
    pub lead: u64,
    /// The words of a line, without and with blanking.
    pub active: u64,
    pub total: u64,
}

/// Where a frame is.
pub(super) struct Landmark {
    pub start: u64,
    pub end: u64,
    pub left: u64,
    pub lines: u64,
    pub complete: bool,
    pub picture: Option<Picture>,
}

pub(super) struct Sender<'a> {
    chooser: Chooser<'a>,
    present: [u8; MAX_LANES],
    /// Until nothing more is wanted.
    out: Option<SyncSender<Message>>,
    /// Whether the capture is read to its end even then.
    reads_on: bool,
    reading: Option<Reading>,
    /// The next word to send, unless the link is starting up.
    cursor: Option<u64>,
    is_first: bool,
}

impl<'a> Sender<'a> {
    pub fn new(
        chooser: Chooser<'a>,
        present: [u8; MAX_LANES],
        out: SyncSender<Message>,
        reads_on: bool,
    ) -> Sender<'a> {
        Sender {
            chooser,
            present,
            out: Some(out),
            reads_on,
            reading: None,
            cursor: None,
            is_first: false,
        }
    }

    fn send(&mut self, message: Message) -> ControlFlow<()> {
        self.out = self.out.take().filter(|out| out.send(message).is_ok());
        if self.out.is_some() || self.reads_on {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn open(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        let choose = || self.chooser.choose(tape, pitch, frame, None).reading;
        let Reading { wiring, mapping, .. } = self.reading.get_or_insert_with(choose).clone();
        let total = pitch.total.unwrap_or(pitch.active + 1);
        let cursor = *self.cursor.insert(settled(tape, &wiring, frame, total));
        self.send(Message::Opening(Box::new(Opening {
            wiring,
            mapping,
            order: self.chooser.order,
            present: self.present,
            clock: frame.clock(tape),
            start: frame.start(),
            lead: frame.start() - cursor,
            active: pitch.active,
            total,
        })))
    }
}

impl Screen for Sender<'_> {
    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        self.is_first = frame.number() == Some(0);
        if !frame.is_judged() || self.out.is_none() {
            return ControlFlow::Continue(());
        } else if self.cursor.is_none() {
            self.open(tape, pitch, frame)?;
        }
        let reading = self.reading.as_ref().filter(|_| self.chooser.options.pictures);
        let picture = reading.map(|reading| reading.picture(tape, frame));
        self.release(tape, frame.top())?;
        self.send(Message::Frame(Landmark {
            start: frame.start(),
            end: frame.end(),
            left: frame.left(),
            lines: frame.lines.len() as u64,
            complete: frame.number().is_some(),
            picture,
        }))?;
        self.release(tape, frame.end())
    }

    fn has_compared(&self) -> bool {
        self.is_first
    }

    fn release(&mut self, tape: &Tape, word: u64) -> ControlFlow<()> {
        while let Some(start) = self.cursor.filter(|&start| start < word && self.out.is_some()) {
            let end = *self.cursor.insert(word.min(start + PIECE));
            self.send(Message::Words(tape.cut(start..end)))?;
        }
        ControlFlow::Continue(())
    }

    fn end(&mut self, tape: &Tape, word: u64) -> ControlFlow<()> {
        self.release(tape, word)?;
        self.cursor = None;
        ControlFlow::Continue(())
    }
}

/// The first word before `frame` that is past start-up: from there on HS has its beat.
fn settled(tape: &Tape, wiring: &Wiring, frame: &Frame, total: u64) -> u64 {
    let lead = frame.lead.max(tape.start);
    let known = tape
        .flaws(lead..frame.start())
        .iter()
        .rfind(|flaw| flaw.defects.unknown_planes() != 0)
        .map_or(lead, |flaw| flaw.words.end.min(frame.start()));
    let mut words = vec![0; (frame.start() + total - known) as usize];
    wiring.control(0).read(tape, known, &mut words);
    let differ = |(a, b): (&u8, &u8)| (a ^ b) & HS != 0;
    let Some(off_beat) = words.iter().zip(&words[total as usize..]).rposition(differ) else {
        return known;
    };
    // A reset's idle level can pass for the time between two pulses.
    let edge = words[off_beat + 1..].iter().zip(&words[off_beat + 2..]).position(differ);
    edge.map_or(frame.start(), |edge| (known + (off_beat + edge + 2) as u64).min(frame.start()))
}
