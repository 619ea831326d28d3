//! An on-chip analyzer's export, and the receiver behind it. The length chooses the job.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = lvdssim_fuzz::options(bytes.len() / 6);
    options.partial = bytes.len().is_multiple_of(5);
    options.expected_size = Some((8, 4));
    options.sample_rate = "70MHz".parse().ok().filter(|_| bytes.len().is_multiple_of(7));
    lvdssim_fuzz::receive(bytes.len(), || lvdssim_fuzz::wave(bytes).map(Into::into), &options);
});
