//! Which variables each block of a design reads and writes, from the syntax tree that Verilator
//! writes for the flattened design.
//!
//! Older versions write the tree as XML, and newer ones as JSON. Both have the same nodes, each on a
//! line that is indented by its depth, so one reader of lines serves both.

use std::collections::HashMap;

use super::interface::between;

/// An `always` block, an `initial` block or a continuous assignment.
#[derive(Debug, Default)]
pub struct Block {
    /// True for an `always` block that waits for an edge.
    pub is_clocked: bool,
    /// The variables in the block's event lists.
    pub triggers: Vec<String>,
    pub reads: Vec<String>,
    pub writes: Vec<Assignment>,
}

#[derive(Debug)]
pub struct Assignment {
    /// The variable's path within the top module, such as `serializer.word`.
    pub variable: String,
    pub is_blocking: bool,
    /// The file and the line.
    pub place: String,
}

struct Node<'a> {
    depth: usize,
    /// In lower case.
    kind: String,
    line: &'a str,
}

impl<'a> Node<'a> {
    fn parse(line: &'a str) -> Option<Node<'a>> {
        let text = line.trim_start();
        let rest = text.strip_prefix("{\"type\":\"").or(text.strip_prefix('<'))?;
        let kind = rest.split(|c: char| !c.is_alphanumeric()).next()?.to_lowercase();
        (!kind.is_empty()).then_some(Node { depth: line.len() - text.len(), kind, line })
    }

    fn attribute(&self, key: &str) -> &'a str {
        attribute(self.line, key).unwrap_or_default()
    }

    fn is_assignment(&self) -> bool {
        self.kind.starts_with("assign") || self.kind == "contassign"
    }

    fn is_variable(&self) -> bool {
        self.kind == "varref"
    }
}

fn attribute<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    between(line, &format!(" {key}=\""), "\"").or(between(line, &format!("\"{key}\":\""), "\""))
}

/// The subtrees in `nodes`. Each is a node, followed by all its descendants.
fn subtrees<'a, 'b>(mut nodes: &'a [Node<'b>]) -> impl Iterator<Item = &'a [Node<'b>]> {
    std::iter::from_fn(move || {
        let (root, rest) = nodes.split_first()?;
        let descendants = rest.iter().take_while(|node| node.depth > root.depth).count();
        nodes.split_off(..=descendants)
    })
}

/// The blocks in the `tree` of the module `top`. `file_table` has the names of the files; in XML, it is
/// the same text.
pub fn blocks(tree: &str, file_table: &str, top: &str) -> Vec<Block> {
    // Version 5.006 leaves the top module out of a path that is used before its declaration.
    let tree = tree.replace(&format!("\"{top}."), "\"");
    let files: HashMap<&str, &str> = HashMap::from_iter(file_table.lines().filter_map(|line| {
        let name = attribute(line, "filename")?;
        Some((attribute(line, "id").or(between(line, "\"", "\""))?, name))
    }));
    let nodes = Vec::from_iter(tree.lines().filter_map(Node::parse));
    let mut blocks = Vec::new();
    let mut pending = vec![&nodes[..]];
    while let Some(nodes) = pending.pop() {
        for subtree in subtrees(nodes) {
            let root = &subtree[0];
            if root.is_assignment() || ["always", "initial"].contains(&root.kind.as_str()) {
                blocks.push(block(subtree, &files));
            } else {
                pending.push(&subtree[1..]);
            }
        }
    }
    blocks
}

fn block(nodes: &[Node], files: &HashMap<&str, &str>) -> Block {
    let mut block = Block::default();
    let mut targets = Vec::new();
    let mut triggers_end = 0;
    for (index, node) in nodes.iter().enumerate() {
        let descendants = || &subtrees(&nodes[index..]).next().unwrap_or(nodes)[1..];
        if node.kind == "senitem" {
            triggers_end = index + descendants().len();
            let is_edge = ["POS", "NEG", "BOTH"].contains(&node.attribute("edgeType"));
            block.is_clocked |= is_edge && nodes[0].kind == "always";
        } else if node.is_assignment() {
            // The right side comes first. On the left side, the variable comes before its indices.
            let left = subtrees(descendants()).nth(1).unwrap_or_default();
            let Some(target) = left.iter().find(|node| node.is_variable()) else { continue };
            let mut location = node.attribute("loc").split([',', ':']);
            let file = location.next().and_then(|id| files.get(id)).unwrap_or(&"?");
            block.writes.push(Assignment {
                variable: target.attribute("name").into(),
                is_blocking: node.kind == "assign",
                place: format!("{file}:{}", location.next().unwrap_or("?")),
            });
            targets.push(target);
        } else if node.is_variable() && targets.pop_if(|last| std::ptr::eq(*last, node)).is_none() {
            let list = if index <= triggers_end { &mut block.triggers } else { &mut block.reads };
            list.push(node.attribute("name").into());
        }
    }
    block
}
