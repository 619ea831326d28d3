//! Which module of a crate uses which.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;

use crate::source::{self, Module, Path};

/// Imports and globs are followed no further than this, since two globs may name each other.
const MAX_HOPS: usize = 8;

/// A module names something that another one defines.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub from: Path,
    pub to: Path,
    name: String,
}

impl fmt::Display for Use {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} uses {}::{}", spell(&self.from), spell(&self.to), self.name)
    }
}

fn spell(path: &[String]) -> String {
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
    /// The module that defines it, and its name there.
    Item(Path, String),
    OtherCrate,
}

struct Names(BTreeMap<Path, Module>);

impl Names {
    /// What `path` means in the module `at`. Nothing, if `at` does not know its first name.
    fn resolve(&self, at: &[String], path: &[String], hops: usize) -> Option<Target> {
        let (name, rest) = path.split_first().filter(|_| hops < MAX_HOPS)?;
        let module = &self.0[at];
        let is_child = module.children.contains(name);
        let import = module.imports.get(name).filter(|import| import.len() > 1);
        let next = match name.as_str() {
            "crate" => Path::new(),
            "self" => at.to_vec(),
            "super" => at.split_last()?.1.to_vec(),
            // A function may have the name of a module, but no path goes on after a function.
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
        // A name that the module does not seem to have comes from a macro in it.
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

/// For each file or folder, those beside it that it uses, with one example each.
type Siblings<'a> = BTreeMap<&'a [String], BTreeMap<&'a [String], &'a Use>>;

/// The circles among the files and folders of any one folder, spelled out.
///
/// A folder counts as a whole among its siblings, and its own `mod.rs` as one more file in it. A
/// circle of files is therefore found too, in the innermost folder that holds them all.
pub fn circles(uses: &BTreeSet<Use>) -> Vec<String> {
    let mut folders = BTreeMap::<_, Siblings>::new();
    for one in uses {
        let shared = one.from.iter().zip(&one.to).take_while(|(from, to)| from == to).count();
        let [from, to] = [&one.from, &one.to].map(|path| &path[..path.len().min(shared + 1)]);
        let siblings = folders.entry(&one.from[..shared]).or_default();
        siblings.entry(from).or_default().entry(to).or_insert(one);
    }
    let mut circles = BTreeSet::new();
    for siblings in folders.values() {
        for mut circle in siblings.keys().filter_map(|start| shortest_circle(siblings, start)) {
            let first = (0..circle.len()).min_by_key(|&at| circle[at]).unwrap();
            circle.rotate_left(first);
            circles.insert(circle);
        }
    }
    let spelled = |circle: Vec<&Use>| circle.iter().map(ToString::to_string).collect::<Vec<_>>();
    circles.into_iter().map(|circle| spelled(circle).join(", and ")).collect()
}

fn shortest_circle<'a>(siblings: &Siblings<'a>, start: &'a [String]) -> Option<Vec<&'a Use>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([(start, Vec::new())]);
    while let Some((at, way)) = ways.pop_front() {
        for (&next, &step) in siblings.get(at).into_iter().flatten() {
            let way = [way.as_slice(), &[step]].concat();
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back((next, way));
            }
        }
    }
    None
}
