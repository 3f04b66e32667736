//! `ringless plot`.

use std::path::{Path, PathBuf};

use ringless::cases::CaseError;
use ringless::output::figure::{Figure, Format, Panel, Role, Trace};
use ringless::output::rounded;
use ringless::output::snapshots::SnapshotFile;

use crate::input::{Input, Selection, Source, Time, frames, refuse};
use crate::terminal::print;

/// More curves than this cannot be told apart.
const MOST_CURVES: usize = 7;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,

    /// Where the figure goes
    #[arg(long, value_name = "FILE.png|svg|pdf")]
    out: PathBuf,

    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,
}

pub fn check_figure(input: &Input, figure: &Path, force: bool) -> Result<(), CaseError> {
    Format::of(figure)
        .ok_or_else(|| refuse(figure, "a figure's name must end in .png, .svg or .pdf"))?;
    input.check_output(figure, force)
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let input = arguments.selection.open()?;
    check_figure(&input, &arguments.out, arguments.force)?;
    let traces = match &input.source {
        Source::Table(table) => vec![Trace::line(
            "",
            Role::Main,
            table.x()?,
            table.field(&input.field)?,
        )],
        Source::Snapshots(file) => curves(
            file,
            &input.field,
            arguments.selection.time.unwrap_or(Time::All),
        )?,
    };
    let name = input.path.file_name().unwrap_or_default().to_string_lossy();
    let panel = Panel::new("x", &input.field).with(traces);
    Figure::new(format!("{} in {name}", input.field), [panel]).save(&arguments.out)?;
    print(&format!("Wrote {}.", arguments.out.display()))
}

/// The interpolants of the snapshots, or of some that are spread over the run.
fn curves(file: &SnapshotFile, field: &str, time: Time) -> Result<Vec<Trace>, CaseError> {
    let (first, last) = frames(file, time)?.into_inner();
    let gaps = (last - first).min(MOST_CURVES - 1);
    let grid = &file.layout().x;
    let fine = grid.uniform(Some(grid.points().max(2001)))?;
    let curve = |k: usize| {
        let frame = first + k * (last - first) / gaps.max(1);
        let role = if frame == last {
            Role::Main
        } else {
            Role::Other(k)
        };
        let label = format!("t = {}", rounded(file.times()[frame], 4));
        let samples = file.samples(field, frame)?;
        Ok(match grid.points() < fine.points() {
            true => Trace::line(
                label,
                role,
                fine.nodes(),
                &samples.interpolate(fine.nodes()),
            ),
            false => Trace::line(label, role, grid.nodes(), samples.values()),
        })
    };
    (0..=gaps).map(curve).collect()
}
