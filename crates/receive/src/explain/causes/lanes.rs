//! For one encoding: which wire carries each lane, and what was done to it on the way.

use lvdssim_link::SLOTS;

use super::assignment::cheapest;
use super::cost;
use super::evidence::Evidence;
use super::window::{Needs, Window};
use crate::explain::table::Table;
use crate::measure::wiring::{CONTROL_LANE, Route};
use crate::pins::{Order, PinSet, has, pin_set};

/// A moved lane: an exchange of two is one fault.
const MOVED: f32 = 0.51;
/// More if it is on the other channel.
const OTHER_CHANNEL: f32 = 0.2;
/// A lane whose blanking would be white while the others' is black, and the reverse.
const WHITE_BLANKING: f32 = 1.1;
const INVERTED_BLACK: f32 = 1.5;
/// A lane that moves, though the mapping has no use for it.
const LEFT_OUT: f32 = 3.0;
/// Until their kinds are known, what each slot adds to [`cost::STRAYS`] that is constant or a clock
/// late, and each other one that does not fit.
const MISS: f32 = 0.15;
const CROSSED: f32 = 0.3;
/// A fault of a lane must put this many of its slots right, or all. Fewer can be chance.
const TELLING_SLOTS: usize = 4;

/// A way to get a lane from a wire.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Way {
    pub route: Route,
    /// Whether the wire has nothing of the lane, since it is stuck or unknown.
    pub is_dead: bool,
    /// A bit for each slot that does not carry what it should.
    pub misses: u8,
    /// How many of those are neither constant nor a clock late.
    crossed: u8,
    /// What its faults cost.
    pub cost: f32,
}

impl Way {
    fn rank(&self) -> f32 {
        let group = |slots: u32, each: f32| {
            if slots > 0 { cost::STRAYS + each * slots as f32 } else { 0.0 }
        };
        let crossed = u32::from(self.crossed);
        self.cost + group(self.misses.count_ones() - crossed, MISS) + group(crossed, CROSSED)
    }
}

/// What is allowed of an assignment.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub cost: f32,
    /// The most slots that may be left wrong.
    pub misses: u32,
    /// Whether a lane may be other than where DE and blanking show it to be.
    pub may_move: bool,
}

pub(super) struct Router<'a> {
    pub table: &'a Table<'a>,
    pub evidence: &'a Evidence<'a>,
}

