//! Chooses the buses, wires and clocks that are recorded during the lines of one cadence.

use std::cell::RefCell;
use std::collections::HashSet;

use lvdssim_wave::{Wave, Wire};

use super::context::{SearchContext, SearchInputs};
use super::edges::{self, RecordedClock};
use super::raster::Raster;
use super::recording;
use crate::error::Error;
use crate::locate::bus::Bus;
use crate::names;

/// The maximum numbers of wires that are recorded as candidates for DE and for the clock.
const MAX_WIRES: usize = 48;
const MAX_CLOCKS: usize = 48;

pub(super) fn context<'a, 'b>(
    wave: &mut Wave,
    inputs: &'a SearchInputs<'a, 'b>,
    rasters: &'a [Raster],
    leading: Option<Raster>,
) -> Result<SearchContext<'a, 'b>, Error> {
    let SearchInputs { given, inventory, survey, .. } = inputs;
    let mut seen = HashSet::new();
    let mut wires: Vec<Wire> = rasters.iter().map(|raster| raster.wire).collect();
    wires.retain(|&wire| inventory.names(wire).next().is_some() && seen.insert(wire));
    let wires: Vec<&Bus> =
        wires.into_iter().take(MAX_WIRES).flat_map(|wire| inventory.names(wire)).collect();
    let scopes = wires.iter().map(|wire| wire.scope()).collect();
    let mut buses = recording::select_buses(wave, &inventory.buses, rasters.first(), &scopes)?;
    if buses.len() < inventory.buses.len() {
        buses.extend(given.lanes.iter().chain(&given.clock_words).chain(&given.rgb));
    }
    let clocks = clocks(inputs, rasters.first(), &buses);
    let first_names: Vec<&Bus> = clocks.iter().map(|names| names[0]).collect();

    let everything = || std::iter::once(0..survey.trains_end()).collect();
    let windows = rasters.first().map_or_else(everything, Raster::windows);
    let is_inverted = |wire| {
        given.inverted.contains(&wire) && first_names.iter().all(|clock| clock.wires[0] != wire)
    };
    let mut traces = recording::record(
        wave,
        &[&buses[..], &wires, &first_names].concat(),
        &windows,
        is_inverted,
    )?;
    let ticks = traces.split_off(buses.len() + wires.len());
    let clocks = clocks
        .into_iter()
        .zip(ticks)
        .map(|(names, trace)| RecordedClock::new(names, trace))
        .collect();
    let wires = traces.split_off(buses.len());
    Ok(SearchContext {
        inputs,
        rasters,
        leading,
        windows,
        buses: traces,
        wires,
        clocks,
        known_samples: RefCell::default(),
        known_syncs: RefCell::default(),
    })
}

/// The likeliest clocks for `buses` during the lines of `raster`. Each entry lists the names of one
/// clock and of its exact copies.
fn clocks<'a>(
    inputs: &SearchInputs<'a, '_>,
    raster: Option<&Raster>,
    buses: &[&Bus],
) -> Vec<Vec<&'a Bus>> {
    let SearchInputs { given, inventory, survey, .. } = *inputs;
    let longest = raster.map_or(f64::MAX, |raster| raster.run.width as f64);
    let ticks = |bus: &&Bus| {
        // The low bits of a counter also toggle like clocks, so a bit of a bus needs a clock's
        // name.
        edges::period(survey, bus.wires[0]).is_some_and(|period| period <= longest)
            && (bus.path() == bus.whole() || names::says_clock(bus.name()))
    };
    let mut names: Vec<&Bus> = match &given.clocks[..] {
        [] => inventory.wires.iter().chain(&inventory.other_wires).filter(ticks).collect(),
        stated => stated.iter().collect(),
    };
    let near: HashSet<&str> = buses.iter().map(|bus| bus.scope()).collect();
    names.sort_by_cached_key(|bus| {
        (!near.contains(bus.scope()), !names::says_clock(bus.name()), bus.depth())
    });
    let mut clocks: Vec<Vec<&Bus>> = Vec::new();
    for name in names {
        let is_copy = |clock: &&mut Vec<&Bus>| {
            survey.signature(clock[0].wires[0]) == survey.signature(name.wires[0])
        };
        if let Some(clock) = clocks.iter_mut().find(is_copy) {
            clock.push(name);
        } else if clocks.len() < MAX_CLOCKS {
            clocks.push(vec![name]);
        }
    }
    clocks
}
