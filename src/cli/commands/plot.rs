//! `ringless plot`.

use std::path::PathBuf;

use crate::analysis::files::plot_file;
use crate::basis::NamedCut;
use crate::cases::words;

use crate::cli::failure::Failure;
use crate::cli::input::{Input, Selection, select};
use crate::cli::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the figure goes. A GIF animates the snapshots
    #[arg(long, value_name = "FILE.png|svg|pdf|gif")]
    out: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// Draw this line through a plane, such as y=pi; once or twice for a volume
    #[arg(long, value_name = "AXIS=POSITION", value_parser = words::cut)]
    cut: Vec<NamedCut>,

    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, selection, out, cut, force } = arguments;
    let source = input.open()?;
    // Only for its warnings: a line can be drawn even if its grid is unknown.
    let _ = select(&source, &selection.field);
    let variable = source.find(selection.field.as_deref())?;
    plot_file(&source, variable, &selection.with_cuts(cut), out, *force)?;
    print(&format!("Wrote {}.", out.display()))
}
