//! `verify`: renders each case of a manifest, and compares the result with its files.

mod capture;
mod case;
mod changes;
mod failure;
mod golden;
mod manifest;
mod rendering;
mod snapshot;

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use lvdssim_link::OptionSyntax;
use lvdssim_receive::Difference;
use lvdssim_transmit::Signals;
use minijinja::context;
use serde::Serialize;
use serde_json::json;

use self::capture::Remarks;
use self::case::Case;
use self::failure::Failure;
use self::rendering::Rendering;
use self::snapshot::Snapshot;
use super::{Context, Verdict};
use crate::cli::format_args::FormatArgs;
use crate::cli::terminal;
use crate::ui::Verbosity;
use crate::{Format, junit, output, report, ui};

/// The maximum number of failures for which a report has a whole page.
const MAX_PAGES: usize = 8;

const EXAMPLES: &str = "\
Examples:
  lvdssim verify                                # the cases of vectors/manifest.toml
  lvdssim verify my-vectors --junit results.xml --report results.html
  lvdssim verify my-vectors --case bars --update

A manifest:
  format = 1

  [[case]]
  name = \"bars\"
  panel = \"B140RTN02\"
  pattern = \"bars\"
  golden = \"bars.hex.sha256\"

  [[case]]                  # with no picture, --update records what the design sends
  name = \"menu\"
  capture = \"../build/menu.vcd\"
  golden = \"menu.hex\"";

/// Compare each case of a manifest with its golden file or with your design's capture
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A folder that contains a manifest.toml, or the path of the manifest itself
    #[arg(value_name = "FOLDER", default_value = "vectors")]
    folder: PathBuf,

    /// Run only the case with this name. May be repeated
    #[arg(long = "case", value_name = "NAME")]
    cases: Vec<String>,

    /// Write each golden file that is missing or differs from the rendering. In a case with no
    /// picture, record the capture, if its link has no fault
    #[arg(long)]
    update: bool,

    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Write an HTML page with the result of each case, and the pictures of the captures that fail
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    pub print: FormatArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Pass,
    Updated,
    Fail,
    /// The case could not be judged.
    Error,
}

