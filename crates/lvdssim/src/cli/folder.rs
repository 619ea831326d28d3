//! Writes a folder of generated files, and protects the files that the user has changed in it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};

use crate::output::Output;

/// A path within the folder, and the content.
type File<'a> = (&'a str, &'a [u8]);

/// Writes all of `files`, or none. A file that already has the right content is not written again.
pub fn write(folder: &Path, files: &[File], force: bool, inputs: &[&Path]) -> Result<()> {
    if folder == "-" || folder.exists() && !folder.is_dir() {
        bail!("{} is not a folder; name a folder to write to", folder.display());
    }
    let is_same = |(path, content): &File| {
        let path = folder.join(path);
        path.is_file() && fs::read(path).is_ok_and(|bytes| bytes == *content)
    };
    let changed: Vec<&File> = files.iter().filter(|file| !is_same(file)).collect();
    let paths = changed.iter().map(|&&(path, _)| path);
    let conflicts: Vec<&str> =
        paths.filter(|path| folder.join(path).symlink_metadata().is_ok()).collect();
    if !force && !conflicts.is_empty() {
        bail!(
            "{} already has a different {}; nothing was written. Name another folder, or give \
             --force to replace what differs",
            folder.display(),
            conflicts.join(", ")
        );
    }

    let mut created = Vec::new();
    let write_file = |(path, content): &&File| {
        let path = folder.join(path);
        create_parents(&path, &mut created)?;
        let mut output = Output::create(&path, inputs)?;
        output.write_bytes(content)?;
        Ok(output)
    };
    let outputs: Result<Vec<Output>> = changed.iter().map(write_file).collect();
    if outputs.is_err() {
        for empty in created.iter().rev() {
            let _ = fs::remove_dir(empty);
        }
    }
    Ok(outputs?.into_iter().try_for_each(Output::finish)?)
}

/// Creates the missing folders above `path`, and adds them to `created`, the outermost first.
fn create_parents(path: &Path, created: &mut Vec<PathBuf>) -> Result<()> {
    let missing: Vec<&Path> =
        path.ancestors().skip(1).take_while(|&parent| parent != "" && !parent.exists()).collect();
    for parent in missing.into_iter().rev() {
        fs::create_dir_all(parent)
            .with_context(|| format!("cannot create {}", parent.display()))?;
        created.push(parent.to_owned());
    }
    Ok(())
}
