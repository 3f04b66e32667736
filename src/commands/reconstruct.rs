//! `ringless reconstruct`.

use std::path::PathBuf;

use rayon::prelude::*;
use ringless::basis::{Cut, Grid, Samples};
use ringless::cases::{
    CaseError, Planes, describe, describe_plane, parse_cut, plane_side, plots,
    write_reconstructions,
};
use ringless::output::rounded;
use ringless::output::snapshots::{Field, Layout, SnapshotFile};
use ringless::output::table::write_csv;
use ringless::reconstruct::{Filter, Method, Options, Route, reconstruct, reconstruct_plane};
use serde_json::{Value, json};

use super::plot::check_figure;
use crate::input::{GridHints, Input, Selection, Source, Time, frames};
use crate::terminal::{print, tell};

const MOST_PLANE_POINTS: usize = 1 << 27;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,

    /// Where the result goes
    #[arg(long, value_name = "FILE.csv|FILE.h5")]
    out: PathBuf,

    /// The line to take through a plane, such as y=3.91 or x=pi [default: the whole plane]
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<Cut>,

    /// auto, piecewise, filter, gegenbauer, pade-legendre, fourier-pade, patched, or none for the raw
    /// interpolant [default: auto, or the method that the other options belong to]
    #[arg(long, value_name = "NAME")]
    method: Option<Method>,

    /// The numerator's degree [default: searched for]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    numerator: Option<usize>,

    /// The denominator's degree [default: searched for]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    denominator: Option<usize>,

    /// The highest mode that the fit matches
    #[arg(long, value_name = "NC", allow_negative_numbers = true)]
    cutoff: Option<usize>,

    /// How the denominator is found: null-space or square [default: as in the paper]
    #[arg(long, value_name = "NAME")]
    route: Option<Route>,

    /// Divide real poles out of a fit whose degrees are given
    #[arg(long)]
    remove_poles: bool,

    /// Use the Galerkin equations in a Fourier–Padé fit whose degrees are given
    #[arg(long)]
    galerkin: bool,

    /// The shape of a filter: exponential, lanczos, raised-cosine or vandeven
    #[arg(long, value_name = "NAME")]
    filter: Option<Filter>,

    /// A filter's order, or the λ of a Gegenbauer reprojection
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    order: Option<usize>,

    /// The degree of a Gegenbauer reprojection
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    degree: Option<usize>,

    /// Add the error estimate as a third column; an HDF5 file always has it
    #[arg(long)]
    error: bool,

    #[command(flatten)]
    hints: GridHints,

    /// Evaluate on this many uniform points [default: four times the input's; on a plane, twice a side]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    points: Option<usize>,

    /// Also draw the data before and after, as PNG, SVG or PDF
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Print the method, its parameters, the jumps, the poles and the warnings as JSON
    #[arg(long)]
    json: bool,

    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.method = self.method;
        options.numerator = self.numerator;
        options.denominator = self.denominator;
        options.cutoff = self.cutoff;
        options.route = self.route;
        options.remove_poles = self.remove_poles;
        options.galerkin = self.galerkin;
        options.filter = self.filter;
        options.order = self.order;
        options.degree = self.degree;
        options
    }
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let (hdf5, out) = (arguments.selection.writes_hdf5(&arguments.out)?, &arguments.out);
    let input = arguments.selection.open()?;
    input.check_output(out, arguments.force)?;
    if let Some(figure) = &arguments.plot {
        check_figure(&input, figure, arguments.force)?;
    }
    let time = arguments.selection.time.unwrap_or(Time::Last);
    let job = Job { arguments, input: &input, time, hdf5 };
    let account = match &input.source {
        Source::Snapshots(file)
            if arguments.cut.is_none() && file.grids_of(&input.field).len() == 2 =>
        {
            job.planes(file)?
        }
        _ => job.lines()?,
    };

    let mut text = format!("Read {} on {}.\n", input.field, account.read);
    let mut entries = Vec::new();
    for (t, mut entry) in account.entries {
        let when = t.map_or(String::new(), |t| format!("t = {}: ", rounded(t, 6)));
        let warnings = entry["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
        warnings.for_each(|warning| tell("warning", &format!("{when}{warning}")));
        text += &format!("{when}{}\n", entry["explanation"].as_str().unwrap_or_default());
        entry["field"] = json!(input.field);
        entry["time"] = json!(t);
        entries.push(entry);
    }
    print(&match (arguments.json, time) {
        (true, Time::All) => format!("{:#}", Value::from(entries)),
        (true, _) => format!("{:#}", entries[0]),
        (false, _) => format!("{text}Wrote {} points to {}.", account.written, out.display()),
    })
}

struct Job<'a> {
    arguments: &'a Arguments,
    input: &'a Input,
    time: Time,
    hdf5: bool,
}

/// What was read and written, in words; and each time with its description.
struct Account {
    read: String,
    written: String,
    entries: Vec<(Option<f64>, Value)>,
}

