//! Finding the files that a device tree includes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{ImportOptions, text};

const MAX_FILES: usize = 1024;
const MAX_BYTES: usize = 16 << 20;

/// The search path for includes, and counters of the files and bytes read so far.
pub(super) struct Includes {
    folders: Vec<PathBuf>,
    /// The root of the kernel or U-Boot source tree, if the main file is in one.
    root: Option<PathBuf>,
    files: usize,
    bytes: usize,
}

impl Includes {
    pub fn new(options: &ImportOptions) -> Option<Includes> {
        let folder = options.folder.as_ref()?;
        let absolute = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        let root = absolute.ancestors().find(|above| above.join("include/dt-bindings").is_dir());
        let mut folders = options.include_folders.clone();
        folders.push(folder.clone());
        folders.extend(root.map(|root| root.join("include")));
        Some(Includes { folders, root: root.map(Path::to_owned), files: 0, bytes: 0 })
    }

    /// Finds the include `name` for a file in the folder `beside`, and returns its path and its
    /// text. Returns `None` if it is not found, and an error if a limit is reached.
    pub fn read(&mut self, name: &str, beside: &Path) -> Result<Option<(PathBuf, String)>, String> {
        self.files += 1;
        if self.files > MAX_FILES {
            return Err(format!("more includes than the limit of {MAX_FILES}; run cpp first"));
        }
        // `<arm64/vendor/soc.dtsi>` is in that architecture's folder of device trees.
        let by_architecture =
            self.root.as_ref().zip(name.split_once('/')).map(|(root, (arch, rest))| {
                root.join("arch").join(arch).join("boot/dts").join(rest)
            });
        let folders = [beside].into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let mut paths = folders.map(|folder| folder.join(name)).chain(by_architecture);
        // Only a regular file is read, since a device or a pipe might never end.
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };

        let mut bytes = Vec::new();
        let bytes_left = (MAX_BYTES - self.bytes) as u64;
        if File::open(&path)
            .and_then(|file| file.take(bytes_left + 1).read_to_end(&mut bytes))
            .is_err()
        {
            return Ok(None);
        } else if bytes.len() as u64 > bytes_left {
            return Err(format!(
                "the includes are larger than the limit of {} MiB",
                MAX_BYTES >> 20
            ));
        }
        self.bytes += bytes.len();
        Ok(Some((path, text::decode_lossy(&bytes).0)))
    }
}
