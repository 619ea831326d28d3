//! Output files that are either written completely or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result, refuse};

/// The temporary files that must be removed if a signal ends the process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Installs the signal handlers. Only the command sets this: a library must leave signals alone.
static CATCH_SIGNALS: OnceLock<fn()> = OnceLock::new();

/// The `inputs` of a command that reads no file.
pub const NO_INPUTS: &[&Path] = &[];

/// A file that is being written, with no buffer.
///
/// A regular file is written under a temporary name, and [`Output::finish`] renames it. If it is
/// dropped before that, nothing is left. A device, a pipe and `-` (standard output) are written
/// directly.
pub struct Output {
    file: File,
    name: String,
    /// The temporary file, and the path to which it will be renamed.
    rename: Option<(TempPath, PathBuf)>,
    reservation: Reservation,
}

impl Output {
    /// Starts to write `path`, unless that is one of `inputs`.
    pub fn create(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Output> {
        refuse_input(path, inputs)?;
        let name = if path == "-" { "standard output".into() } else { path.display().to_string() };
        match open(path) {
            Ok((file, rename)) => {
                Ok(Output { reservation: Reservation::default(), file, name, rename })
            }
            Err(cause) => Err(Error::Write { name, cause }),
        }
    }

    /// True if this is a regular file, and so can seek.
    pub fn is_regular(&self) -> bool {
        self.rename.is_some()
    }

    /// What messages call this output.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The error for a failed write to this output.
    pub fn error(&self, cause: io::Error) -> Error {
        Error::Write { name: self.name.clone(), cause }
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|cause| self.error(cause))
    }

    /// Gives the file its final name.
    pub fn finish(mut self) -> Result<()> {
        let Some((temporary, place)) = self.rename.take() else { return Ok(()) };
        self.reservation.release(&self.file).map_err(|cause| self.error(cause))?;
        temporary.persist(place).map_err(|failure| self.error(failure.error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_regular() {
            self.reservation.extend(&self.file, bytes.len());
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// Disk space that is reserved ahead of a large file's end. On ext4 this saves over a third of
/// the writing time. Elsewhere it can cost more than it saves: on btrfs it turns compression off.
#[derive(Default)]
struct Reservation {
    written: u64,
    reserved: u64,
}

impl Reservation {
    const SMALL_FILE: u64 = 1 << 20;
    const STEP: u64 = 32 << 20;

    /// Without the reservation, writing is only slower, so a failure is ignored.
    fn extend(&mut self, file: &File, bytes: usize) {
        let start = self.written;
        self.written += bytes as u64;
        if self.written > self.reserved.max(Self::SMALL_FILE) {
            self.reserved = self.written + Self::STEP;
            #[cfg(target_os = "linux")]
            if rustix::fs::fstatfs(file).is_ok_and(|system| system.f_type == EXT4) {
                let past_the_end = rustix::fs::FallocateFlags::KEEP_SIZE;
                let _ = rustix::fs::fallocate(file, past_the_end, start, self.reserved - start);
            }
            #[cfg(not(target_os = "linux"))]
            let _ = (file, start);
        }
    }

    fn release(&self, file: &File) -> io::Result<()> {
        if self.reserved > 0 { file.set_len(file.metadata()?.len()) } else { Ok(()) }
    }
}

#[cfg(target_os = "linux")]
const EXT4: rustix::fs::FsWord = 0xef53;

/// Writes a whole file, unless `path` is one of `inputs`.
pub fn write(path: &Path, bytes: &[u8], inputs: &[impl AsRef<Path>]) -> Result<()> {
    write_encoded(path, Ok(bytes), inputs)
}

/// Like [`write`], for `content` from an encoder that may have failed.
pub fn write_encoded(
    path: &Path,
    content: io::Result<impl AsRef<[u8]>>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let mut output = Output::create(path, inputs)?;
    let content = content.map_err(|cause| output.error(cause))?;
    output.write_bytes(content.as_ref())?;
    output.finish()
}

/// Fails if `path` is one of `inputs`, under any name.
pub fn refuse_input(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    // Comparing opens both files, which would block on a named pipe.
    let same = |input: &Path| {
        input.is_file() && path.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
    };
    if inputs.iter().any(|input| same(input.as_ref())) {
        refuse!("{} is also an input; name another output", path.display());
    }
    Ok(())
}

/// True if `path` is standard output. That may be redirected to a file, which must not be replaced.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|&name| path == name)
}

/// The regular file that writing to `path` creates or replaces, under its one true name. `None` for a
/// stream, and if the folder does not exist.
pub fn replaced_file(path: &Path) -> Option<PathBuf> {
    if is_standard_output(path) || path.exists() && !path.is_file() {
        return None;
    }
    fs::canonicalize(path).ok().or_else(|| {
        let folder = fs::canonicalize(std::path::absolute(path).ok()?.parent()?).ok()?;
        Some(folder.join(path.file_name()?))
    })
}

fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    if is_standard_output(path) {
        return Ok((standard_output()?, None));
    }
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(metadata) if !metadata.is_file() => {
            return Ok((File::options().write(true).open(path)?, None));
        }
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    // A symbolic link stays, and the file that it points to is replaced.
    let place = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = place.parent().unwrap_or(&place);
    if !folder.is_dir() {
        let message = format!("there is no folder {}", path.parent().unwrap_or(path).display());
        return Err(io::Error::new(io::ErrorKind::NotFound, message));
    }
    let mut unfinished = unfinished();
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".lvdssim-")
        .make_in(folder, |path| File::options().read(true).write(true).create_new(true).open(path))?
        .into_parts();
    unfinished.retain(|path| path.exists());
    unfinished.push(temporary.to_path_buf());
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((file, Some((temporary, place))))
}

/// Standard output, without the line buffer of the standard library.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(handle.into())
}

/// The files to remove on a signal. While the list is locked, no temporary file can be created.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    if let Some(catch_signals) = CATCH_SIGNALS.get() {
        catch_signals();
    }
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Sets the function that is called before any temporary file is created. Many commands create
/// none, and so need no signal handler.
pub fn set_signal_setup(catch_signals: fn()) {
    let _ = CATCH_SIGNALS.set(catch_signals);
}
