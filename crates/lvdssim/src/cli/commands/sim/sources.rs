//! The files and settings of a design, from the command line and from file lists.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use lvdssim_panel::text;

use crate::input::read_at_most;

const MAX_TEXT_BYTES: u64 = 16 << 20;
/// File lists may be nested this deeply. More means that a list includes itself.
const MAX_DEPTH: usize = 8;

#[derive(Debug, Clone, Default, Hash)]
pub struct Sources {
    pub verilog: Vec<PathBuf>,
    pub vhdl: Vec<PathBuf>,
    pub constraints: Vec<PathBuf>,
    /// The folders that have included files.
    pub includes: Vec<PathBuf>,
    /// The folders in which a module is found by its file name.
    pub libraries: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// The file lists, and the files that a simulator has included or found in a library.
    pub other_inputs: Vec<PathBuf>,
}

impl Sources {
    /// Adds a file. Its extension tells what it is.
    pub fn add(&mut self, path: &Path) -> Result<()> {
        let name = path.display();
        ensure!(path.is_file(), "there is no file {name}");
        // A simulator would take such a name for an option.
        let is_like_option = path.to_string_lossy().starts_with(['-', '+']);
        let path = if is_like_option { Path::new(".").join(path) } else { path.to_owned() };
        let folder = path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."));
        if !self.includes.iter().any(|known| known == folder) {
            self.includes.push(folder.to_owned());
        }
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let list = match extension.as_str() {
            "v" | "vo" | "sv" | "vh" | "svh" => &mut self.verilog,
            "vhd" | "vhdl" => &mut self.vhdl,
            "xdc" | "sdc" | "lpf" | "pcf" | "ucf" | "cst" | "qsf" => &mut self.constraints,
            _ => bail!(
                "cannot tell what {name} is; give Verilog (.v, .sv), VHDL (.vhd), constraints \
                 (.xdc, .sdc, .lpf, .pcf, .ucf), or a file list after -f"
            ),
        };
        if !list.iter().any(|known| same_file::is_same_file(known, &path).unwrap_or(false)) {
            list.push(path);
        }
        Ok(())
    }

    /// Adds everything in a file list. `depth` is the number of lists that contain this list.
    pub fn add_list(&mut self, list: &Path, depth: usize) -> Result<()> {
        ensure!(depth < MAX_DEPTH, "the file list {} includes itself", list.display());
        self.other_inputs.push(list.to_owned());
        // Simulators differ on whether a path starts at the current folder or at the list's.
        let resolve = |name: &str| {
            let path = with_variable(&name.trim_matches('"').replace('\\', "/"));
            let beside = list.with_file_name(&path);
            if !path.exists() && beside.exists() { beside } else { path }
        };
        for (index, line) in without_block_comments(&read_text(list)?).lines().enumerate() {
            // A line that is the name of a file may have spaces and other marks.
            let code = without_comment(line);
            let file = [line.trim(), code.trim()].into_iter().find(|text| resolve(text).is_file());
            let words = file.map_or_else(|| code.split_whitespace().collect(), |file| vec![file]);
            self.add_words(&words, &resolve, depth)
                .with_context(|| format!("{}: line {}", list.display(), index + 1))?;
        }
        Ok(())
    }

    fn add_words(
        &mut self,
        words: &[&str],
        resolve: &dyn Fn(&str) -> PathBuf,
        depth: usize,
    ) -> Result<()> {
        let mut words = words.iter().copied().filter(|&word| word != "\\");
        while let Some(word) = words.next() {
            if let Some(folders) = word.strip_prefix("+incdir+") {
                self.includes.extend(folders.split_terminator('+').map(resolve));
            } else if let Some(defines) = word.strip_prefix("+define+") {
                self.defines.extend(defines.split_terminator('+').map(String::from));
            } else if let Some((flag @ ("-I" | "-D"), value)) = word.split_at_checked(2) {
                let value = if value.is_empty() { words.next() } else { Some(value) };
                let value = value.with_context(|| format!("{flag} has no value"))?;
                match flag {
                    "-I" => self.includes.push(resolve(value)),
                    _ => self.defines.push(value.into()),
                }
            } else if matches!(word, "-f" | "-F" | "-y" | "-v") {
                let path = resolve(words.next().with_context(|| format!("{word} has no path"))?);
                match word {
                    "-y" => self.libraries.push(path),
                    "-v" => self.add(&path)?,
                    _ => self.add_list(&path, depth + 1)?,
                }
            } else if !word.starts_with(['-', '+']) {
                self.add(&resolve(word))?;
            } else if word != "-sv" && !word.starts_with("+libext+") {
                bail!(
                    "{word} is not supported; a file list may have files, +incdir+, +define+, -I, \
                     -D, -y, -v and -f"
                );
            }
        }
        Ok(())
    }

    /// A package must be compiled before the files that use it, but `*.sv` lists files by name.
    pub fn put_packages_first(&mut self) {
        self.verilog.sort_by_cached_key(|path| {
            let is_header =
                path.extension().is_some_and(|ending| ending == "vh" || ending == "svh");
            !is_header && !has_line_with_start(path, "package ")
        });
    }

    /// True if any Verilog source has a line with this `start`.
    pub fn has_line_with_start(&self, start: &str) -> bool {
        self.verilog.iter().any(|path| has_line_with_start(path, start))
    }

    /// Every file that is known to be read, and so must not be replaced.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.verilog.iter().chain(&self.vhdl).chain(&self.constraints).chain(&self.other_inputs)
    }

    /// A copy whose paths work from any folder.
    pub fn absolute(&self) -> Result<Sources> {
        let mut all = self.clone();
        for paths in [&mut all.verilog, &mut all.vhdl, &mut all.includes, &mut all.libraries] {
            *paths = paths.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
        }
        Ok(all)
    }
}

fn has_line_with_start(path: &Path, start: &str) -> bool {
    read_text(path).is_ok_and(|text| text.lines().any(|line| line.starts_with(start)))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    Ok(read_at_most(path, MAX_TEXT_BYTES)?)
}

/// Reads a file list or a constraints file.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(text::decode_lossy(&read_bytes(path)?).0)
}

/// `line` up to a `#` or `//` that starts a word.
pub fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line[..at].ends_with([' ', '\t', ';']);
    let marks = line.match_indices('#').chain(line.match_indices("//")).map(|(at, _)| at);
    &line[..marks.filter(starts_word).min().unwrap_or(line.len())]
}

/// `text` without its `/* */` comments. Their line breaks are kept.
fn without_block_comments(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some((before, inside)) = rest.split_once("/*")
        && let Some((comment, after)) = inside.split_once("*/")
    {
        result.extend([before].into_iter().chain(comment.matches('\n')));
        rest = after;
    }
    result + rest
}

/// Expands an environment variable at the start of a path: `$RTL/a.v`, `${RTL}/a.v` or `$(RTL)/a.v`.
fn with_variable(path: &str) -> PathBuf {
    let (first, rest) = path.split_once('/').unwrap_or((path, ""));
    let name = first.strip_prefix('$').map(|name| name.trim_matches(['{', '}', '(', ')']));
    name.and_then(std::env::var_os)
        .map_or_else(|| path.into(), |folder| Path::new(&folder).join(rest))
}
