//! Splits a frame into batches of lines, and computes the words of a batch.

use std::ops::Range;

use lvdssim_link::{Link, Picture, Region, Row, Words};

use crate::Render;
use crate::pins::RASTER_BUSES;

/// Lines that are sent one after the other.
#[derive(Debug)]
pub(crate) struct Batch {
    /// The index of the batch's first word, counted from the start of the first frame.
    pub first_word: u64,
    /// Each line's number from the start of vertical sync, and the range of its words within the
    /// batch.
    pub lines: Vec<(u32, Range<usize>)>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.lines.last().map_or(0, |(_, words)| words.end)
    }

    /// The indices of the batch's words, counted from the start of the first frame.
    pub fn words(&self) -> Range<u64> {
        self.first_word..self.first_word + self.len() as u64
    }

    /// The batches of frame number `frame`, which starts at word `next_word`. `next_word` is
    /// advanced to the start of the next frame. A batch has at most `max_words` words, unless one
    /// line is longer.
    pub fn of_frame(
        render: &Render,
        frame: u64,
        next_word: &mut u64,
        max_words: usize,
    ) -> Vec<Batch> {
        let vertical = render.link().mode().vertical();
        let mut batches: Vec<Batch> = Vec::new();
        for (line, words) in render.plan.lines(frame) {
            let first_word = *next_word;
            *next_word += words as u64;
            let wanted = render.lines.as_ref().is_none_or(
                |lines| matches!(vertical.region(line), Region::Active(y) if lines.contains(&y)),
            );
            match batches.last_mut() {
                _ if !wanted => {}
                Some(batch) if batch.len() + words <= max_words => {
                    batch.lines.push((line, batch.len()..batch.len() + words));
                }
                _ => batches.push(Batch { first_word, lines: vec![(line, 0..words)] }),
            }
        }
        batches
    }
}

/// The values of each signal during a batch. The buffers are reused for the next batch.
#[derive(Debug, Default)]
pub(crate) struct Planes {
    words: Option<Words>,
    clocks: [Vec<u8>; 2],
    buses: Vec<Vec<u16>>,
}

impl Planes {
    /// Packs only the data lanes.
    pub fn pack(&mut self, render: &Render, batch: &Batch, picture: &Picture) -> &Words {
        let link = render.link();
        let words =
            self.words.get_or_insert_with(|| Words::new(link.channels(), link.mapping().lanes()));
        words.resize(batch.len());
        for (line, span) in &batch.lines {
            render.packer.pack_line(link, *line, row(link, picture, *line), words, span.start);
            render.plan.corrupt_line(*line, words, span.clone());
        }
        words
    }

    /// The words of every lane and the values of every bus, in the order of the render's pins.
    pub fn fill(
        &mut self,
        render: &Render,
        batch: &Batch,
        picture: &Picture,
    ) -> (Vec<&[u8]>, Vec<&[u16]>) {
        self.pack(render, batch, picture);
        for (plane, word) in self.clocks.iter_mut().zip(render.plan.clock_words) {
            plane.resize(batch.len(), word);
        }
        self.buses.resize(render.pins.buses.len(), Vec::new());
        for plane in &mut self.buses {
            plane.clear();
            plane.resize(batch.len(), 0);
        }
        for (line, span) in &batch.lines {
            if let Some((raster, colors)) = self.buses.split_first_chunk_mut() {
                fill_raster(render.link(), *line, span.clone(), raster);
                fill_colors(render.link(), picture, *line, span.start, colors);
            }
        }

        let mut lanes = Vec::with_capacity(render.pins.lanes.len());
        for words in self.words.iter() {
            for (channel, clock) in self.clocks.iter().enumerate().take(words.channels().count()) {
                lanes.push(clock.as_slice());
                lanes.extend((0..words.lanes()).map(|lane| words.lane(channel, lane)));
            }
        }
        (lanes, self.buses.iter().map(Vec::as_slice).collect())
    }
}

fn row<'a>(link: &Link, picture: &'a Picture, line: u32) -> Row<'a> {
    match link.mode().vertical().region(line) {
        Region::Active(y) => picture.row(y),
        _ => Row { rgb: &[], low: None },
    }
}

/// Fills in DE, HS and VS at their levels on the wire, and x and y, which are 0 in blanking.
fn fill_raster(link: &Link, line: u32, span: Range<usize>, buses: &mut [Vec<u16>; RASTER_BUSES]) {
    let [de, hs, vs, x, y] = buses.each_mut().map(|plane| &mut plane[span.clone()]);
    let horizontal = link.line();
    let vertical = link.mode().vertical();
    de.fill(link.de().level(false).into());
    hs.fill(horizontal.polarity.level(false).into());
    hs[..horizontal.sync.0 as usize].fill(horizontal.polarity.level(true).into());
    vs.fill(vertical.polarity.level(vertical.region(line) == Region::Sync).into());
    if let Region::Active(row) = vertical.region(line) {
        let active =
            horizontal.active_range().start as usize..horizontal.active_range().end as usize;
        let channels = link.channels().count();
        de[active.clone()].fill(link.de().level(true).into());
        for (clock, x) in x[active].iter_mut().enumerate() {
            *x = (clock * channels) as u16;
        }
        y.fill(row as u16);
    }
}

/// Fills in red, green and blue of each channel, at the mapping's depth.
fn fill_colors(link: &Link, picture: &Picture, line: u32, at: usize, buses: &mut [Vec<u16>]) {
    let Region::Active(y) = link.mode().vertical().region(line) else { return };
    let channels = link.channels().count();
    let depth = link.mapping().depth();
    let active = link.line().active_range();
    let active = at + active.start as usize..at + active.end as usize;
    for (channel, planes) in buses.as_chunks_mut::<3>().0.iter_mut().enumerate() {
        let [r, g, b] = planes.each_mut().map(|plane| &mut plane[active.clone()]);
        let out = r.iter_mut().zip(g).zip(b);
        if depth > 8 {
            for (((r, g), b), x) in out.zip((channel as u32..).step_by(channels)) {
                [*r, *g, *b] = picture.pixel(x, y, depth);
            }
        } else {
            let pixels = picture.row(y).rgb.as_chunks::<3>().0.get(channel..).unwrap_or_default();
            for (((r, g), b), pixel) in out.zip(pixels.iter().step_by(channels)) {
                [*r, *g, *b] = pixel.map(|value| u16::from(value) >> (8 - depth));
            }
        }
    }
}
