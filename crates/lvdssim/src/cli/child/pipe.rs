//! The named pipe on which a simulator sends its waveform.

use std::fs::File;
use std::io;

use tempfile::TempPath;

/// Creates a pipe, and returns its read end, which does not block, and its path.
/// The pipe has a name because a wrapper
/// such as Python closes inherited file descriptors.
#[cfg(unix)]
pub fn create(suffix: &str) -> io::Result<(File, TempPath)> {
    use std::path::Path;
    use std::process::Command;

    use rustix::fs::{Mode, OFlags};
    let make = |path: &Path| {
        let status = Command::new("mkfifo").args(["-m", "600"]).arg(path).status()?;
        status.success().then_some(()).ok_or_else(|| io::Error::other("mkfifo failed"))
    };
    let path =
        tempfile::Builder::new().prefix("lvdssim-").suffix(suffix).make(make)?.into_temp_path();
    crate::output::unfinished().push(path.to_path_buf());
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(&*path, flags, Mode::empty())?);
    // A larger buffer lets the simulation continue while a frame is compared with the expected
    // picture. If this call fails, the check is only slower.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
    Ok((file, path))
}

#[cfg(not(unix))]
pub fn create(_: &str) -> io::Result<(File, TempPath)> {
    Err(io::Error::other(
        "this system has no named pipes; simulate with +lvdssim=FILE, and check that file",
    ))
}

/// Sets whether a read from `pipe` blocks until there is data.
pub fn set_blocking(pipe: &File, blocking: bool) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::fs::OFlags;
        rustix::fs::fcntl_setfl(pipe, if blocking { OFlags::empty() } else { OFlags::NONBLOCK })?;
    }
    #[cfg(not(unix))]
    let _ = (pipe, blocking);
    Ok(())
}
