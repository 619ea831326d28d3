//! Everything that a simulator needs to compile a design, and the folder in which it does so.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};

use super::deadline::Deadline;
use super::sources::Sources;
use crate::output;

/// The folders of each vendor's cell models. Vendors share names such as `ODDR`, so a design gets
/// the models of only one vendor.
pub const VENDORS: [&[&str]; 4] =
    [&["xilinx7", "spartan6"], &["ecp5", "machxo", "ice40"], &["gowin"], &["intel"]];

/// The name of a variable that each model gets. It marks the model's scope in a dump.
pub const MODEL_MARK: &str = "lvdssim_model";

/// Generated files, each as its path in the project's folder and its text.
pub type Files = Vec<(String, String)>;

#[derive(Debug, Clone, Default)]
pub struct Project {
    pub sources: Sources,
    pub top: Option<String>,
    /// The names and values of the top module's parameters.
    pub parameters: Vec<(String, String)>,
    /// Whether the cell models enforce the vendors' rules.
    pub strict_cells: bool,
    /// Whether the inputs are dumped too. Words and pixels may be clocked by an input.
    pub dumps_inputs: bool,
    /// One of [`VENDORS`], or empty.
    pub vendor: &'static [&'static str],
    /// True if the design uses a cell that is an oscillator.
    pub has_internal_oscillator: bool,
    /// True to read `.v` files as Verilog-2005 and VHDL as VHDL-93.
    pub is_old_language: bool,
    /// Copies of included files, under the names by which the sources include them.
    pub renamed_includes: Files,
    /// Where generated files and build products go.
    pub folder: PathBuf,
    pub deadline: Deadline,
}

/// The models of `vendor` and the cores that they share, each as its name and text. A name
/// with an extension is that of an included file.
pub fn models(vendor: &[&str]) -> impl Iterator<Item = (&'static str, &'static str)> {
    lvdssim_rtl::FILES.iter().filter_map(|&(path, text)| {
        let path = path.strip_prefix("models/")?.trim_end_matches(".v");
        match path.split_once('/') {
            Some((family, cell)) => vendor.contains(&family).then_some((cell, text)),
            None => (!vendor.is_empty()).then_some((path, text)),
        }
    })
}

impl Project {
    /// Selects a folder in the cache that is used only for these sources and this version of the
    /// simulator. Other processes wait for the folder until the returned file is closed.
    pub fn lock_cache(&mut self, simulator_version: &str) -> Result<File> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let cache = variable("XDG_CACHE_HOME").or(variable("HOME").map(|home| home.join(".cache")));
        let cache = cache.context("there is no folder for builds; set XDG_CACHE_HOME")?;
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), simulator_version, std::env::current_dir()?).hash(&mut hasher);
        (&self.sources, &self.top, &self.parameters, self.strict_cells).hash(&mut hasher);
        self.folder = std::path::absolute(cache.join(format!("lvdssim/{:016x}", hasher.finish())))?;
        let lock = fs::create_dir_all(&self.folder).and_then(|()| File::create(self.path("lock")));
        lock.and_then(|file| file.lock().map(|()| file)).with_context(|| {
            format!(
                "cannot build in {}; set XDG_CACHE_HOME to another folder",
                self.folder.display()
            )
        })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The folder that has the models. Each vendor has its own, so that none sees another's cells.
    pub fn models_folder(&self) -> String {
        format!("models/{}", self.vendor.first().unwrap_or(&"none"))
    }

    /// The models and the renamed includes. The models end in `.sv`, because they use `$fatal` even
    /// if `.v` files are read as Verilog-2005.
    pub fn library(&self) -> Files {
        let folder = self.models_folder();
        let models = models(self.vendor).map(|(name, text)| {
            let extension = if name.contains('.') { "" } else { ".sv" };
            let text =
                text.replace("endmodule", &format!("    reg {MODEL_MARK} = 1'b0;\nendmodule"));
            // Verilator takes far longer to build a model that is traced.
            (format!("{folder}/{name}{extension}"), format!("/* verilator tracing_off */ {text}"))
        });
        models.chain(self.renamed_includes.iter().cloned()).collect()
    }

    /// The flags that Verilator and Icarus have in common: defines, includes and libraries.
    pub fn verilog_flags(&self) -> Vec<String> {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let ideal = (!self.strict_cells).then(|| "LVDSSIM_IDEAL".to_owned());
        let mut flags = Vec::from_iter(
            self.sources.defines.iter().chain(&ideal).map(|name| format!("-D{name}")),
        );
        let models = (!self.vendor.is_empty()).then(|| self.path(&self.models_folder()));
        let renamed = (!self.renamed_includes.is_empty()).then(|| self.path("include"));
        // Verilator also looks for modules among the includes, so the libraries come first.
        flags.extend(
            self.sources
                .libraries
                .iter()
                .chain(&models)
                .flat_map(|folder| ["-y".into(), text(folder)]),
        );
        flags.extend(
            self.sources
                .includes
                .iter()
                .chain(&renamed)
                .chain(&models)
                .map(|folder| format!("-I{}", text(folder))),
        );
        flags
    }

    /// Writes those of `files` that have changed, so that a build can skip the others.
    pub fn write(&self, files: &Files) -> Result<()> {
        for (name, text) in files {
            let path = self.path(name);
            if !fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
                fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
                output::write(&path, text.as_bytes(), output::NO_INPUTS)?;
            }
        }
        Ok(())
    }
}
