//! Output files that are whole or not there at all.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::{Context, Result, bail};
use tempfile::TempPath;

use crate::child;

/// The temporary files that a signal must not leave behind.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Whether the process is ours. Inside another program, signals are that one's to handle.
static MAY_CATCH_SIGNALS: AtomicBool = AtomicBool::new(false);

/// A file being written. A regular file is written beside its place, and renamed by
/// [`Output::finish`]; dropped before that, it leaves nothing. A device, a pipe and `-`
/// (standard output) are written in place. Nothing is buffered.
pub struct Output {
    file: File,
    name: String,
    /// The temporary file, and the place that it will take.
    rename: Option<(TempPath, PathBuf)>,
    room: Room,
}

impl Output {
    /// Starts `path`, unless that is one of the command's `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Output> {
        refuse_input(path, inputs)?;
        let name = if path == "-" { "standard output".into() } else { path.display().to_string() };
        let (file, rename) = open(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Output { room: Room::default(), file, name, rename })
    }

    /// Whether it is a regular file, and so can seek.
    pub fn is_regular(&self) -> bool {
        self.rename.is_some()
    }

    /// The start of a message about a failed write.
    pub fn failure(&self) -> String {
        format!("cannot write {}", self.name)
    }

    /// Puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        let Some((temporary, place)) = self.rename.take() else { return Ok(()) };
        self.room.release(&self.file).with_context(|| self.failure())?;
        temporary.persist(place).map_err(|error| error.error).with_context(|| self.failure())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_regular() {
            self.room.make(&self.file, bytes.len());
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

/// Disk space that is reserved ahead of a large file's end. On ext4 that takes over a third off
/// the time of writing. Elsewhere it can cost more than it saves: on btrfs it turns compression off.
#[derive(Default)]
struct Room {
    written: u64,
    reserved: u64,
}

impl Room {
    const SMALL_FILE: u64 = 1 << 20;
    const STEP: u64 = 32 << 20;

    /// Without room the write is only slower, so a failure is no error.
    fn make(&mut self, file: &File, bytes: usize) {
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

/// Writes a whole file.
pub fn write(path: &Path, bytes: &[u8], inputs: &[&Path]) -> Result<()> {
    let mut output = Output::create(path, inputs)?;
    output.write_all(bytes).with_context(|| output.failure())?;
    output.finish()
}

/// Fails if `path` is one of `inputs`, under any name.
pub fn refuse_input(path: &Path, inputs: &[&Path]) -> Result<()> {
    // Comparing opens both files, which would block on a named pipe.
    let same = |input: &Path| {
        input.is_file() && path.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
    };
    if inputs.iter().any(|input| same(input)) {
        bail!("{} is also an input; name another output", path.display());
    }
    Ok(())
}

/// Whether `path` is standard output, which may be redirected to a file that must stay in place.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|&name| path == name)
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
    catch_signals();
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

/// Standard output without the line buffer that the standard library puts before it.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(handle.into())
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn may_catch_signals() {
    MAY_CATCH_SIGNALS.store(true, Ordering::Relaxed);
}

/// Has a signal that ends the process remove `path` first.
pub fn remove_on_signal(path: &Path) {
    catch_signals();
    unfinished().push(path.into());
}

/// Has SIGINT, SIGTERM and SIGHUP remove the temporary files and end the child processes. The
/// command still works without a handler, so a failure to set one is no error.
fn catch_signals() {
    static ONCE: Once = Once::new();
    if !MAY_CATCH_SIGNALS.load(Ordering::Relaxed) {
        return;
    }
    ONCE.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            let unfinished = unfinished();
            unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
            child::end_all_and_exit(130);
        });
        // With a handler, a write past `ulimit -f` fails as on a full disk, and does not kill us.
        #[cfg(unix)]
        let _ =
            signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    });
}
