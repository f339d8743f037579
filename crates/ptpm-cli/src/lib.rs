//! The `ptpm` command as a function: its arguments and the terminal, around the crate `ptpm`.
//!
//! ```
//! assert_eq!(ptpm_cli::run(["ptpm", "show", "-e", "request approve%(>p)"]), 0);
//! assert_eq!(ptpm_cli::run(["ptpm", "show", "-e", "request ("]), 2);
//! ```

mod args;
mod commands;
mod console;
mod failure;
mod pattern;
mod run;
mod search;
mod signals;

pub use run::run;
