//! What the files of a case are held against.

use std::fs::File;
use std::io::Seek;
use std::ops::Range;

use anyhow::Result;
use lvdssim_link::Link;

/// What `render` writes for a case, in a temporary file that has no name.
pub struct Rendering {
    pub link: Link,
    pub lines: Option<Range<u32>>,
    pub frames: u64,
    pub file: File,
}

impl Rendering {
    /// The file, from its start. All that this returns share one position.
    pub fn file(&self) -> Result<File> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        Ok(file)
    }
}
