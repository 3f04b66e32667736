//! `ringless plot`.

use std::path::{Path, PathBuf};

use ringless::basis::Cut;
use ringless::cases::{CaseError, parse_cut, plots};
use ringless::output::figure::{Figure, Format, Panel, Role, Trace};

use crate::input::{Input, Selection, Source, Time, frames, refuse};
use crate::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,

    /// Where the figure goes. A GIF animates the snapshots
    #[arg(long, value_name = "FILE.png|svg|pdf|gif")]
    out: PathBuf,

    /// Draw this line through a plane, such as y=pi
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<Cut>,

    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,
}

pub fn check_figure(input: &Input, figure: &Path, force: bool) -> Result<(), CaseError> {
    Format::of(figure).ok_or_else(|| refuse(figure, "a figure's name must end in .png, .svg or .pdf; `plot` also animates snapshots as .gif"))?;
    input.check_output(figure, force)
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let Arguments { selection, out, cut, force } = arguments;
    let input = selection.open()?;
    let (field, time) = (&input.field, selection.time.unwrap_or(Time::All));
    input.check_cut(*cut)?;
    match &input.source {
        Source::Snapshots(file)
            if out.extension().is_some_and(|end| end.eq_ignore_ascii_case("gif")) =>
        {
            input.check_output(out, *force)?;
            plots::animate(file, field, *cut, frames(file, time)?, out)?;
        }
        Source::Snapshots(file) => {
            check_figure(&input, out, *force)?;
            plots::overview(file, field, *cut, frames(file, time)?)?.save(out)?;
        }
        Source::Table(table) => {
            check_figure(&input, out, *force)?;
            let panel = Panel::new(input.coordinate(), field).with([Trace::line(
                "",
                Role::Main,
                table.x()?,
                table.field(field)?,
            )]);
            let name = input.path.file_name().unwrap_or_default().to_string_lossy();
            Figure::new(format!("{field} in {name}"), [panel]).save(out)?;
        }
    }
    print(&format!("Wrote {}.", out.display()))
}
