//! A probe's stream through the receiver. The input's length chooses the job.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = lvdssim_fuzz::options(bytes.len() / 6);
    options.fail_fast = !bytes.len().is_multiple_of(5);
    lvdssim_fuzz::receive(bytes.len(), || lvdssim_fuzz::wave(bytes).map(Into::into), &options);
});