impl Job<'_> {
    fn lines(&self) -> Result<Account, CaseError> {
        let Self { arguments, input, .. } = self;
        let lines = input.lines(self.time, arguments.cut, &arguments.hints)?;
        let (last_time, last_line) = &lines[lines.len() - 1];
        let (own, grid) = (last_line.grid(), last_line.grid().uniform(arguments.points)?);
        let coordinate = arguments.cut.map_or(input.coordinate(), Cut::coordinate);
        let options = arguments.options();
        let results = lines.par_iter().map(|(_, line)| reconstruct(line, &options));
        let results: Vec<_> = results.collect::<Result<_, _>>()?;
        let last = &results[results.len() - 1];
        if arguments.error && last.error_estimate(&[]).is_none() {
            return Err(CaseError::Input(format!(
                "`{}` has no error estimate; auto and piecewise have one",
                last.method
            )));
        }
        if self.hdf5 {
            let times: Vec<f64> = lines.iter().map(|(t, _)| t.unwrap_or(0.0)).collect();
            let fields = [(Field::new(&input.field), results.clone())];
            write_reconstructions(&arguments.out, self.layout(&grid), &times, None, &fields)?;
        } else {
            let values = Samples::new(grid.clone(), last.evaluate(grid.nodes()));
            let values = values.map_err(|cause| {
                CaseError::Failed(format!("the reconstruction failed: {cause}"))
            })?;
            let errors = arguments.error.then(|| last.error_estimate(grid.nodes())).flatten();
            let name = format!("{}_error_estimate", input.field);
            let mut columns = vec![(coordinate, grid.nodes()), (&input.field, values.values())];
            columns.extend(errors.as_deref().map(|errors| (name.as_str(), errors)));
            write_csv(&arguments.out, &columns)?;
        }
        if let Some(figure) = &arguments.plot {
            plots::before_and_after(&input.field, coordinate, *last_time, last_line, last)
                .save(figure)?;
        }
        let entries = lines
            .iter()
            .zip(&results)
            .map(|((t, _), result)| (*t, with_grid(describe(result, own), "", own)));
        Ok(Account {
            read: own.to_string(),
            written: grid.points().to_string(),
            entries: entries.collect(),
        })
    }

    fn planes(&self, file: &SnapshotFile) -> Result<Account, CaseError> {
        let Self { arguments, input, .. } = self;
        if arguments.error {
            return Err(CaseError::Input("only a line has an error estimate, so add --cut".into()));
        }
        let (frames, grids) = (frames(file, self.time)?, file.grids_of(&input.field));
        let (x, y, times) = (grids[1], grids[0], &file.times()[frames.clone()]);
        let fine = [plane_side(x, arguments.points)?, plane_side(y, arguments.points)?];
        let ([xs, ys], mut entries) = (fine.each_ref().map(Grid::nodes), Vec::new());
        if xs.len() * ys.len() > MOST_PLANE_POINTS {
            return Err(CaseError::Input(format!(
                "a plane is written on at most {MOST_PLANE_POINTS} points; lower --points"
            )));
        }
        let mut figure = None;
        let mut at = |number: usize| {
            let values = file.values(&input.field, frames.start() + number)?;
            let result = reconstruct_plane(x, y, &values, &arguments.options())?;
            entries.push((
                Some(times[number]),
                with_grid(with_grid(describe_plane(&result), "", x), "_y", y),
            ));
            if arguments.plot.is_some() && number + 1 == times.len() {
                let raw = reconstruct_plane(x, y, &values, &Options::new(Method::None))?;
                let fields = [&raw, &result].map(|field| field.evaluate(xs, ys));
                figure = Some(plots::plane_before_and_after(
                    &input.field,
                    Some(times[number]),
                    &fine,
                    &fields,
                ));
            }
            Ok(result)
        };
        if self.hdf5 {
            let mut layout = self.layout(&fine[0]);
            layout.y = Some(fine[1].clone());
            let planes = Planes { field: Field::new(&input.field), at: &mut at };
            write_reconstructions(&arguments.out, layout, times, Some(planes), &[])?;
        } else {
            let all_y: Vec<f64> =
                ys.iter().flat_map(|&y| std::iter::repeat_n(y, xs.len())).collect();
            write_csv(
                &arguments.out,
                &[
                    ("x", &xs.repeat(ys.len())),
                    ("y", &all_y),
                    (&input.field, &at(0)?.evaluate(xs, ys)),
                ],
            )?;
        }
        if let (Some(figure), Some(path)) = (figure, &arguments.plot) {
            figure.save(path)?;
        }
        Ok(Account {
            read: format!("{x} in x, by {y} in y"),
            written: format!("{} by {}", xs.len(), ys.len()),
            entries,
        })
    }

    fn layout(&self, grid: &Grid) -> Layout {
        let mut layout = Layout::new(grid.clone(), []);
        if let Source::Snapshots(file) = &self.input.source {
            layout.case = file.layout().case.clone();
        }
        layout
    }
}

fn with_grid(mut entry: Value, suffix: &str, grid: &Grid) -> Value {
    entry[format!("grid{suffix}")] = json!(grid.kind().name());
    entry[format!("interval{suffix}")] = json!([grid.interval().start(), grid.interval().end()]);
    entry
}
