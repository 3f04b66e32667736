//! `ringless cases`.

use crate::cases::{BuiltIn, built_ins};

use crate::cli::failure::Failure;
use crate::cli::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// The case to print
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    match &arguments.name {
        Some(name) => print(BuiltIn::named(name)?.toml.trim_end()),
        None => (built_ins().iter())
            .try_for_each(|case| print(&format!("{:<22}{}", case.name, case.title()))),
    }
}
