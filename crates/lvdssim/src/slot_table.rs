//! The slot table as a picture of the lanes, for the terminal and for the page.

use lvdssim_link::{Bit, Mapping, SLOTS};
use lvdssim_receive::{MeasuredSlot, Report, Tap};
use serde::Serialize;

use crate::ui::{self, BAD, DIM, lane_name, styled};

#[derive(Serialize)]
pub struct SlotTable {
    title: &'static str,
    lanes: Vec<Lane>,
    /// What the marks that it uses mean.
    legend: Vec<&'static str>,
}

#[derive(Serialize)]
struct Lane {
    name: String,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    wanted: String,
    /// `r`, `g`, `b` or `control`.
    class: String,
    /// What it has instead, if it has something else.
    has: Option<String>,
    /// All that it could be, and how many of its pixels are wrong.
    detail: String,
}

/// Whether a slot has a mark, and what that means.
type Mark = (fn(&MeasuredSlot) -> bool, &'static str);

const MARKS: [Mark; 6] = [
    (|slot| slot.inverted, "~ inverted"),
    (|slot| slot.late_pixels > 0, "+n pixels late"),
    (|slot| slot.late_pixels < 0, "-n pixels early"),
    (is_elsewhere, "^ from another line, or mirrored"),
    (|slot| slot.could_be.len() > 1, "? or another bit, which this picture cannot tell"),
    (|slot| slot.could_be.is_empty(), "?? nothing of this picture"),
];

fn is_elsewhere(slot: &MeasuredSlot) -> bool {
    slot.late_lines != 0 || slot.mirrored || slot.flipped
}

fn is_wrong(slot: &MeasuredSlot) -> bool {
    slot.is_miswired() || slot.wrong_pixels > 0 && slot.could_be.is_empty()
}

/// The class by which the page colors a slot.
pub fn class(bit: Bit) -> String {
    match bit {
        Bit::Color(color, _) => color.letter().to_ascii_lowercase().into(),
        _ => "control".into(),
    }
}

impl Cell {
    fn new(wanted: Bit, slot: Option<&MeasuredSlot>) -> Cell {
        let has = |slot: &MeasuredSlot| {
            let Some(bit) = slot.could_be.first() else { return "??".into() };
            let mark =
                |applies: bool, mark: &str| if applies { mark.to_owned() } else { String::new() };
            let late = mark(slot.late_pixels != 0, &format!("{:+}", slot.late_pixels));
            let after = mark(is_elsewhere(slot), "^") + &mark(slot.could_be.len() > 1, "?");
            format!("{}{bit}{late}{after}", mark(slot.inverted, "~"))
        };
        let detail = |slot: &MeasuredSlot| {
            let fits =
                if slot.could_be.is_empty() { "nothing".into() } else { slot.could_be.join(", ") };
            format!("{}; it fits {fits}", ui::count(slot.wrong_pixels, "wrong pixel"))
        };
        Cell {
            wanted: wanted.to_string(),
            class: class(wanted),
            has: slot.filter(|slot| is_wrong(slot)).map(has),
            detail: slot.map(detail).unwrap_or_default(),
        }
    }
}

impl SlotTable {
    /// That of a report whose panel reads by `mapping`, if a frame is not the expected picture.
    pub fn of(report: &Report, mapping: Mapping) -> Option<SlotTable> {
        let lane = |slots: &[MeasuredSlot]| {
            let cell = |at: usize| {
                let slot = slots.iter().find(|slot| slot.slot == at);
                Cell::new(slot.map_or(mapping.slots(slots[0].lane)[at], |slot| slot.wanted), slot)
            };
            Lane {
                name: lane_name(slots[0].channel, slots[0].lane),
                cells: (0..SLOTS).map(cell).collect(),
            }
        };
        let lanes = report.slots.chunk_by(|a, b| (a.channel, a.lane) == (b.channel, b.lane));
        let is_used = |mark: &&Mark| report.slots.iter().any(|slot| is_wrong(slot) && mark.0(slot));
        (!report.slots.is_empty()).then(|| SlotTable {
            title: match report.link.tap {
                Some(Tap::Pixels) => "the pixel bus, as it would be packed",
                _ => "each slot, as the panel samples it",
            },
            lanes: lanes.map(lane).collect(),
            legend: MARKS.iter().filter(is_used).map(|mark| mark.1).collect(),
        })
    }

    /// The lanes that have a wrong slot.
    pub fn text(&self) -> String {
        let numbers = (0..SLOTS).map(|slot| slot.to_string());
        let heading = [String::new(), "slot".into()].into_iter().chain(numbers);
        let mut rows: Vec<Vec<String>> =
            vec![heading.map(|cell| ui::heading([&cell]).concat()).collect()];
        for Lane { name, cells } in &self.lanes {
            if cells.iter().any(|cell| cell.has.is_some()) {
                let has = |cell: &Cell| {
                    cell.has.as_ref().map_or(styled(DIM, "."), |has| styled(BAD, has))
                };
                rows.push(
                    [name.clone(), "wants".into()]
                        .into_iter()
                        .chain(cells.iter().map(|cell| cell.wanted.clone()))
                        .collect(),
                );
                rows.push(
                    [String::new(), "has".into()]
                        .into_iter()
                        .chain(cells.iter().map(has))
                        .collect(),
                );
            }
        }
        let legend =
            [self.title].into_iter().chain(self.legend.iter().copied()).collect::<Vec<_>>();
        format!("{}  {}\n", ui::table("  ", &rows), styled(DIM, legend.join("; ")))
    }
}
