use anyhow::Result;
use lvdssim_panel::Panel;
use serde_json::json;

use super::show;
use crate::ui::{self, decimal};

/// List the built-in panels
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim panel list
  lvdssim panel list --json | jq -r '.panels[].name'")]
pub struct Args {
    /// Print JSON, with all that `panel show` has for each
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let panels = Panel::built_ins();
        if self.json {
            let panels: Vec<_> = panels.iter().map(show::json).collect();
            return ui::print_json(&json!({ "panels": panels }));
        }
        let row = |panel: &Panel| {
            let mode = panel.modes()[0].mode;
            let (width, height) = mode.size();
            [
                panel.name().to_owned(),
                panel.maker.clone().unwrap_or_default(),
                panel.diagonal_inches.map(|size| format!("{size:.1}\"")).unwrap_or_default(),
                format!("{width}x{height}"),
                panel.channels().count().to_string(),
                panel.mapping().to_string(),
                format!("{} MHz", decimal(show::link_mhz(panel, &mode), 3)),
                panel.backlight.map(|light| light.kind.to_string()).unwrap_or_default(),
            ]
        };
        let heading =
            ["panel", "maker", "size", "pixels", "channels", "mapping", "link clock", "backlight"];
        let rows: Vec<_> =
            [ui::heading(heading)].into_iter().chain(panels.iter().map(row)).collect();
        ui::print(ui::table("", &rows))?;
        ui::aside(
            "\nFor any other panel, give its EDID, device tree or modeline in place of a name.\n",
        );
        Ok(())
    }
}
