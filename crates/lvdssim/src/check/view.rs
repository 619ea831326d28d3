//! The annotated waveform and the save file that show a check in GTKWave.

use std::path::{Path, PathBuf};

use lvdssim_receive::{Capture, Expected, Options, Report};
use lvdssim_wave::write::Writer;

use crate::context::Context;
use crate::error::{Error, Result, refuse};
use crate::output::Output;
use crate::render::format::Format;
use crate::ui;

/// Both files. They are created before the check, so that a bad name fails at once.
pub struct ViewFiles {
    path: PathBuf,
    format: Format,
    waveform: Output,
    save_file: Output,
    /// False until the check has found a link and written it.
    is_written: bool,
    notes: Vec<String>,
}

impl ViewFiles {
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<ViewFiles> {
        let (Some(_), Ok(format @ (Format::Vcd | Format::Fst))) =
            (path.extension(), Format::of(path))
        else {
            refuse!(
                "cannot write the annotated waveform as {}; name a .fst or a .vcd file",
                path.display()
            );
        };
        let save_path = path.with_extension("gtkw");
        // Opening a named pipe would block until the pipe has a reader.
        if let Some(path) =
            [path, &save_path].iter().find(|output| output.exists() && !output.is_file())
        {
            refuse!(
                "cannot write {}: it is not a regular file; give the view another name",
                path.display()
            );
        }
        // Standard input may be redirected from the very file that the view would replace.
        let inputs: Vec<&Path> = inputs
            .iter()
            .map(|input| if input == "-" { Path::new("/dev/stdin") } else { input })
            .collect();
        Ok(ViewFiles {
            path: path.into(),
            format,
            waveform: Output::create(path, &inputs)?,
            save_file: Output::create(&save_path, &inputs)?,
            is_written: false,
            notes: Vec::new(),
        })
    }

    /// Checks `capture`, which messages call `name`, and writes its view.
    pub fn check(
        &mut self,
        capture: Capture,
        name: &str,
        options: &Options,
        expect: Option<Expected>,
    ) -> Result<Report> {
        let file_name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let out = &mut self.waveform;
        let viewed =
            lvdssim_receive::view(capture, options, expect, &file_name, |header| {
                match self.format {
                    Format::Fst => Writer::fst(out, header),
                    _ => Writer::vcd(out, header),
                }
            });
        let viewed = viewed.map_err(|error| match error {
            lvdssim_receive::Error::Write(cause) => self.waveform.error(cause),
            error => Error::of_receiver(name, error),
        })?;
        if let Some(text) = &viewed.save_file {
            self.save_file.write_bytes(text.as_bytes())?;
            self.is_written = true;
        }
        self.notes = viewed.notes;
        Ok(viewed.report)
    }

    /// Moves the files into place, and returns the command that opens them, if there is a view.
    pub fn finish(self, context: &Context) -> Result<Option<String>> {
        if !self.is_written {
            let path = self.path.display();
            context.note(format_args!("there is no link, so {path} is not written"));
            return Ok(None);
        }
        context.notes(&self.notes);
        self.waveform.finish()?;
        self.save_file.finish()?;
        Ok(Some(ui::gtkwave_command(&self.path, &self.path.with_extension("gtkw"))))
    }
}
