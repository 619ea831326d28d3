//! Which module of a crate uses which.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;

use crate::source::{self, Module, Path};

/// The limit on following imports and globs, because two globs may import each other.
const MAX_HOPS: usize = 8;

/// The module `from` uses the item `name`, which the module `to` defines.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub from: Path,
    pub to: Path,
    name: String,
}

impl fmt::Display for Use {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} uses {}::{}", path_text(&self.from), path_text(&self.to), self.name)
    }
}

fn path_text(path: &[String]) -> String {
    if path.is_empty() { "crate".into() } else { path.join("::") }
}

/// Every use between the modules of a crate. `read` gives the text of a file below `src`.
pub fn uses(read: &dyn Fn(&str) -> Option<String>) -> BTreeSet<Use> {
    let names = Names(source::modules(read));
    let mut uses = BTreeSet::new();
    for (from, module) in &names.0 {
        for path in &module.used {
            if let Some(Target::Item(to, name)) = names.resolve(from, path, 0)
                && to != *from
            {
                uses.insert(Use { from: from.clone(), to, name });
            }
        }
    }
    uses
}

enum Target {
    Module(Path),
    /// The module that defines the item, and the item's name there.
    Item(Path, String),
    OtherCrate,
}

struct Names(BTreeMap<Path, Module>);

impl Names {
    /// Resolves `path` in the module `at`. Returns `None` if its first segment is unknown there.
    fn resolve(&self, at: &[String], path: &[String], hops: usize) -> Option<Target> {
        if hops >= MAX_HOPS {
            return None;
        }
        let (name, rest) = path.split_first()?;
        let module = &self.0[at];
        let is_child = module.children.contains(name);
        let import = module.imports.get(name).filter(|import| import.len() > 1);
        let next = match name.as_str() {
            "crate" => Path::new(),
            "self" => at.to_vec(),
            "super" => at.split_last()?.1.to_vec(),
            // A function may have the same name as a module, but only a module can have further
            // segments.
            _ if is_child && (!rest.is_empty() || import.is_none()) => [at, &path[..1]].concat(),
            _ if let Some(import) = import => {
                let target = self.resolve(at, &[import, rest].concat(), hops + 1);
                return Some(target.unwrap_or(Target::OtherCrate));
            }
            _ if module.defined.contains(name) => {
                return Some(Target::Item(at.to_vec(), name.clone()));
            }
            _ => return module.globs.iter().find_map(|glob| self.in_glob(at, glob, path, hops)),
        };
        let Some(name) = rest.first() else { return Some(Target::Module(next)) };
        // A name that is not found in the module is assumed to come from a macro there.
        self.resolve(&next, rest, hops).or_else(|| Some(Target::Item(next, name.clone())))
    }

    fn in_glob(
        &self,
        at: &[String],
        glob: &[String],
        path: &[String],
        hops: usize,
    ) -> Option<Target> {
        match self.resolve(at, glob, hops + 1)? {
            Target::Module(module) => self.resolve(&module, path, hops + 1),
            _ => None,
        }
    }
}

/// For each file or folder, the siblings that it uses, with one example of each use.
type Siblings<'a> = BTreeMap<&'a [String], BTreeMap<&'a [String], &'a Use>>;

/// Describes each dependency cycle among the files and subfolders of a folder.
///
/// Among its siblings, a folder counts as one node. Inside the folder, `mod.rs` is one more file.
/// So a cycle of files is found in the innermost folder that contains them all.
pub fn cycles(uses: &BTreeSet<Use>) -> Vec<String> {
    let mut folders = BTreeMap::<_, Siblings>::new();
    for one in uses {
        let shared = one.from.iter().zip(&one.to).take_while(|(from, to)| from == to).count();
        let [from, to] = [&one.from, &one.to].map(|path| &path[..path.len().min(shared + 1)]);
        let siblings = folders.entry(&one.from[..shared]).or_default();
        siblings.entry(from).or_default().entry(to).or_insert(one);
    }
    let mut cycles = BTreeSet::new();
    for siblings in folders.values() {
        for mut cycle in siblings.keys().filter_map(|start| shortest_cycle(siblings, start)) {
            let first = (0..cycle.len()).min_by_key(|&at| cycle[at]).unwrap();
            cycle.rotate_left(first);
            cycles.insert(cycle);
        }
    }
    let describe = |cycle: Vec<&Use>| cycle.iter().map(ToString::to_string).collect::<Vec<_>>();
    cycles.into_iter().map(|cycle| describe(cycle).join(", and ")).collect()
}

fn shortest_cycle<'a>(siblings: &Siblings<'a>, start: &'a [String]) -> Option<Vec<&'a Use>> {
    let mut seen = BTreeSet::new();
    let mut routes = VecDeque::from([(start, Vec::new())]);
    while let Some((at, route)) = routes.pop_front() {
        for (&next, &step) in siblings.get(at).into_iter().flatten() {
            let route = [route.as_slice(), &[step]].concat();
            if next == start {
                return Some(route);
            }
            if seen.insert(next) {
                routes.push_back((next, route));
            }
        }
    }
    None
}
