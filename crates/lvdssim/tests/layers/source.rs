//! What the source of a module defines, imports and names.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

/// The segments of a path. A module's path starts below the crate, so the root's is empty.
pub type Path = Vec<String>;

/// The names in one module, with paths as they are written.
#[derive(Default)]
pub struct Module {
    pub children: BTreeSet<String>,
    /// The names of the module's items, except those that a macro generates.
    pub defined: BTreeSet<String>,
    pub imports: BTreeMap<String, Path>,
    pub globs: Vec<Path>,
    /// Every path in the code, and every import that is not a re-export.
    pub used: Vec<Path>,
}

/// Reads a crate from its root file. `read` gives the text of a file below `src`.
pub fn modules(read: &dyn Fn(&str) -> Option<String>) -> BTreeMap<Path, Module> {
    let mut modules = BTreeMap::new();
    add(&mut modules, Path::new(), &parse(read, ["lib.rs".into(), "main.rs".into()]), read);
    modules
}

fn parse(read: &dyn Fn(&str) -> Option<String>, names: [String; 2]) -> Vec<Item> {
    let text = names.iter().find_map(|name| read(name));
    let text = text.unwrap_or_else(|| panic!("neither of {names:?} is there"));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{names:?}: {error}")).items
}

fn add(
    modules: &mut BTreeMap<Path, Module>,
    path: Path,
    items: &[Item],
    read: &dyn Fn(&str) -> Option<String>,
) {
    let mut module = Module::default();
    for item in items {
        let Item::Mod(child) = item else {
            module.defined.extend(name_of(item).map(ToString::to_string));
            module.visit_item(item);
            continue;
        };
        if child.attrs.iter().any(is_for_tests) {
            continue;
        }
        module.children.insert(child.ident.to_string());
        let path = [path.clone(), vec![child.ident.to_string()]].concat();
        let stem = path.join("/");
        let items = match &child.content {
            Some((_, items)) => items,
            None => &parse(read, [format!("{stem}.rs"), format!("{stem}/mod.rs")]),
        };
        add(modules, path, items, read);
    }
    modules.insert(path, module);
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

fn is_for_tests(attribute: &Attribute) -> bool {
    let list = attribute.meta.require_list();
    list.is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl Module {
    fn import(&mut self, mut path: Path, tree: &UseTree, is_reexport: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_reexport);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.import(path.clone(), tree, is_reexport);
                }
                return;
            }
            UseTree::Glob(_) => {
                self.used.extend((!is_reexport).then(|| path.clone()));
                return self.globs.push(path);
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        if last != "self" {
            path.push(last.to_string());
        }
        self.used.extend((!is_reexport).then(|| path.clone()));
        self.imports.insert(name.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !item.attrs.iter().any(is_for_tests) {
            self.import(Path::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// The arguments of macros and attributes are bare tokens, so paths are picked out of them.
    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let mut punctuation = String::new();
        let mut path = Path::new();
        for token in tokens.clone() {
            if let TokenTree::Punct(mark) = &token {
                punctuation.push(mark.as_char());
                continue;
            }
            if punctuation != "::" || !matches!(token, TokenTree::Ident(_)) {
                self.used.push(std::mem::take(&mut path));
            }
            match token {
                TokenTree::Ident(name) if punctuation != "." => path.push(name.to_string()),
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                _ => {}
            }
            punctuation.clear();
        }
        self.used.push(path);
    }
}
