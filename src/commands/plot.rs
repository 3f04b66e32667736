//! `ringless plot`.

use std::path::{Path, PathBuf};

use ringless::cases::{CaseError, plots};
use ringless::output::figure::{Figure, Format, Panel, Role, Trace};
use ringless::output::source::Source;

use crate::destination;
use crate::input::{Input, NamedCut, Selection, Time, parse_cut, refuse};
use crate::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the figure goes. A GIF animates the snapshots
    #[arg(long, value_name = "FILE.png|svg|pdf|gif")]
    out: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// Draw this line through a plane, such as y=pi
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<NamedCut>,

    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn check_figure(source: &Source, figure: &Path, force: bool) -> Result<(), CaseError> {
    Format::of(figure).ok_or_else(|| refuse(figure, "a figure's name must end in .png, .svg or .pdf; `plot` also animates snapshots as .gif"))?;
    destination::check(source, figure, force)
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let Arguments { input, selection, out, cut, force } = arguments;
    let source = input.open(&input.hints())?;
    let variable = source.find(selection.field.as_deref())?;
    let is_animation = variable.times.is_some()
        && out.extension().is_some_and(|end| end.eq_ignore_ascii_case("gif"));
    match is_animation {
        true => destination::check(&source, out, *force)?,
        false => check_figure(&source, out, *force)?,
    }
    let time = selection.time.unwrap_or(Time::All);
    let is_plain = variable.times.is_none()
        && cut.is_none()
        && !matches!(time, Time::At(_))
        && input.hints().coefficients.is_none();
    // One line needs no grid to be drawn.
    if let Some((x, values)) = is_plain.then(|| variable.points()).flatten() {
        let (field, name) =
            (variable.name(), source.path.file_name().unwrap_or_default().to_string_lossy());
        let panel = Panel::new(variable.shape()[0].0, field).with([Trace::line(
            "",
            Role::Main,
            &x,
            &values,
        )]);
        Figure::new(format!("{field} in {name}"), [panel]).save(out)?;
    } else {
        let data = selection.data(&source)?;
        let (cut, frames) =
            (cut.as_ref().map(|cut| cut.through(&data)).transpose()?, time.frames(&data)?);
        match is_animation {
            true => plots::animate(&data, cut, frames, out)?,
            false => drop(plots::overview(&data, cut, frames)?.save(out)?),
        }
    }
    print(&format!("Wrote {}.", out.display()))
}
