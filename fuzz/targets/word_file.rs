//! A word file through the receiver. The input's length chooses the job and its options.

#![no_main]

use std::io::Cursor;

use lvdssim_receive::Capture;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let open = || Capture::from_word_file(Cursor::new(bytes.to_vec())).ok();
    lvdssim_fuzz::receive(bytes.len(), open, &lvdssim_fuzz::options(bytes.len() / 6));
});
