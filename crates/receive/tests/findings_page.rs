//! `docs/findings.md` has exactly the table rows that are at the top of the rule files.

use std::collections::BTreeSet;
use std::path::Path;

use lvdssim_receive::Code;

fn rows(file: &Path, prefix: &str) -> Vec<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let lines = text.lines().filter_map(|line| line.strip_prefix(prefix));
    lines.filter(|line| line.starts_with("| `")).map(String::from).collect()
}

#[test]
fn the_page_and_the_rules_agree() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut rule_rows = BTreeSet::new();
    let sim = "../lvdssim/src/cli/commands/sim";
    for folder in ["src/rules", "src/eye/rules", "src/power/rules", "src/explain", sim] {
        let paths = root.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
        rule_rows.extend(paths.filter(|path| path.is_file()).flat_map(|path| rows(&path, "//! ")));
    }
    let page_rows = BTreeSet::from_iter(rows(&root.join("../../docs/findings.md"), ""));
    assert_eq!(Vec::from_iter(rule_rows.symmetric_difference(&page_rows)), [""; 0]);

    let codes = page_rows.iter().flat_map(|row| row.split('|').nth(1).unwrap().split(','));
    let codes = BTreeSet::from_iter(codes.map(|code| code.trim().trim_matches('`')));
    assert_eq!(codes, Code::ALL.iter().map(|code| code.name()).collect());
}
