//! The error type of the library.

use std::io;

use lvdssim_receive::CallerError;
use lvdssim_wave::ReadError;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. A waveform that is merely wrong is not an error: it gives findings.
///
/// The message is complete, with the text of any `cause`. In each variant, `name` is what the
/// message calls the file or the data.
///
/// ```
/// let error = lvdssim::Check::new().run("no-such-file.vcd").unwrap_err();
///
/// assert!(matches!(error, lvdssim::Error::Read { .. }));
/// assert_eq!(error.io_error().unwrap().kind(), std::io::ErrorKind::NotFound);
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are described above")]
pub enum Error {
    /// The operating system cannot read an input.
    #[error("cannot read {name}: {cause}")]
    #[non_exhaustive]
    Read { name: String, cause: io::Error },
    /// An output cannot be written.
    #[error("cannot write {name}: {cause}")]
    #[non_exhaustive]
    Write { name: String, cause: io::Error },
    /// A waveform is damaged, exceeds a limit, or has an unknown format.
    #[error("cannot read {name}: {cause}")]
    #[non_exhaustive]
    Waveform { name: String, cause: ReadError },
    /// The signals that were selected are not in the waveform, or do not form a link.
    #[error("{name}: {reason}")]
    #[non_exhaustive]
    Signals { name: String, reason: String },
    /// A picture is damaged, exceeds a limit, or has an unknown format.
    #[error("cannot read {name}: {cause}")]
    #[non_exhaustive]
    Picture { name: String, cause: lvdssim_transmit::Error },
    /// A picture or a raw frame does not have the size that is needed.
    #[error("{name}: {reason}")]
    #[non_exhaustive]
    PictureSize { name: String, reason: String },
    /// A panel or one of its modes is unknown, or its file cannot be used.
    #[error("{message}")]
    #[non_exhaustive]
    Panel { message: String, cause: Box<lvdssim_panel::Error> },
    /// The link cannot be built, or cannot send what was asked for.
    #[error(transparent)]
    Link(lvdssim_transmit::Error),
    /// A setting is missing or invalid, or contradicts another setting.
    #[error("{0}")]
    Settings(String),
    /// A function that the caller supplied has failed.
    #[error(transparent)]
    Caller(CallerError),
}

impl Error {
    /// The error from the operating system, if that is the cause.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self {
            Error::Read { cause, .. } | Error::Write { cause, .. } => Some(cause),
            _ => None,
        }
    }

    /// An error of the waveform reader, for the input called `name`.
    pub(crate) fn of_waveform(name: &str, error: ReadError) -> Error {
        match error {
            ReadError::Io(cause) => Error::Read { name: name.into(), cause },
            cause => Error::Waveform { name: name.into(), cause },
        }
    }

    /// An error of the receiver, for the input called `name`.
    pub(crate) fn of_receiver(name: &str, error: lvdssim_receive::Error) -> Error {
        use lvdssim_receive::Error as Receiver;
        match error {
            Receiver::Read(cause) => Error::of_waveform(name, cause),
            Receiver::Signals(reason) => Error::Signals { name: name.into(), reason },
            Receiver::Write(cause) => Error::Write { name: "a temporary file".into(), cause },
            // This library's own callbacks pass their errors through the receiver in a box.
            Receiver::Caller(error) => error.downcast().map_or_else(Error::Caller, |error| *error),
            other => Error::Caller(other.into()),
        }
    }

    /// An error of the picture reader, for the picture called `name`.
    pub(crate) fn of_picture(name: &str, error: lvdssim_transmit::Error) -> Error {
        match error {
            lvdssim_transmit::Error::Io(cause) => Error::Read { name: name.into(), cause },
            cause => Error::Picture { name: name.into(), cause },
        }
    }

    /// An error of the transmitter, while it writes the output called `name`.
    pub(crate) fn of_transmitter(name: &str, error: lvdssim_transmit::Error) -> Error {
        match error {
            lvdssim_transmit::Error::Io(cause) => Error::Write { name: name.into(), cause },
            cause => Error::Link(cause),
        }
    }

    pub(crate) fn of_link(error: lvdssim_link::Error) -> Error {
        Error::Link(error.into())
    }

    pub(crate) fn of_panel(message: String, cause: lvdssim_panel::Error) -> Error {
        Error::Panel { message, cause: cause.into() }
    }
}

/// Returns [`Error::Settings`] with a message, which is written as for `format!`.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::Settings(format!($($message)*)))
    };
}
pub(crate) use refuse;
