//! Control characters in the user's text are printed as escapes, and never reach the terminal.

// Other systems do not allow these characters in file names.
#![cfg(unix)]

mod common;

use common::{BINARY, Folder, Run};

const MODE: &str = "--modeline=50 48 52 56 64 20 22 24 27";
/// A name with a style code that lvdssim also uses, a title sequence, C1, C0 and DEL characters,
/// and non-ASCII letters that must not be escaped.
const NAME: &str = "a\u{1b}[1m\u{1b}]0;b\u{7}\u{9b}2J\r\n\t\u{7f}é字";
const ESCAPED: &str = r"a\u001b[1m\u001b]0;b\u0007\u009b2J\u000d\u000a\u0009\u007fé字";

/// Runs lvdssim with and without colors, and asserts that the colors are the only control
/// characters and the only difference. Returns the run without colors.
#[track_caller]
fn run(folder: &Folder, arguments: &[&str]) -> Run {
    let command = || {
        let mut command = folder.command(BINARY);
        command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    };
    let plain = Run::of(&mut command());
    let colored = Run::of(command().env("CLICOLOR_FORCE", "1"));
    for (plain, colored) in [(&plain.stdout, &colored.stdout), (&plain.stderr, &colored.stderr)] {
        let mut text = colored.clone();
        for code in [0, 1, 2].into_iter().chain(30..38) {
            text = text.replace(&format!("\u{1b}[{code}m"), "");
        }
        assert!(text.lines().all(|line| !line.contains(char::is_control)), "{text:?}");
        assert_eq!(&text, plain);
    }
    plain
}

#[test]
fn file_names_are_escaped_in_results() {
    let folder = Folder::new();
    let wave = format!("{NAME}.vcd");
    let picture = format!("{NAME}.png");
    run(&folder, &["render", "--pattern=noise", MODE, "-o", &wave]).exits(0).says(ESCAPED);
    run(&folder, &["check", &wave]).exits(0).says(ESCAPED);
    run(&folder, &["compare", &wave, &wave]).exits(0).says(ESCAPED);
    run(&folder, &["decode", &wave, "-o", &picture]).exits(0).says(ESCAPED);
}

#[test]
fn json_keeps_the_exact_name() {
    let wave = format!("{NAME}.vcd");
    let render = run(&Folder::new(), &["render", "--pattern=noise", MODE, "-o", &wave, "--json"]);
    assert_eq!(render.exits(0).json()["output"], wave);
}

#[test]
fn arguments_are_escaped_in_errors() {
    let folder = Folder::new();
    for arguments in [
        &["check", NAME][..],
        &["check", "--run", NAME],
        &["check", "sim.vcd", "--panel", &format!("{NAME}.toml")],
        &["verify", NAME],
        &["check", "sim.vcd", "--threads", NAME],
        &["panel", "show", "B140RTN02", NAME],
        &[NAME],
    ] {
        run(&folder, arguments).exits(2).says(ESCAPED);
    }
}

#[test]
fn text_from_files_is_escaped() {
    let folder = Folder::new();
    let panel = folder.run("panel export B140RTN02").exits(0).stdout;
    folder.write("panel.toml", panel.replace("AU Optronics", ESCAPED));
    run(&folder, &["panel", "show", "panel.toml"]).exits(0).says(ESCAPED);
    run(&folder, &["panel", "show", "panel.toml", "--json"]).exits(0).says(r"\u009b2J");

    run(&folder, &["render", "--pattern=noise", MODE, "-o", "sim.vcd"]).exits(0);
    let renamed = folder.text("sim.vcd").replace("$scope module ", "$scope module \u{9b}2J");
    folder.write("sim.vcd", renamed);
    run(&folder, &["signals", "sim.vcd"]).exits(0).says("\u{fffd}2J");
}

#[test]
fn a_printed_board_file_keeps_its_tabs() {
    let folder = Folder::new();
    let board = folder.run("hdl boards ulx3s").exits(0).stdout.replace("    ", "\t");
    folder.write("board.toml", format!("# \u{9b}2J\n{board}"));
    let printed = folder.run("hdl boards board.toml").exits(0).stdout;
    assert_eq!(printed, format!("# \\u009b2J\n{board}"));
}

#[test]
fn lvdssim_still_prints_its_colors() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY);
    command.args(["check", NAME]).env_remove("NO_COLOR");
    Run::of(command.env("CLICOLOR_FORCE", "1")).exits(2).says("\u{1b}[31merror\u{1b}[0m");
}
