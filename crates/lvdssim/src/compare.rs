//! Do two waveforms send the same words?

use std::fmt;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use lvdssim_receive::{CompareError, Options};
use serde::{Serialize, Serializer};

use crate::context::{Context, Remark};
use crate::error::{Result, refuse};
use crate::input::Input;
use crate::junit::{self, Case, Outcome};
use crate::settings::link::LinkSettings;
use crate::settings::shared_methods;
use crate::settings::signals::{self, SignalSelection};
use crate::terminal_text::without_styles;
use crate::ui::{self, DIM, Verbosity, styled};
use crate::verdict::Verdict;
use crate::{output, report, summary};

/// Tells whether two waveforms send the same words, as `lvdssim compare` does. The actual waveform
/// must also be a valid link.
///
/// ```
/// use lvdssim::{Compare, Format, Input, Pattern, Render};
///
/// let render = Render::new().modeline("50 48 52 56 64 20 22 24 27".parse()?);
/// let bars = render.clone().image(Pattern::Bars);
/// let golden = || bars.to_bytes(Format::Hex).map(Input::bytes);
/// let ramp = render.image(Pattern::Ramp).to_bytes(Format::Vcd)?;
///
/// assert!(Compare::new().run(golden()?, Input::bytes(bars.to_bytes(Format::Vcd)?))?.passes());
///
/// let comparison = Compare::new().run(golden()?, Input::bytes(ramp))?;
/// assert!(!comparison.passes());
/// assert_eq!(comparison.difference.as_ref().map(|first| first.line), Some(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Compare {
    pub(crate) link: LinkSettings,
    pub(crate) context: Context,
    pub(crate) signals: SignalSelection,
    pub(crate) golden_signals: SignalSelection,
    pub(crate) strict: bool,
    pub(crate) no_guess: bool,
    pub(crate) report: Option<PathBuf>,
    pub(crate) junit: Option<PathBuf>,
}

impl Compare {
    shared_methods!();

    /// Selects signals in the actual waveform, in case the search finds the wrong ones.
    pub fn signals(self, signals: SignalSelection) -> Self {
        Compare { signals, ..self }
    }

    /// Selects signals in the golden waveform.
    pub fn golden_signals(self, golden_signals: SignalSelection) -> Self {
        Compare { golden_signals, ..self }
    }

    /// Also compares color in blanking and reserved bits, and fails on warnings and on fewer frames.
    pub fn strict(self, strict: bool) -> Self {
        Compare { strict, ..self }
    }

    /// Fails if anything has to be inferred, such as the lane order or the mapping.
    pub fn no_guess(self, no_guess: bool) -> Self {
        Compare { no_guess, ..self }
    }

    /// Writes an HTML page with both pictures, and the waveforms around the first difference.
    pub fn report(self, path: impl Into<PathBuf>) -> Self {
        Compare { report: Some(path.into()), ..self }
    }

    /// Writes the result as JUnit XML.
    pub fn junit(self, path: impl Into<PathBuf>) -> Self {
        Compare { junit: Some(path.into()), ..self }
    }

    /// Compares the waveforms from the first complete frame of each, and writes any files that were
    /// asked for.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used, or a file cannot be written. A difference is not an
    /// error.
    pub fn run(&self, golden: impl Into<Input>, actual: impl Into<Input>) -> Result<Comparison> {
        let waveforms = [
            golden.into().or_named("the golden waveform"),
            actual.into().or_named("the waveform under test"),
        ];
        let paths = waveforms.iter().flat_map(|input| &input.paths).cloned();
        if paths.clone().filter(|path| path == "-").count() > 1 {
            refuse!("only one of the two files can be standard input");
        }
        let inputs: Vec<PathBuf> = paths.chain(self.link.input().map(Path::to_owned)).collect();
        self.outputs().try_for_each(|path| output::refuse_input(path, &inputs))?;

        let context = self.context.for_new_run();
        let mut options = self.signals.options(&self.link, &context)?;
        options.pictures = self.report.is_some();
        options.no_guess = self.no_guess;
        let names = waveforms.each_ref().map(|input| input.name.clone());
        let details = self.compare_with(waveforms, &options, &context)?;

        for (name, side) in names.iter().zip([&details.golden, &details.actual]) {
            context.notes(side.notes.iter().map(|note| format!("{name}: {note}")));
        }
        if let Some(path) = &self.junit {
            let [_, actual_name] = &names;
            let outcome = if details.is_equal() {
                Outcome::Pass(ui::faults(&details.warnings).map(|_| ui::plain(&details.warnings)))
            } else {
                Outcome::Fail(summary::comparison(&details))
            };
            let mut cases = vec![Case { name: actual_name.clone(), outcome }];
            cases.extend(Case::of_assumptions(actual_name, &details.assumptions, &context));
            junit::write(path, "lvdssim compare", &cases, &inputs)?;
        }
        if let Some(path) = &self.report {
            output::write_encoded(path, report::comparison_page(&names, &details), &inputs)?;
        }
        Ok(Comparison { remarks: context.remarks(), details, names })
    }

