//! The `lvdssim` command: arguments in; files, text, JSON and HTML out.

// Doc comments here are the text of `--help`, in which brackets are not links.
#![allow(rustdoc::broken_intra_doc_links)]

mod capture_args;
mod cli;
mod commands;
mod expect_args;
mod junit;
mod link_args;
mod machine;
mod one_channel;
mod output;
mod picture_args;
mod png;
mod report;
mod slot_table;
mod summary;
mod ui;
mod verdict;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use crate::verdict::Verdict;

fn main() -> ExitCode {
    match cli::Cli::parse().run() {
        Ok(Verdict::Pass) => ExitCode::SUCCESS,
        Ok(Verdict::Fail) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            ui::error(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Whether whoever read our output has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
