//! An on-chip analyzer's export through the receiver. The input's length chooses the job.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = lvdssim_fuzz::options(bytes.len() / 6);
    options.partial = bytes.len().is_multiple_of(5);
    options.expected_size = Some((8, 4));
    options.sample_rate = if bytes.len().is_multiple_of(7) { "70MHz".parse().ok() } else { None };
    lvdssim_fuzz::receive(bytes.len(), || lvdssim_fuzz::wave(bytes).map(Into::into), &options);
});
