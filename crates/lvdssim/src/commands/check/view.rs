//! `--view`: the waveform and the save file that show a check in GTKWave.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use lvdssim_receive::{Capture, Error, Expected, Options, Report};
use lvdssim_wave::write::Writer;

use crate::capture_args::Files;
use crate::commands::render::Format;
use crate::output::Output;
use crate::ui;

/// Both files, which are started before the check so that a bad name fails at once.
pub struct ViewFiles {
    path: PathBuf,
    format: Format,
    waveform: Output,
    save_file: Output,
    /// Whether they have their content, and what there is to say of it.
    is_written: bool,
    notes: Vec<String>,
}

impl ViewFiles {
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<ViewFiles> {
        let format = Format::of(path).ok().filter(|&format| format != Format::Hex);
        let Some(format) = format.filter(|_| path.extension().is_some()) else {
            bail!("cannot write a view as {}; name a .fst or a .vcd file", path.display());
        };
        let save_path = path.with_extension("gtkw");
        // Opening a named pipe would wait for its reader.
        if let Some(path) =
            [path, &save_path].iter().find(|output| output.exists() && !output.is_file())
        {
            bail!(
                "cannot write {}: it is no regular file; give the view another name",
                path.display()
            );
        }
        // A shell may have put a file on standard input.
        let named = |&input| if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        let inputs: Vec<&Path> = inputs.iter().map(named).collect();
        Ok(ViewFiles {
            path: path.into(),
            format,
            waveform: Output::create(path, &inputs)?,
            save_file: Output::create(&save_path, &inputs)?,
            is_written: false,
            notes: Vec::new(),
        })
    }

    /// Checks `capture`, which was opened from `files`, and writes its view.
    pub fn check(
        &mut self,
        capture: Capture,
        files: &Files,
        options: &Options,
        expect: Option<Expected>,
    ) -> Result<Report> {
        let (name, out) =
            (self.path.file_name().unwrap_or_default().to_string_lossy(), &mut self.waveform);
        let viewed =
            lvdssim_receive::view(capture, options, expect, &name, |header| match self.format {
                Format::Fst => Writer::fst(out, header),
                _ => Writer::vcd(out, header),
            });
        let viewed = viewed.map_err(|error| match error {
            Error::Write(error) => anyhow::Error::new(error).context(self.waveform.failure()),
            error => files.blame(error),
        })?;
        if let Some(text) = &viewed.save_file {
            self.save_file.write_all(text.as_bytes()).with_context(|| self.save_file.failure())?;
        }
        (self.is_written, self.notes) = (viewed.save_file.is_some(), viewed.notes);
        Ok(viewed.report)
    }

    /// Puts the files in their places, and returns the command that opens them, if there is a view.
    pub fn finish(self) -> Result<Option<String>> {
        if !self.is_written {
            ui::note(format_args!("there is no link, so {} is not written", self.path.display()));
            return Ok(None);
        }
        self.notes.iter().for_each(ui::note);
        self.waveform.finish()?;
        self.save_file.finish()?;
        Ok(Some(ui::gtkwave_command(&self.path, &self.path.with_extension("gtkw"))))
    }
}
