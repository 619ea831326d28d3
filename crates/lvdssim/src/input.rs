//! Waveforms to read, and the helpers for all files that are read.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use lvdssim_receive::Capture;
use lvdssim_wave::{ReadOptions, Wave};

use crate::context::Context;
use crate::error::{Error, Result, refuse};
use crate::ui::input_name;

/// A waveform to read, in any format that lvdssim knows. A path converts into an `Input`, and the
/// path `-` is standard input.
///
/// ```
/// use lvdssim::{Check, Format, Input, Pattern, Render};
///
/// let mode = "50 48 52 56 64 20 22 24 27".parse()?;
/// let vcd = Render::new().modeline(mode).image(Pattern::Bars).to_bytes(Format::Vcd)?;
///
/// let report = Check::new().run(Input::bytes(vcd).named("the design"))?;
/// assert!(report.to_string().starts_with("the design: "));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[non_exhaustive]
pub struct Input {
    /// What messages call the waveform.
    pub(crate) name: String,
    pub(crate) paths: Vec<PathBuf>,
    /// The waveform, if it is not in `paths`. Opening the input takes it.
    data: Option<Data>,
}

/// What messages call a waveform that is not in a file.
const UNNAMED: &str = "the waveform";

enum Data {
    Reader(Box<dyn Read + Send>),
    Capture(Capture),
}

impl Input {
    /// The files of an oscilloscope, SPICE or a logic analyzer that each hold some channels of one
    /// capture.
    pub fn files(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Input {
        let paths: Vec<PathBuf> = paths.into_iter().map(Into::into).collect();
        let names: Vec<String> = paths.iter().map(|path| input_name(path)).collect();
        Input { name: names.join(", "), paths, data: None }
    }

    /// The content of a file.
    pub fn bytes(bytes: impl AsRef<[u8]> + Send + 'static) -> Input {
        Input::reader(Cursor::new(bytes))
    }

    /// A stream with the content of a file, such as a pipe.
    pub fn reader(reader: impl Read + Send + 'static) -> Input {
        Input::from_data(Data::Reader(Box::new(reader)))
    }

    fn from_data(data: Data) -> Input {
        Input { name: UNNAMED.into(), paths: Vec::new(), data: Some(data) }
    }

    /// Sets what messages and reports call the waveform.
    pub fn named(self, name: impl Into<String>) -> Input {
        Input { name: name.into(), ..self }
    }

    /// Sets the name, unless the waveform has one.
    pub(crate) fn or_named(self, name: &str) -> Input {
        if self.name == UNNAMED { self.named(name) } else { self }
    }

    /// Attaches the name of this input to an error of the receiver.
    pub(crate) fn error(&self, error: lvdssim_receive::Error) -> Error {
        Error::of_receiver(&self.name, error)
    }

    pub(crate) fn open(&mut self, options: &ReadOptions, context: &Context) -> Result<Capture> {
        match (self.data.take(), &self.paths[..]) {
            (Some(Data::Capture(capture)), _) => Ok(capture),
            (Some(Data::Reader(reader)), _) => {
                Capture::from_reader_with(reader, options).map_err(|error| self.error(error))
            }
            (None, []) => refuse!("the list of waveform files is empty"),
            (None, [path]) => open_capture(path, options, context),
            (None, _) => self.join_files(options, context),
        }
    }

    fn join_files(&self, options: &ReadOptions, context: &Context) -> Result<Capture> {
        let stem =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut files = Vec::new();
        for (at, path) in self.paths.iter().enumerate() {
            if self.paths[..at].contains(path) {
                refuse!("{} is given twice", input_name(path));
            }
            let wave = open_capture(path, options, context)?.into_wave();
            let Some(wave) = wave.filter(Wave::is_instrument) else {
                refuse!(
                    "only the files of an oscilloscope, SPICE or a logic analyzer can be read \
                     together; give {} alone",
                    input_name(path)
                );
            };
            let is_unique =
                self.paths.iter().filter(|other| stem(other) == stem(path)).count() == 1;
            files.push((if is_unique { stem(path) } else { path.display().to_string() }, wave));
        }
        Ok(Wave::join(files).map_err(|error| Error::of_waveform(&self.name, error))?.into())
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input {
    fn from(path: &P) -> Input {
        Input::files([path.as_ref()])
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Input {
        Input::files([path])
    }
}

impl From<Capture> for Input {
    fn from(capture: Capture) -> Input {
        Input::from_data(Data::Capture(capture))
    }
}

fn open_capture(path: &Path, options: &ReadOptions, context: &Context) -> Result<Capture> {
    let capture = if path == "-" {
        Capture::from_reader_with(io::stdin(), options)
    } else {
        Capture::open_with(path, options)
    };
    let mut capture = capture.map_err(|error| Error::of_receiver(&input_name(path), error))?;
    if let Some(wave) = capture.wave() {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        wave.on_progress((context.start_progress)("reading", size));
    }
    Ok(capture)
}

/// True if a setting that takes a name or a file was given a file, or `-` for standard input.
pub fn names_a_file(name: &Path) -> bool {
    name == "-" || name.exists() && !name.is_dir()
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|cause| read_error(path, cause))?))
}

/// The first `limit` bytes of a file, or of standard input.
pub fn read_at_most(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.take(limit).read_to_end(&mut bytes).map_err(|cause| read_error(path, cause))?;
    Ok(bytes)
}

pub fn read_error(path: &Path, cause: io::Error) -> Error {
    Error::Read { name: input_name(path), cause }
}
