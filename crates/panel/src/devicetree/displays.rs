//! The displays that a tree describes, and what feeds each.

use super::source::Tree;
use super::wiring::Wiring;
use crate::Panel;
use crate::catalog::{self, Entry};

/// Bounds the work on a tree that has displays beyond reason.
const MAX_DISPLAYS: usize = 64;
/// Properties by which an encoder names its panel, where it has no port.
const PANEL_HANDLES: [&str; 4] = ["nvidia,panel", "fsl,panel", "rockchip,panel", "panel"];

/// A panel, or an encoder that holds its panel's timing itself.
pub(super) struct Display {
    pub node: usize,
    /// Its timing nodes, the native one first.
    pub timings: Vec<usize>,
    /// Whether the first of several timings is known to be the one in use.
    pub is_native_known: bool,
    /// What the kernel's driver has for its `compatible`.
    pub entry: Option<&'static Entry>,
    /// The `compatible` that names the product, if one does.
    pub product: Option<String>,
    /// The endpoints and encoders that lead to it.
    pub feeders: Vec<usize>,
}

impl Display {
    pub fn has_timing(&self) -> bool {
        !self.timings.is_empty() || self.entry.is_some()
    }

    pub fn wiring<'a>(&'a self, tree: &'a Tree) -> Wiring<'a> {
        Wiring::new(tree, self.node, self.timings.first().copied(), &self.feeders)
    }
}

impl Tree {
    /// In the order of the file.
    pub(super) fn displays(&self) -> Vec<Display> {
        let timings: Vec<usize> =
            self.with("hactive").take(MAX_DISPLAYS * Panel::MAX_MODES).collect();
        let owners: Vec<usize> = timings.iter().map(|&timing| self.owner(timing)).collect();
        let panels = self
            .with("compatible")
            .filter(|&node| self.entry(node).is_some() || self.looks_like_panel(node));
        let mut nodes: Vec<usize> = owners.iter().copied().chain(panels).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.truncate(MAX_DISPLAYS);

        let links = self.links();
        let display = |node: usize| {
            let of_node = timings.iter().zip(&owners).filter(|(_, owner)| **owner == node);
            let mut timings: Vec<usize> =
                of_node.map(|(timing, _)| *timing).take(Panel::MAX_MODES).collect();
            let native = timings.first().and_then(|&first| self.inherited(first, "native-mode"));
            let native = native.and_then(|property| self.resolve(&property.value));
            timings.sort_by_key(|&timing| Some(timing) != native);
            // The root's `compatible` names the board, and one without a comma names no product.
            let product =
                self.string(node, "compatible").filter(|name| node != 0 && name.contains(','));
            Display {
                node,
                is_native_known: true,
                timings,
                entry: self.entry(node),
                product: product.map(str::to_owned),
                feeders: self.feeders(node, &links),
            }
        };
        let mut displays: Vec<Display> = nodes.into_iter().map(display).collect();
        self.join_encoders(&mut displays);
        displays
    }

    fn entry(&self, node: usize) -> Option<&'static Entry> {
        let named = |name: &str| {
            catalog::entries().iter().find(|entry| entry.compatible.eq_ignore_ascii_case(name))
        };
        // A tree with no such string need not wait for the catalog to be read.
        self.strings(node, "compatible").filter(|name| name.contains(',')).find_map(named)
    }

    /// A panel that is not in the catalog and may have no timing. A controller has an address.
    fn looks_like_panel(&self, node: usize) -> bool {
        let name = self.nodes[node].name.to_ascii_lowercase();
        let is_part = |name: &str| {
            ["regulator", "backlight", "gpio", "pwm", "subsystem"]
                .iter()
                .any(|part| name.contains(part))
        };
        self.strings(node, "compatible").any(|name| ["panel-lvds", "simple-panel"].contains(&name))
            || ["panel", "lcd", "display"].iter().any(|word| name.contains(word))
                && self.property(node, "reg").is_none()
                && !self.strings(node, "compatible").any(is_part)
    }

    /// Each node that points to another by a port or a panel's handle, and that other.
    fn links(&self) -> Vec<(usize, usize)> {
        let of = |name: &'static str| {
            self.with(name).filter_map(move |from| {
                Some((from, self.resolve(&self.property(from, name)?.value)?))
            })
        };
        ["remote-endpoint"].into_iter().chain(PANEL_HANDLES).flat_map(of).collect()
    }

    fn feeders(&self, node: usize, links: &[(usize, usize)]) -> Vec<usize> {
        // A link counts even if only one of its ends states it.
        let far_ends = |near: usize| {
            let ends = links.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
            ends.filter(move |&(here, _)| self.is_within(here, near)).map(|(_, there)| there)
        };
        let mut feeders: Vec<usize> = far_ends(node).take(MAX_DISPLAYS).collect();
        // Behind a receiver chip, the link is the one that goes into that chip.
        let is_decoder =
            |above: &usize| self.strings(*above, "compatible").any(|name| name == "lvds-decoder");
        if let Some(decoder) = feeders.iter().find_map(|&end| self.ancestors(end).find(is_decoder))
        {
            feeders.extend(self.with("data-mapping").filter(|&end| self.is_within(end, decoder)));
            feeders.extend(far_ends(decoder).filter(|&end| !self.is_within(end, node)));
            feeders.truncate(MAX_DISPLAYS);
        }
        feeders
    }

    /// Makes one display of an encoder that holds timings and the panel that it feeds. The kernel
    /// prefers the panel's own timing, if it has one.
    fn join_encoders(&self, displays: &mut Vec<Display>) {
        let is_encoder = |one: &Display| {
            one.node != 0
                && !one.timings.is_empty()
                && self.property(one.node, "compatible").is_none()
        };
        let feeds = |encoder: &Display, panel: &Display| {
            !is_encoder(panel) && panel.feeders.iter().any(|&end| self.is_within(end, encoder.node))
        };
        while let Some((encoder, panel)) =
            (0..displays.len()).filter(|&at| is_encoder(&displays[at])).find_map(|at| {
                Some((at, displays.iter().position(|panel| feeds(&displays[at], panel))?))
            })
        {
            if displays[panel].has_timing() {
                displays.remove(encoder);
                continue;
            }
            let product = displays[panel].product.take();
            self.take_timing_of(&mut displays[encoder], product);
            displays.remove(panel);
        }
    }

    /// Without a `native-mode`, of several timings the one that is named after the panel is meant.
    fn take_timing_of(&self, encoder: &mut Display, product: Option<String>) {
        let is_open = encoder.timings.len() > 1
            && self.inherited(encoder.timings[0], "native-mode").is_none();
        if let Some(product) = product.as_ref().filter(|_| is_open) {
            let is_named = |&timing: &usize| {
                let name = self.name(timing);
                let model = name.trim_start_matches("timing").trim_start_matches(['-', '_', '@']);
                model.len() > 3 && product.contains(model)
            };
            encoder.is_native_known = encoder.timings.iter().any(is_named);
            encoder.timings.sort_by_cached_key(|timing| !is_named(timing));
        }
        encoder.product = product;
    }
}
