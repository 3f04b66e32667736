//! `ringless cases`.

use ringless::cases::{CaseError, built_in, built_ins};

use crate::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// The case to print
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    match &arguments.name {
        Some(name) => print(built_in(name)?.toml.trim_end()),
        None => (built_ins().iter())
            .try_for_each(|case| print(&format!("{:<22}{}", case.name, case.title()))),
    }
}
