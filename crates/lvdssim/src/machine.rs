//! What `--threads` and `--simd` choose.

use lvdssim_link::Backend;

/// How to use the computer. Neither figure changes a byte of any output.
#[derive(Debug, Clone, Copy)]
pub struct Machine {
    pub threads: usize,
    pub backend: Backend,
}