impl Router<'_> {
    /// The cheapest way to get every lane, each from a wire of its own.
    pub fn assign(
        &self,
        windows: &[Window],
        needs: &[Needs],
        mut limits: Limits,
    ) -> Option<Vec<Way>> {
        let wiring = self.evidence.wiring;
        let (count, budget) = (wiring.routes.len(), limits);
        let mut ways: Vec<Vec<Option<Way>>> = vec![Vec::new(); count];
        // The control lanes are in their places, so they rule an encoding out soonest.
        let mut order = Vec::from_iter(0..count);
        order.sort_by_key(|&at| wiring.lane(at).1 != CONTROL_LANE);
        for at in order {
            let (channel, lane) = wiring.lane(at);
            let from = |from| self.way(&windows[channel], &needs[lane], at, from, limits);
            ways[at] = (0..count).map(from).collect();
            let best = ways[at].iter().flatten().min_by(|a, b| a.rank().total_cmp(&b.rank()))?;
            limits.cost -= best.cost;
            limits.misses = limits.misses.checked_sub(best.misses.count_ones())?;
        }
        let chosen = cheapest(&ways, Way::rank)?;
        (chosen.iter().map(|way| way.misses.count_ones()).sum::<u32>() <= budget.misses)
            .then_some(chosen)
    }

    /// The cheapest way to get the lane at `at` from the wire that is now read as the one at `from`.
    fn way(
        &self,
        window: &Window,
        needs: &Needs,
        at: usize,
        from: usize,
        limits: Limits,
    ) -> Option<Way> {
        let Evidence { wiring, lanes, unknown, has_lanes, .. } = *self.evidence;
        let (shown, may_move) = (wiring.routes[from], limits.may_move && has_lanes);
        let [is_control, from_control] =
            [at, from].map(|lane_index| wiring.lane(lane_index).1 == CONTROL_LANE);
        if is_control != from_control || at != from && !may_move {
            return None;
        }
        let moved = self.cost_of_move(at, shown.plane);
        let dead =
            |cost| Way { route: shown, is_dead: true, misses: 0, crossed: 0, cost: moved + cost };
        let is_still = has_lanes && has(lanes.all_still(), shown.plane);
        let mut best = None;
        let mut offer = |way: Way| {
            let least = way.cost + if way.misses != 0 { cost::STRAYS } else { 0.0 };
            if least < limits.cost && best.is_none_or(|best: Way| way.rank() < best.rank()) {
                best = Some(way);
            }
            best.map_or(limits.cost, |best| best.rank().min(limits.cost))
        };
        if has(unknown, shown.plane) {
            offer(dead(0.0));
        } else if needs.is_empty() {
            // An idle lane is low, unless its pair is the wrong way round.
            let (is_read, inverted) = (self.is_read(at), has(lanes.still[1], shown.plane));
            let cost = LEFT_OUT * f32::from(is_read && !is_still)
                + cost::COMMON * f32::from(is_read && inverted);
            let route =
                Route { inverted: inverted && is_read && self.evidence.mapping_is_firm, ..shown };
            offer(Way { route, is_dead: false, ..dead(cost) });
        } else {
            let mut bar =
                if is_still { offer(dead(self.cost_of_stuck(from))) } else { limits.cost };
            // DE has settled how a control lane is read.
            let is_open = may_move && !is_control;
            for (route, cost) in self.routes(from, is_open) {
                if moved + cost >= bar {
                    continue;
                }
                let misses = window.misses(needs, route);
                let is_telling =
                    misses == 0 || needs.len() >= TELLING_SLOTS + misses.count_ones() as usize;
                let is_as_shown = (route, at) == (shown, from);
                if is_telling || is_as_shown || at == from && cost < MOVED {
                    let crossed = window.crossed(needs, route, misses);
                    // Where the picture says nothing, DE and blanking decide.
                    let cost =
                        moved + cost + 2.0 * cost::TIE * f32::from(!is_telling && !is_as_shown);
                    let hides = route.delay.abs_diff(shown.delay) == SLOTS as u64
                        && window.is_on_time(needs, Route { delay: shown.delay, ..route });
                    let cost = cost + cost::STRAYS * f32::from(hides);
                    bar = offer(Way { route, is_dead: false, misses, crossed, cost });
                }
            }
        }
        best
    }

    /// The ways to read the wire of the lane at `from`, and what each costs. What DE has shown of
    /// its channel is no new fault, and nor is it if that was true of DE's lane alone.
    fn routes(&self, from: usize, is_open: bool) -> impl Iterator<Item = (Route, f32)> {
        let Evidence { wiring, lanes, mirrored: straight, .. } = *self.evidence;
        let (shown, control) = (wiring.routes[from], wiring.control(wiring.lane(from).0));
        let word = SLOTS as i64;
        let in_place = (control.delay + word / 2).div_euclid(word) * word;
        let is_black =
            has(lanes.black, shown.plane) && has(lanes.black, control.plane) != control.inverted;
        let price = move |route: Route| {
            let delay = match route.delay {
                delay if delay == control.delay => 0.0,
                delay if delay == shown.delay || delay == in_place => cost::TIE,
                delay => {
                    cost::USUAL + cost::TIE * (delay - control.delay).abs() as f32 / SLOTS as f32
                }
            };
            let mirror = match route.mirrored {
                mirrored if mirrored == shown.mirrored => 0.0,
                mirrored if mirrored == straight => cost::TIE,
                _ => cost::RARE,
            };
            let inversion = match route.inverted {
                _ if route.plane == control.plane => 0.0,
                true => cost::COMMON + INVERTED_BLACK * f32::from(is_black),
                false => WHITE_BLANKING * f32::from(has(lanes.white, route.plane)),
            };
            (route, delay + mirror + inversion)
        };
        let others = (control.delay - word..=control.delay + word).flat_map(move |delay| {
            [(false, false), (false, true), (true, false), (true, true)]
                .map(|(mirrored, inverted)| Route { delay, mirrored, inverted, ..shown })
        });
        [shown].into_iter().chain(others.take_while(move |_| is_open)).map(price)
    }

    fn cost_of_move(&self, at: usize, plane: usize) -> f32 {
        let Evidence { wiring, order, .. } = *self.evidence;
        match plane {
            _ if plane == wiring.homes[at] => 0.0,
            _ if plane == wiring.routes[at].plane || order == Order::Unknown => cost::TIE,
            // DE has shown that this wire or this lane is out of its place anyway.
            _ if [plane, wiring.homes[at]]
                .contains(&wiring.homes[at - wiring.lane(at).1 + CONTROL_LANE]) =>
            {
                2.0 * cost::TIE
            }
            _ if wiring.lane(wiring.home_of(plane)).0 != wiring.lane(at).0 => MOVED + OTHER_CHANNEL,
            _ => MOVED,
        }
    }

    /// Whether the panel is taken to read the lane at `at`.
    fn is_read(&self, at: usize) -> bool {
        let Evidence { wiring, mapping, mapping_is_firm, .. } = *self.evidence;
        !mapping_is_firm || wiring.lane(at).1 < mapping.lanes()
    }

    /// Lanes that are stuck with all of their channel are one fault.
    fn cost_of_stuck(&self, from: usize) -> f32 {
        let Evidence { wiring, lanes, .. } = *self.evidence;
        let routes = &wiring.routes[wiring.lane(from).0 * wiring.lanes..][..wiring.lanes];
        let channel: PinSet = pin_set(routes.iter().map(|route| route.plane));
        let sharers = if channel & !lanes.all_still() == 0 { wiring.lanes } else { 1 };
        (cost::COMMON + cost::TIE) / sharers as f32
    }
}
