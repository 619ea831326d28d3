//! The `lvdssim` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    lvdssim::embed::main(std::env::args_os()).into()
}