    pub(crate) fn outputs(&self) -> impl Iterator<Item = &Path> {
        [&self.report, &self.junit].into_iter().filter_map(Option::as_deref)
    }

    /// Opens and compares the waveforms. `options` are those for the actual waveform.
    pub(crate) fn compare_with(
        &self,
        [mut golden, mut actual]: [Input; 2],
        options: &Options,
        context: &Context,
    ) -> Result<lvdssim_receive::Comparison> {
        let mut golden_options = options.clone();
        self.golden_signals.apply_to(&mut golden_options);
        // Both waveforms are read at the same time.
        let open = |input: &mut Input, signals: &SignalSelection| {
            let mut read_options = signals.read_options(context);
            read_options.threads = Some(context.threads.div_ceil(2));
            input.open(&read_options, context)
        };
        let compared = lvdssim_receive::compare(
            (open(&mut golden, &self.golden_signals)?, &golden_options),
            (open(&mut actual, &self.signals)?, options),
            self.strict,
        );
        compared.map_err(|error| match error {
            CompareError::Golden(error) => golden.error(error),
            CompareError::Actual(error) => actual.error(error),
        })
    }
}

/// The result of a [`Compare`].
///
/// It dereferences to the receiver's [comparison](lvdssim_receive::Comparison), which has the first
/// `difference` and the `findings`. It displays as the text of `lvdssim compare`, and serializes as
/// the JSON of that command.
#[derive(Debug, Clone)]
#[must_use = "the waveforms may differ; see `passes()`"]
#[non_exhaustive]
pub struct Comparison {
    /// The notes and warnings about the inputs and the settings.
    pub remarks: Vec<Remark>,
    details: lvdssim_receive::Comparison,
    /// What the text calls the golden and the actual waveform.
    names: [String; 2],
}

impl Comparison {
    /// True if both waveforms send the same words, and the actual one is a valid link.
    pub fn passes(&self) -> bool {
        self.is_equal()
    }

    pub(crate) fn styled_text(&self, verbosity: Verbosity) -> String {
        let mut title = String::new();
        for (name, side) in self.names.iter().zip([&self.golden, &self.actual]) {
            if let Some(pins) = &side.pins {
                title += &format!("{name}: {}\n", styled(DIM, signals::flags(pins)));
            }
        }
        let outcome = match (&self.difference, ui::faults(&self.findings)) {
            (None, Some(errors)) => errors,
            _ => summary::comparison(self),
        };
        let findings = verbosity.findings(&[&self.findings[..], &self.warnings].concat());
        let details = [ui::judged("  ", &self.judged)];
        let verdict = Verdict::pass_if(self.passes());
        verbosity.layout(&title, &findings, &details, &verdict.line(&outcome))
    }
}

impl Deref for Comparison {
    type Target = lvdssim_receive::Comparison;

    fn deref(&self) -> &Self::Target {
        &self.details
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&without_styles(&self.styled_text(Verbosity::Full)))
    }
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ui::Document::new(Some(Verdict::pass_if(self.passes())), &self.details)
            .serialize(serializer)
    }
}