#[derive(Serialize)]
struct Outcome<'a> {
    name: &'a str,
    status: Status,
    message: Option<String>,
    difference: Option<Difference>,
    #[serde(flatten)]
    remarks: Remarks,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let path = if self.folder.is_file() {
            self.folder.clone()
        } else {
            self.folder.join(manifest::FILE_NAME)
        };
        if !path.exists() {
            bail!("there is no {}; `lvdssim verify --help` shows an example", path.display());
        }
        let all = manifest::load(&path)?;
        let inputs: Vec<&Path> = all.iter().flat_map(Case::inputs).chain([&*path]).collect();
        let goldens = all.iter().filter_map(|case| Some(&*case.golden.as_ref()?.path));
        let all_files: Vec<&Path> = inputs.iter().copied().chain(goldens).collect();
        let mut outputs = [&self.junit, &self.report].into_iter().flatten();
        outputs.clone().try_for_each(|path| output::refuse_input(path, &all_files))?;

        let is_streamed = outputs.any(|path| output::is_standard_output(path));
        let mut outcomes: Vec<Outcome> = Vec::new();
        for case in self.selected_cases(&all)? {
            let pages = outcomes.iter().filter(|outcome| outcome.remarks.page.is_some()).count();
            let wants_page = self.report.is_some() && pages < MAX_PAGES;
            let (status, failure, remarks) =
                self.judge(case, &inputs, wants_page, context).unwrap_or_else(|error| {
                    (Status::Error, Some(format!("{error:#}").into()), Remarks::default())
                });
            let (message, difference) =
                failure.map(|failure| (failure.message, failure.difference)).unzip();
            let outcome = Outcome {
                name: &case.name,
                status,
                message,
                difference: difference.flatten(),
                remarks,
            };
            if !self.print.json && !is_streamed {
                terminal::print(outcome.text(self.print.verbosity()))?;
            }
            outcomes.push(outcome);
        }

        let count = |status| outcomes.iter().filter(|outcome| outcome.status == status).count();
        let verdict = Verdict::pass_if(count(Status::Fail) + count(Status::Error) == 0);
        let totals =
            [(Status::Pass, "passed"), (Status::Updated, "updated"), (Status::Fail, "failed")];
        let totals =
            totals.into_iter().filter(|&(status, _)| status != Status::Updated || self.update);
        let totals: Vec<_> =
            totals.map(|(status, word)| format!("{} {word}", count(status))).collect();
        let totals = totals.join(", ");
        if self.print.json && !is_streamed {
            terminal::print_json(&json!({ "verdict": verdict, "cases": outcomes }))?;
        } else if !is_streamed {
            let gap = if self.print.quiet { "" } else { "\n" };
            terminal::print(format_args!("{gap}{}", verdict.line(&totals)))?;
        }
        if let Some(file) = &self.junit {
            let cases: Vec<_> = outcomes.iter().map(Outcome::junit).collect();
            junit::write(file, "lvdssim verify", &cases, &all_files)?;
        }
        if let Some(file) = &self.report {
            let page = report::render(context! {
                command => "verify",
                title => path.display().to_string(),
                verdict,
                outcome => totals,
                cases => outcomes.iter().map(Outcome::row).collect::<Vec<_>>(),
            });
            output::write_encoded(file, page, &all_files)?;
        }
        match count(Status::Error) {
            0 => Ok(verdict),
            errors => bail!("{errors} of {} cases could not be run", outcomes.len()),
        }
    }

    fn selected_cases<'a>(&self, all: &'a [Case]) -> Result<Vec<&'a Case>> {
        if self.cases.is_empty() {
            return Ok(all.iter().collect());
        }
        let named = |name: &String| {
            all.iter().find(|case| case.name.eq_ignore_ascii_case(name)).with_context(|| {
                let names: Vec<&str> = all.iter().map(|case| case.name.as_str()).collect();
                format!("there is no case {name:?}; the manifest has {}", names.join(", "))
            })
        };
        self.cases.iter().map(named).collect()
    }

    fn judge(
        &self,
        case: &Case,
        inputs: &[&Path],
        wants_page: bool,
        context: &Context,
    ) -> Result<(Status, Option<Failure>, Remarks)> {
        let with_path = |path: &Path, failure: Failure| {
            Some(Failure { message: format!("{}: {}", path.display(), failure.message), ..failure })
        };
        // The hints in messages name keys of the manifest, not flags.
        let mut render = case.render.clone();
        render.context = context.clone();
        render.context.syntax = OptionSyntax::default();
        if render.images.is_empty()
            && let Some((golden, capture)) = case.golden.as_ref().zip(case.capture.as_ref())
        {
            let snapshot = Snapshot { golden, capture, render: &render, wants_page };
            let (failure, remarks) = snapshot.check_link()?;
            if let Some(failure) = failure {
                return Ok((Status::Fail, with_path(&capture.path, failure), remarks));
            }
            return Ok(match snapshot.compare() {
                Ok((None, _)) => (Status::Pass, None, remarks),
                // A golden file that cannot be read is replaced too.
                _ if self.update => {
                    snapshot.record(inputs).map(|()| (Status::Updated, None, remarks))?
                }
                Ok((Some(failure), page)) => {
                    (Status::Fail, with_path(&golden.path, failure), remarks.with_page(page))
                }
                Err(error) => return Err(error),
            });
        }
        let mut status = Status::Pass;
        if let Some(golden) = &case.golden {
            let rendering = Rendering::new(&render, golden.format)?;
            match golden.judge(&rendering)? {
                None => {}
                Some(_) if self.update => {
                    golden.write(rendering.file()?, inputs)?;
                    status = Status::Updated;
                }
                Some(failure) => {
                    return Ok((
                        Status::Fail,
                        with_path(&golden.path, failure),
                        Remarks::default(),
                    ));
                }
            }
        }
        let Some(capture) = &case.capture else { return Ok((status, None, Remarks::default())) };
        let rendering = Rendering::new(&render.clone().signals(Signals::Pins), Format::Vcd)?;
        Ok(match capture.judge(&rendering, &render, wants_page)? {
            (Some(failure), remarks) => (Status::Fail, with_path(&capture.path, failure), remarks),
            (None, remarks) => (status, None, remarks),
        })
    }
}

impl Outcome<'_> {
    fn text(&self, verbosity: Verbosity) -> String {
        let (style, word) = match self.status {
            Status::Pass => (ui::GOOD, "pass"),
            Status::Updated => (ui::WARN, "updated"),
            Status::Fail => (ui::BAD, "fail"),
            Status::Error => (ui::BAD, "error"),
        };
        let remarks = self.remarks.text(verbosity);
        if verbosity == Verbosity::Quiet && self.status == Status::Pass && remarks.is_empty() {
            return String::new();
        }
        let lines = self.message.as_deref().into_iter().chain(remarks.lines());
        let message = lines.map(|line| format!("{:8} {line}\n", ""));
        format!(
            "{} {}\n{}",
            ui::styled(style, format!("{word:8}")),
            self.name,
            String::from_iter(message)
        )
    }

    /// The values for this case's row in the HTML report.
    fn row(&self) -> minijinja::Value {
        let message = self.message.as_ref().map(|message| format!("{message}\n"));
        context! {
            name => self.name,
            status => self.status,
            text => message.unwrap_or_default() + &self.remarks.text(Verbosity::Full),
            page => self.remarks.page,
        }
    }

    fn junit(&self) -> junit::Case {
        let outcome = match &self.message {
            Some(message) => junit::Outcome::Fail(message.clone()),
            None => {
                let updated = if self.status == Status::Updated { "updated\n" } else { "" };
                let text = [updated, &self.remarks.text(Verbosity::Full)].concat();
                junit::Outcome::Pass((!text.is_empty()).then(|| text.trim_end().into()))
            }
        };
        junit::Case { name: self.name.to_owned(), outcome }
    }
}
