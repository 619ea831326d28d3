//! The displays that a tree describes, and the nodes that drive each display.

use super::source::Tree;
use super::wiring::Wiring;
use crate::Panel;
use crate::catalog::{self, Entry};

/// Limits the work on a tree that has an unrealistic number of displays.
const MAX_DISPLAYS: usize = 64;
/// The properties with which an encoder that has no port refers to its panel.
const PANEL_HANDLES: [&str; 4] = ["nvidia,panel", "fsl,panel", "rockchip,panel", "panel"];

/// A panel, or an encoder whose node contains the timing of its panel.
pub(super) struct Display {
    pub node: usize,
    /// The display's timing nodes, with the native mode first.
    pub timings: Vec<usize>,
    /// True if the first of `timings` is known to be the one in use.
    pub is_native_known: bool,
    /// The catalog entry for the display's `compatible`.
    pub entry: Option<&'static Entry>,
    /// The `compatible` string that names the product, if there is one.
    pub product: Option<String>,
    /// The endpoints and encoders that are connected to the display.
    pub sources: Vec<usize>,
}

impl Display {
    pub fn has_timing(&self) -> bool {
        !self.timings.is_empty() || self.entry.is_some()
    }

    pub fn wiring<'a>(&'a self, tree: &'a Tree) -> Wiring<'a> {
        Wiring::new(tree, self.node, self.timings.first().copied(), &self.sources)
    }
}

impl Tree {
    /// All displays, in the order of the file.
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
            // The root's `compatible` names the board, and a `compatible` without a comma names no
            // product.
            let product =
                self.string(node, "compatible").filter(|name| node != 0 && name.contains(','));
            Display {
                node,
                is_native_known: true,
                timings,
                entry: self.entry(node),
                product: product.map(str::to_owned),
                sources: self.sources(node, &links),
            }
        };
        let mut displays: Vec<Display> = nodes.into_iter().map(display).collect();
        self.merge_encoders(&mut displays);
        displays
    }

    fn entry(&self, node: usize) -> Option<&'static Entry> {
        let named = |name: &str| {
            catalog::entries().iter().find(|entry| entry.compatible.eq_ignore_ascii_case(name))
        };
        // Filtering first avoids loading the catalog for a tree that names no product.
        self.strings(node, "compatible").filter(|name| name.contains(',')).find_map(named)
    }

    /// True if the node seems to be a panel, even if it is not in the catalog and has no timing. A
    /// node with an address (`reg`) is treated as a controller.
    fn looks_like_panel(&self, node: usize) -> bool {
        let name = self.nodes[node].name.to_ascii_lowercase();
        let is_other_device = |name: &str| {
            ["regulator", "backlight", "gpio", "pwm", "subsystem"]
                .iter()
                .any(|part| name.contains(part))
        };
        self.strings(node, "compatible").any(|name| ["panel-lvds", "simple-panel"].contains(&name))
            || ["panel", "lcd", "display"].iter().any(|word| name.contains(word))
                && self.property(node, "reg").is_none()
                && !self.strings(node, "compatible").any(is_other_device)
    }

    /// All references through a `remote-endpoint` or a panel handle, as (from, to) pairs of nodes.
    fn links(&self) -> Vec<(usize, usize)> {
        let of = |name: &'static str| {
            self.with(name).filter_map(move |from| {
                Some((from, self.resolve(&self.property(from, name)?.value)?))
            })
        };
        ["remote-endpoint"].into_iter().chain(PANEL_HANDLES).flat_map(of).collect()
    }

    fn sources(&self, node: usize, links: &[(usize, usize)]) -> Vec<usize> {
        // A link counts even if only one of its ends states it.
        let far_ends = |near: usize| {
            let ends = links.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
            ends.filter(move |&(here, _)| self.is_within(here, near)).map(|(_, there)| there)
        };
        let mut sources: Vec<usize> = far_ends(node).take(MAX_DISPLAYS).collect();
        // If the panel is behind an LVDS receiver chip, the LVDS link is the input of that chip.
        let is_decoder =
            |above: &usize| self.strings(*above, "compatible").any(|name| name == "lvds-decoder");
        if let Some(decoder) = sources.iter().find_map(|&end| self.ancestors(end).find(is_decoder))
        {
            sources.extend(self.with("data-mapping").filter(|&end| self.is_within(end, decoder)));
            sources.extend(far_ends(decoder).filter(|&end| !self.is_within(end, node)));
            sources.truncate(MAX_DISPLAYS);
        }
        sources
    }

    /// Merges each encoder that contains timings with the panel that it drives. The kernel prefers
    /// the panel's timing, if the panel has one.
    fn merge_encoders(&self, displays: &mut Vec<Display>) {
        let is_encoder = |display: &Display| {
            display.node != 0
                && !display.timings.is_empty()
                && self.property(display.node, "compatible").is_none()
        };
        let drives = |encoder: &Display, panel: &Display| {
            !is_encoder(panel) && panel.sources.iter().any(|&end| self.is_within(end, encoder.node))
        };
        while let Some((encoder, panel)) =
            (0..displays.len()).filter(|&at| is_encoder(&displays[at])).find_map(|at| {
                Some((at, displays.iter().position(|panel| drives(&displays[at], panel))?))
            })
        {
            if displays[panel].has_timing() {
                displays.remove(encoder);
                continue;
            }
            let product = displays[panel].product.take();
            self.assign_product(&mut displays[encoder], product);
            displays.remove(panel);
        }
    }

    /// Assigns `product` to the encoder. If the encoder has several timings and no `native-mode`,
    /// the timing that is named after the product is put first.
    fn assign_product(&self, encoder: &mut Display, product: Option<String>) {
        let is_ambiguous = encoder.timings.len() > 1
            && self.inherited(encoder.timings[0], "native-mode").is_none();
        if is_ambiguous && let Some(product) = &product {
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
