//! A VCD through the receiver. The input's length chooses the job and its options.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let open = || lvdssim_fuzz::wave(bytes).map(Into::into);
    lvdssim_fuzz::receive(bytes.len(), open, &lvdssim_fuzz::options(bytes.len() / 6));
});
