//! `ringless plot`.

use std::path::PathBuf;

use crate::analysis::files::plot_file_styled;
use crate::basis::{Interval, NamedCut};
use crate::cases::words;
use crate::output::figure::{Colours, Style};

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

    /// Show only this part of the horizontal axis
    #[arg(long, value_name = "FROM,TO", value_parser = words::interval, allow_hyphen_values = true)]
    xlim: Option<Interval>,

    /// Show only this part of the vertical axis
    #[arg(long, value_name = "FROM,TO", value_parser = words::interval, allow_hyphen_values = true)]
    ylim: Option<Interval>,

    /// The values at the ends of a picture's colour scale
    #[arg(long, value_name = "FROM,TO", value_parser = words::interval, allow_hyphen_values = true)]
    clim: Option<Interval>,

    /// The label of the horizontal axis
    #[arg(long, value_name = "TEXT")]
    xlabel: Option<String>,

    /// The label of the vertical axis
    #[arg(long, value_name = "TEXT")]
    ylabel: Option<String>,

    /// The label of a picture's colour bar
    #[arg(long, value_name = "TEXT")]
    clabel: Option<String>,

    /// The figure's title; --title= leaves none
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// A picture's colours: viridis, magma, inferno, plasma, cividis, gray, coolwarm or RdBu; `_r` reverses one
    #[arg(long, value_name = "NAME", alias = "cmap")]
    colormap: Option<Colours>,

    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, selection, out, cut, force, .. } = arguments;
    let mut style = Style::default();
    (style.x_limits, style.y_limits, style.colour_limits) =
        (arguments.xlim, arguments.ylim, arguments.clim);
    [style.x_label, style.y_label, style.colour_label, style.title] =
        [&arguments.xlabel, &arguments.ylabel, &arguments.clabel, &arguments.title]
            .map(Clone::clone);
    style.colours = arguments.colormap;
    let source = input.open()?;
    // Only for its warnings: a line can be drawn even if its grid is unknown.
    let _ = select(&source, &selection.field);
    let variable = source.find(selection.field.as_deref())?;
    plot_file_styled(&source, variable, (&selection.with_cuts(cut), &style), out, *force)?;
    print(&format!("Wrote {}.", out.display()))
}
