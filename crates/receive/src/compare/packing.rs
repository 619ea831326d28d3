//! Packing a pixel bus as the link that it is compared with is packed.

use lvdssim_link::{Channels, Mapping};

use super::comparison::CompareError;
use super::side::{Side, walk};
use crate::examine::trial::Demands;
use crate::locate::link::Link;
use crate::options::Options;
use crate::pins::Order;
use crate::rules::Scope;
use crate::tap::Tap;

/// Gives a pixel bus among `links` the other one's lanes and channels. Where `options` leave that
/// one's mapping open, it takes the one under which the two are alike for longest.
pub(super) fn pack_alike(
    links: &mut [Link; 2],
    options: [&Options; 2],
) -> Result<(), CompareError> {
    let Some(bus) = links.iter().rposition(|link| link.source.tap() == Tap::Pixels) else {
        return Ok(());
    };
    let other = &links[1 - bus];
    let (lanes, channels) = (other.straight.lanes, other.straight.channels);
    let stated =
        other.options(options[1 - bus]).wanted_mapping().filter(|own| own.lanes() <= lanes);
    let open = Mapping::all().filter(|own| own.lanes() == lanes && stated.is_none());
    let mappings: Vec<Mapping> = stated.into_iter().chain(open).collect();
    // Two pixels a clock go on one channel in the order that they were guessed to have.
    let may_exchange = channels == Channels::One && links[bus].source.order() < Order::Full;
    let ways = mappings.iter().flat_map(|&own| {
        [(own, false), (own, true)].into_iter().take(1 + usize::from(may_exchange))
    });
    let ways: Vec<(Mapping, bool)> = ways.collect();
    let mut best = (0, ways[0]);
    for &(mapping, is_exchanged) in ways.iter().filter(|_| ways.len() > 1) {
        links[bus].pack_as(mapping, channels);
        links[bus].exchange_pixels(is_exchanged);
        let own = [0, 1].map(|side| links[side].options(options[side]));
        let [golden, actual] = &mut *links;
        let [mut golden, mut actual] = [(golden.borrowed(), &own[0]), (actual.borrowed(), &own[1])]
            .map(|(link, options)| Side::new(link, Demands { options, scope: Scope::Link }));
        let words = walk(&mut golden, &mut actual, false)?.words;
        links[bus].exchange_pixels(is_exchanged);
        best = if words > best.0 { (words, (mapping, is_exchanged)) } else { best };
    }
    let (mapping, is_exchanged) = best.1;
    links[bus].pack_as(mapping, channels);
    links[bus].exchange_pixels(is_exchanged);
    Ok(())
}
