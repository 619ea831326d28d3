use anyhow::Result;
use lvdssim_panel::Panel;
use serde_json::json;

use super::show;
use crate::cli::terminal;
use crate::context::Context;
use crate::ui::{self, decimal};

/// List or search the built-in panels and the panels from the Linux kernel's catalog
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim panel list
  lvdssim panel list innolux 1280x800
  lvdssim panel list --json | jq -r '.panels[].name, .catalog[].name'")]
pub struct Args {
    /// List only the panels that match all of these words. A word may be part of the name,
    /// compatible, maker, resolution or mapping
    #[arg(value_name = "WORD")]
    words: Vec<String>,

    /// Print the list as JSON, with all the data that `panel show` gives for each panel
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let [built_in, catalog] = [Panel::built_ins(), Panel::catalog()].map(|mut panels| {
            panels.retain(|panel| self.matches_search(panel));
            panels
        });
        if self.json {
            let [panels, catalog] =
                [built_in, catalog].map(|panels| panels.iter().map(show::json).collect::<Vec<_>>());
            return terminal::print_json(&json!({ "panels": panels, "catalog": catalog }));
        }
        if built_in.is_empty() && catalog.is_empty() {
            let words = self.words.join(" ");
            let similar = Panel::similar_names(&self.words.concat());
            context.note(format_args!(
                "no panel matches {words:?}; the most similar names are {}",
                similar.join(", ")
            ));
        }
        let mut tables = Vec::new();
        if !built_in.is_empty() {
            let light = |panel: &Panel| panel.backlight.map(|light| light.kind.to_string());
            tables.push(table(
                &built_in,
                ("maker", |panel| panel.maker.clone()),
                Some(("backlight", light)),
            ));
        }
        if let Some(source) = catalog.first().and_then(|panel| panel.source.as_ref()) {
            let table =
                table(&catalog, ("compatible", |panel| panel.aliases.first().cloned()), None);
            tables.push(format!("From {source}, with the channels inferred:\n{table}"));
        }
        terminal::print(tables.join("\n"))?;
        terminal::aside(
            "\nFor any other panel, give its EDID, device tree or mode in place of a name.\n",
        );
        Ok(())
    }

    fn matches_search(&self, panel: &Panel) -> bool {
        let normalize = |text: &str| text.replace(['-', '_', '.', ','], "").to_lowercase();
        let (width, height) = panel.modes()[0].mode.size();
        let fields =
            [panel.name().to_owned(), format!("{width}x{height}"), panel.mapping().to_string()];
        let fields: Vec<String> = fields
            .iter()
            .chain(&panel.aliases)
            .chain(&panel.maker)
            .map(|field| normalize(field))
            .collect();
        let mut words = self.words.iter().flat_map(|words| words.split_whitespace()).map(normalize);
        words.all(|word| fields.iter().any(|field| field.contains(&word)))
    }
}

/// A column's heading, and the function that gives its cell for a panel.
type Column = (&'static str, fn(&Panel) -> Option<String>);

fn table(panels: &[Panel], second: Column, last: Option<Column>) -> String {
    let (second_heading, second_cell) = second;
    let row = |panel: &Panel| {
        let mode = panel.modes()[0].mode;
        let (width, height) = mode.size();
        [
            panel.name().to_owned(),
            second_cell(panel).unwrap_or_default(),
            panel.diagonal_inches.map(|size| format!("{size:.1}\"")).unwrap_or_default(),
            format!("{width}x{height}"),
            panel.channels().count().to_string(),
            panel.mapping().to_string(),
            format!("{} MHz", decimal(show::link_mhz(panel, &mode), 3)),
            last.and_then(|(_, cell)| cell(panel)).unwrap_or_default(),
        ]
    };
    let last = last.map_or("", |(heading, _)| heading);
    let heading = ui::heading([
        "panel",
        second_heading,
        "size",
        "pixels",
        "channels",
        "mapping",
        "link clock",
        last,
    ]);
    let rows: Vec<_> = [heading].into_iter().chain(panels.iter().map(row)).collect();
    ui::table("", &rows)
}
