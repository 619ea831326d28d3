//! Word files that come from a pipe.

mod common;

use common::Folder;

const MODE: &str = "--modeline '50 48 52 56 64 20 22 24 27'";

/// A folder with `words.hex`, and the bytes of that file.
fn word_file(frames: u32) -> (Folder, Vec<u8>) {
    let folder = Folder::new();
    folder.run(&format!("render --pattern noise {MODE} --frames {frames} -o words.hex")).exits(0);
    let words = folder.read("words.hex");
    (folder, words)
}

#[test]
fn a_word_file_on_standard_input_gives_the_same_results_as_the_file() {
    // The longer file is larger than the part that is kept for detecting the format.
    for frames in [2, 200] {
        let (folder, words) = word_file(frames);
        let flags = "--expect noise --all-frames --json";
        let from_file = folder.run(&format!("check words.hex {flags}")).exits(0).json();
        let from_pipe = folder.pipe(&format!("check - {flags}"), &words).exits(0).json();
        assert_eq!(from_pipe["frames"], frames);
        assert_eq!(from_pipe, from_file);

        folder.run("decode words.hex -o file.png").exits(0);
        folder.pipe("decode - -o pipe.png", &words).exits(0);
        assert_eq!(folder.read("pipe.png"), folder.read("file.png"));

        folder.pipe("compare words.hex - --strict", &words).exits(0);
        folder.pipe("compare - words.hex --strict", &words).exits(0);
    }
}

#[test]
#[cfg(unix)]
fn a_word_file_is_read_from_the_path_of_a_pipe() {
    let (folder, words) = word_file(2);
    folder.pipe("check /dev/stdin --expect noise", &words).exits(0).says("2 complete frames");

    folder.tool("mkfifo", "fifo").exits(0);
    let fifo = folder.path("fifo");
    let writer = std::thread::spawn(move || std::fs::write(fifo, words));
    folder.run("check fifo --expect noise").exits(0).says("2 complete frames");
    writer.join().unwrap().unwrap();
}

#[test]
fn bad_input_from_a_pipe_gets_the_same_error_as_a_file() {
    let folder = Folder::new();
    folder.pipe("check -", b"").exits(2).says("the file is empty");
    folder.pipe("check -", b"some text\n").exits(2).says("this is not a VCD");
    folder.pipe("check -", b"12345\n").exits(2).says("line 1: a word file has 6, 7");
    folder.pipe("check -", b"// words\n000000\n00\n").exits(2).says("line 3");
}
