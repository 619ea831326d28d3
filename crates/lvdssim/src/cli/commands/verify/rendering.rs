//! The rendering with which the files of a case are compared.

use std::fs::File;
use std::io::Seek;
use std::ops::Range;

use anyhow::{Context as _, Result};
use lvdssim_link::Link;

use crate::{Format, Render};

/// What `render` writes for a case, in a temporary file that has no name.
pub struct Rendering {
    pub link: Link,
    pub lines: Option<Range<u32>>,
    pub frames: u64,
    file: File,
}

impl Rendering {
    pub fn new(render: &Render, format: Format) -> Result<Rendering> {
        let name = format!("a temporary file in {}", std::env::temp_dir().display());
        let mut file = tempfile::tempfile().with_context(|| format!("cannot write {name}"))?;
        // A case may exceed the panel's limits on purpose, so the job's warnings are not shown.
        let job = render.job()?;
        let frames = job.write(format, &mut file, &name)?.frames;
        Ok(Rendering { link: *job.render.link(), lines: job.lines, frames, file })
    }

    /// The file, rewound to its start. All handles that this returns share one position.
    pub fn file(&self) -> Result<File> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        Ok(file)
    }
}
