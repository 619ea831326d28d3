//! Writing a design's folder without harm to what a user has changed in it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use lvdssim_fpga::File;

use crate::output::Output;

/// Writes all of `files` or none. One that is there already and the same is left alone.
pub fn write(folder: &Path, files: &[File], force: bool, inputs: &[&Path]) -> Result<()> {
    if folder == "-" || folder.exists() && !folder.is_dir() {
        bail!("{} is not a folder; name one with -o", folder.display());
    }
    let is_same = |file: &File| {
        let path = folder.join(&file.path);
        path.is_file() && fs::read(path).is_ok_and(|bytes| bytes == file.bytes)
    };
    let changed: Vec<&File> = files.iter().filter(|file| !is_same(file)).collect();
    let paths = changed.iter().map(|file| file.path.as_str());
    let in_the_way: Vec<&str> =
        paths.filter(|path| folder.join(path).symlink_metadata().is_ok()).collect();
    if !force && !in_the_way.is_empty() {
        bail!(
            "{} already has its own {}; nothing was written. Name another folder, or replace \
             them with --force",
            folder.display(),
            in_the_way.join(", ")
        );
    }

    let mut made = Vec::new();
    let start = |file: &&File| {
        let path = folder.join(&file.path);
        make_parents(&path, &mut made)?;
        let mut output = Output::create(&path, inputs)?;
        output.write_bytes(&file.bytes)?;
        Ok(output)
    };
    let outputs: Result<Vec<Output>> = changed.iter().map(start).collect();
    if outputs.is_err() {
        for empty in made.iter().rev() {
            let _ = fs::remove_dir(empty);
        }
    }
    Ok(outputs?.into_iter().try_for_each(Output::finish)?)
}

/// Makes the missing folders above `path`, and adds them to `made`, the outermost first.
fn make_parents(path: &Path, made: &mut Vec<PathBuf>) -> Result<()> {
    let missing: Vec<&Path> =
        path.ancestors().skip(1).take_while(|&up| up != "" && !up.exists()).collect();
    for up in missing.into_iter().rev() {
        fs::create_dir_all(up).with_context(|| format!("cannot make {}", up.display()))?;
        made.push(up.to_owned());
    }
    Ok(())
}
