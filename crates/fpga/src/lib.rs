//! From a panel to HDL that drives it.
//!
//! A [`Design`] is a panel on a [`Target`], with the [`Pll`] that comes nearest to its link clock.
//! Its [files](Design::files) make a folder that simulates and synthesizes by itself.
//!
//! ```
//! use lvdssim_fpga::{Design, Target};
//! use lvdssim_panel::Panel;
//!
//! let panel = Panel::built_in("B140RTN02")?;
//! let design = Design::new(&panel, Target::Xilinx7, "100MHz".parse()?, 0.01)?;
//! assert_eq!(design.link_hz(), 55e6);
//! assert!(design.files()?.iter().any(|file| file.path == "lvds_top.v"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod control;
mod design;
mod error;
mod files;
mod parse;
mod picture;
mod pins;
mod pll;
mod target;

pub use design::Design;
pub use error::Error;
pub use files::File;
pub use picture::picture_hex;
pub use pll::Pll;
pub use target::Target;
