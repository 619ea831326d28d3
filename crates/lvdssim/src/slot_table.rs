//! The table of what each slot of each lane carries, for the terminal and for the HTML page.

use lvdssim_link::{Bit, Mapping, SLOTS};
use lvdssim_receive::{MeasuredSlot, Report, Tap};
use serde::Serialize;

use crate::ui::{self, BAD, DIM, lane_name, styled};

#[derive(Serialize)]
pub struct SlotTable {
    title: &'static str,
    lanes: Vec<Lane>,
    /// The explanation of each mark that the table uses.
    legend: Vec<&'static str>,
}

#[derive(Serialize)]
struct Lane {
    name: String,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    /// The name of the bit that the slot should carry.
    wanted: String,
    /// The CSS class: `r`, `g`, `b` or `control`.
    class: String,
    /// The bit that the slot really carries, with its marks, if that is not the wanted bit.
    has: Option<String>,
    /// The slot's number of wrong pixels, and all the bits that match its data.
    detail: String,
}

/// A function that returns true if a mark applies to a slot, and the mark's text in the legend.
type Mark = (fn(&MeasuredSlot) -> bool, &'static str);

const MARKS: [Mark; 6] = [
    (|slot| slot.inverted, "~ inverted"),
    (|slot| slot.late_pixels > 0, "+n pixels late"),
    (|slot| slot.late_pixels < 0, "-n pixels early"),
    (is_displaced, "^ from another line, or mirrored"),
    (|slot| slot.could_be.len() > 1, "? or another bit that is equal in this picture"),
    (|slot| slot.could_be.is_empty(), "?? matches no bit of this picture"),
];

fn is_displaced(slot: &MeasuredSlot) -> bool {
    slot.late_lines != 0 || slot.mirrored || slot.flipped
}

fn is_wrong(slot: &MeasuredSlot) -> bool {
    slot.is_miswired() || slot.wrong_pixels > 0 && slot.could_be.is_empty()
}

/// The CSS class that gives a slot its color on the HTML page.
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
            let after = mark(is_displaced(slot), "^") + &mark(slot.could_be.len() > 1, "?");
            format!("{}{bit}{late}{after}", mark(slot.inverted, "~"))
        };
        let detail = |slot: &MeasuredSlot| {
            let candidates =
                if slot.could_be.is_empty() { "nothing".into() } else { slot.could_be.join(", ") };
            format!("{}; it matches {candidates}", ui::count(slot.wrong_pixels, "wrong pixel"))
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
    /// The table for `report`, with `mapping` as the panel's mapping. Returns `None` if the slots
    /// were not measured. They are measured only if a frame differs from the expected picture.
    pub fn of(report: &Report, mapping: Mapping) -> Option<SlotTable> {
        let lane = |slots: &[MeasuredSlot]| {
            let cell = |number: usize| {
                let slot = slots.iter().find(|slot| slot.slot == number);
                Cell::new(
                    slot.map_or(mapping.slots(slots[0].lane)[number], |slot| slot.wanted),
                    slot,
                )
            };
            Lane {
                name: lane_name(slots[0].channel, slots[0].lane),
                cells: (0..SLOTS).map(cell).collect(),
            }
        };
        let lanes = report.slots.chunk_by(|a, b| (a.channel, a.lane) == (b.channel, b.lane));
        let is_used =
            |(applies, _): &&Mark| report.slots.iter().any(|slot| is_wrong(slot) && applies(slot));
        (!report.slots.is_empty()).then(|| SlotTable {
            title: match report.link.tap {
                Some(Tap::Pixels) => "the pixel bus, as it would be packed",
                _ => "each slot, as the panel samples it",
            },
            lanes: lanes.map(lane).collect(),
            legend: MARKS.iter().filter(is_used).map(|&(_, text)| text).collect(),
        })
    }

    /// The table for the terminal. It shows only the lanes that have a wrong slot.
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
