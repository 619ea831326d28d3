//! Where the words of a lane start. The bits of a pixel change together, so a lane has the fewest
//! changes from word to word if it is cut into words at the right slot.

use lvdssim_link::SLOTS;

use crate::sample::slots::ALL_SLOTS;

/// The words that are looked at: a usual panel's vertical blanking and some hundred lines.
pub(super) const WORDS: usize = 1 << 17;

/// For each slot at which a lane's words may start, how many of them then differ from the one before.
#[derive(Clone, Copy, Default)]
pub(super) struct Cuts([usize; SLOTS]);

impl Cuts {
    pub fn of(words: &[u8]) -> Cuts {
        let words = &words[..words.len().min(WORDS)];
        let changes: Vec<u8> = words.windows(2).map(|pair| pair[0] ^ pair[1]).collect();
        Cuts(std::array::from_fn(|start| {
            let own = ALL_SLOTS >> start;
            let pairs = changes.iter().zip(changes.iter().skip(1));
            pairs.filter(|&(first, next)| first & own | next & !own != 0).count()
        }))
    }

    fn at(&self, delay: i64) -> usize {
        self.0[delay.rem_euclid(SLOTS as i64) as usize]
    }
}

/// The delay at which `lanes` are cut plainly better than at `delay`, with none of them cut worse.
/// A wrong cut adds a change at the ends of each of the `lines`.
pub(super) fn better(lanes: &[Cuts], delay: i64, lines: usize) -> Option<i64> {
    let changes = |delay: i64| lanes.iter().map(|lane| lane.at(delay)).sum::<usize>();
    let suits_all = |&other: &i64| lanes.iter().all(|lane| lane.at(other) <= lane.at(delay));
    let half = SLOTS as i64 / 2;
    let others = (delay - half..=delay + half).filter(suits_all);
    let best = others.min_by_key(|&other| (changes(other), other != 0, other.abs_diff(delay)))?;
    (changes(best) + lines / 2 < changes(delay)).then_some(best)
}
