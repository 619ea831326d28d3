//! A device-tree source. The added comment makes any input go to the device-tree parser.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    lvdssim_fuzz::panel(&[b"/* hactive */", bytes].concat());
});
