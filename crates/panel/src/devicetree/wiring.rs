//! Channels and mapping, which a tree states on the panel or on the encoder that feeds it.

use lvdssim_link::{Channels, Mapping};

use super::source::{Property, Tree};
use crate::Error;

/// The kernel's media bus formats for LVDS: the end of each macro's name, and its value.
const BUS_FORMATS: [(&str, u32, Mapping); 6] = [
    ("RGB666_1X7X3_SPWG", 0x1010, Mapping::JEIDA_18),
    ("RGB666_1X7X3_JEIDA", 0x1010, Mapping::JEIDA_18),
    ("RGB888_1X7X4_SPWG", 0x1011, Mapping::VESA_24),
    ("RGB888_1X7X4_JEIDA", 0x1012, Mapping::JEIDA_24),
    ("RGB101010_1X7X5_SPWG", 0x1026, Mapping::VESA_30),
    ("RGB101010_1X7X5_JEIDA", 0x1027, Mapping::JEIDA_30),
];

pub(super) struct Wiring<'a> {
    tree: &'a Tree,
    owner: usize,
    /// The timing, then the endpoints that lead to its panel. What is above each counts too.
    places: Vec<usize>,
}

impl Tree {
    pub(super) fn wiring(&self, timing: usize) -> Wiring<'_> {
        let owner = self.owner(timing);
        let ends = self.with("remote-endpoint").filter(|&end| self.is_within(end, owner));
        let feeders =
            ends.filter_map(|end| self.resolve(&self.property(end, "remote-endpoint")?.value));
        Wiring { tree: self, owner, places: [timing].into_iter().chain(feeders).collect() }
    }

    fn is_within(&self, node: usize, outer: usize) -> bool {
        self.ancestors(node).any(|above| above == outer)
    }
}

impl Wiring<'_> {
    /// The nearest of these properties, and its node.
    fn find(&self, names: &[&str]) -> Option<(usize, &Property)> {
        let mut nodes = self.places.iter().flat_map(|&place| self.tree.ancestors(place));
        nodes.find_map(|node| {
            Some((node, names.iter().find_map(|name| self.tree.property(node, name))?))
        })
    }

    pub fn is_mirrored(&self) -> bool {
        self.find(&["data-mirror"]).is_some()
    }

    /// `None` if nothing says that there are two.
    pub fn channels(&self, notes: &mut Vec<String>) -> Option<Channels> {
        let port = |name| self.tree.with(name).find(|&node| self.tree.is_within(node, self.owner));
        let odd_port = port("dual-lvds-odd-pixels");
        if let Some(node) = odd_port {
            let name = self.tree.nodes[node].name.escape_debug();
            notes.push(format!("{name} is the odd channel, which has the first pixel of a line"));
        }
        let output = self.find(&["rockchip,output"]);
        let dual = odd_port.or(port("dual-lvds-even-pixels")).is_some()
            || self.find(&["fsl,dual-channel", "split-mode", "dual-channel"]).is_some()
            || output.is_some_and(|(_, p)| p.value.to_ascii_lowercase().contains("dual"));
        dual.then_some(Channels::Two)
    }

    /// The mapping, and whether all of it is stated: a width of 24 bits alone leaves the order open.
    pub fn mapping(&self) -> Result<Option<(Mapping, bool)>, Error> {
        if let Some((_, property)) = self.find(&["data-mapping"]) {
            let mapping = property.value.trim_matches('"').parse::<Mapping>();
            let at = |error: lvdssim_link::Error| Error::At {
                line: property.line,
                message: error.to_string(),
            };
            return mapping.map(|mapping| Some((mapping, true))).map_err(at);
        }
        if let Some((node, property)) = self.find(&["bus-format"]) {
            let name = property.value.to_ascii_uppercase();
            let number = self.tree.optional(node, "bus-format").ok().flatten();
            let format = BUS_FORMATS.iter().find(|f| name.contains(f.0) || number == Some(f.1));
            if let Some(format) = format {
                return Ok(Some((format.2, true)));
            }
        }
        for vendor in ["fsl", "rockchip"] {
            let [order, width] = ["mapping", "width"].map(|part| format!("{vendor},data-{part}"));
            let Some((node, _)) = self.find(&[&width]) else { continue };
            let order = self.find(&[&order]).map(|(_, order)| order.value.to_ascii_lowercase());
            let is_jeida = order.as_ref().is_some_and(|order| order.contains("jeida"));
            return Ok(Some(match (self.tree.optional(node, &width)?, is_jeida) {
                (Some(24), true) => (Mapping::JEIDA_24, true),
                (Some(24), false) => (Mapping::VESA_24, order.is_some()),
                (bits, _) => (Mapping::JEIDA_18, bits == Some(18)),
            }));
        }
        Ok(None)
    }
}
