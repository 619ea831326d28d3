//! The links in the docs are valid, and the tutorial's commands give the output that it shows.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Folder, root};

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension() == Some("md".as_ref())).collect()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

/// The anchors that GitHub gives to the headings of `page`.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
    };
    read(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn the_index_lists_every_page() {
    let index = read(&root().join("docs/README.md"));
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || index.contains(&format!("]({name})")), "{name}");
    }
}

#[test]
fn every_link_has_a_target() {
    let others = ["README.md", "CONTRIBUTING.md", "benches/README.md", "fuzz/README.md"];
    for page in pages().into_iter().chain(others.map(|name| root().join(name))) {
        let text = read(&page);
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = target.exists()
                && (anchor.is_empty() || anchors(&target).iter().any(|found| found == anchor));
            assert!(is_there, "{} links to {link}", page.display());
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_tutorial_does_what_it_says() {
    let page = read(&root().join("docs/first-check.md"));
    let blocks = |language: &str| -> Vec<&str> {
        page.split("```").filter_map(|block| block.strip_prefix(language)).collect()
    };
    let folder = Folder::new();
    for name in ["docs/frame.png", "examples/frame.png", "examples/tx.v"] {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        fs::copy(root().join(name), folder.path(name)).unwrap();
    }
    folder.write("bench.v", blocks("verilog\n")[0]);
    let run = |script: &str| {
        folder.write("step.sh", script);
        folder.tool("sh", "-e step.sh")
    };
    let [correct, broken, design] = blocks("sh\n")[..] else { panic!("it has three steps") };
    run(correct).exits(0).says("\npass: ");
    run(broken).exits(1).says(blocks("text\n")[0]);
    run(design).exits(0).says("\npass: ");
    let exchanged = folder.text("examples/tx.v").replace("lane1, lane0}", "lane0, lane1}");
    folder.write("examples/tx.v", exchanged);
    run(design).exits(1).says("error[lane-order]");
}
