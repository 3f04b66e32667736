//! `ringless reconstruct`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use rayon::prelude::*;
use ringless::basis::{Grid, Samples};
use ringless::cases::{
    CaseError, Planes, describe, describe_plane, plane_side, plots, write_reconstructions,
};
use ringless::output::rounded;
use ringless::output::snapshots::{Field, Layout};
use ringless::output::source::Data;
use ringless::reconstruct::{Filter, Method, Options, Route, reconstruct, reconstruct_plane};
use serde_json::{Value, json};

use super::plot::check_figure;
use crate::destination::{self, Format};
use crate::input::{Input, NamedCut, Selection, Time, parse_cut};
use crate::terminal::{print, tell};

const MOST_PLANE_POINTS: usize = 1 << 27;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the result goes
    #[arg(long, value_name = "FILE.csv|h5|npy")]
    out: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// The line to take through a plane, such as y=3.91 or x=pi [default: the whole plane]
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<NamedCut>,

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

    #[command(flatten)]
    input: Input,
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
    let Arguments { input, selection, out, .. } = arguments;
    let (format, source) = (Format::of(out, selection.time)?, input.open(&input.hints())?);
    destination::check(&source, out, arguments.force)?;
    if let Some(figure) = &arguments.plot {
        check_figure(&source, figure, arguments.force)?;
    }
    let (data, time) = (selection.data(&source)?, selection.time.unwrap_or(Time::Last));
    let (field, frames) = (data.variable.name(), time.frames(&data)?);
    let job = Job {
        arguments,
        data: &data,
        frames: frames.clone(),
        format,
        name: format.field_name(field),
    };
    let (written, mut entries) = match (&data.grids()[..], &arguments.cut) {
        (&[x, y], None) => job.planes(x, y)?,
        _ => job.lines()?,
    };

    let mut text = format!("Read {field} on {}.\n", data.description());
    for (t, entry) in frames.map(|frame| data.time(frame)).zip(&mut entries) {
        let when =
            t.map_or(String::new(), |t| format!("{} = {}: ", data.variable.clock, rounded(t, 6)));
        let warnings = entry["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
        warnings.for_each(|warning| tell("warning", &format!("{when}{warning}")));
        text += &format!("{when}{}\n", entry["explanation"].as_str().unwrap_or_default());
        entry["field"] = json!(field);
        entry["time"] = json!(t);
    }
    print(&match (arguments.json, time) {
        (true, Time::All) => format!("{:#}", Value::from(entries)),
        (true, _) => format!("{:#}", entries[0]),
        (false, _) => format!("{text}Wrote {written} points to {}.", out.display()),
    })
}

struct Job<'a> {
    arguments: &'a Arguments,
    data: &'a Data<'a>,
    frames: RangeInclusive<usize>,
    format: Format,
    /// The field's, in the output.
    name: String,
}

/// The count of points that were written, in words; and a description for each frame.
type Account = (String, Vec<Value>);

impl Job<'_> {
    fn lines(&self) -> Result<Account, CaseError> {
        let Self { arguments, data, name, .. } = self;
        let cut = arguments.cut.as_ref().map(|cut| cut.through(data)).transpose()?;
        let lines: Vec<Samples> =
            self.frames.clone().map(|frame| data.line(frame, cut)).collect::<Result<_, _>>()?;
        let (own, options) = (lines[0].grid(), arguments.options());
        let (grid, coordinate) = (own.uniform(arguments.points)?, plots::coordinate(data, cut));
        let results = lines.par_iter().map(|line| reconstruct(line, &options));
        let results: Vec<_> = results.collect::<Result<_, _>>()?;
        let last = &results[results.len() - 1];
        if arguments.error && last.error_estimate(&[]).is_none() {
            return Err(CaseError::Input(format!(
                "`{}` has no error estimate; auto and piecewise have one",
                last.method
            )));
        }
        if self.format == Format::Hdf5 {
            let fields = [(Field::new(name), results.clone())];
            write_reconstructions(
                &arguments.out,
                self.layout(&grid),
                &self.times(),
                None,
                &fields,
            )?;
        } else {
            let values = Samples::new(grid.clone(), last.evaluate(grid.nodes()));
            let values = values.map_err(|cause| {
                CaseError::Failed(format!("the reconstruction failed: {cause}"))
            })?;
            let errors = arguments.error.then(|| last.error_estimate(grid.nodes())).flatten();
            let errors_name = format!("{name}_error_estimate");
            let mut columns = vec![(coordinate, grid.nodes()), (name, values.values())];
            columns.extend(errors.as_deref().map(|errors| (errors_name.as_str(), errors)));
            self.format.write_line(&arguments.out, &columns)?;
        }
        if let Some(figure) = &arguments.plot {
            let (time, raw) = (data.time(*self.frames.end()), &lines[lines.len() - 1]);
            plots::before_and_after(data.variable.name(), coordinate, time, raw, last)
                .save(figure)?;
        }
        Ok((
            grid.points().to_string(),
            results.iter().map(|result| with_grid(describe(result, own), "", own)).collect(),
        ))
    }

    fn planes(&self, x: &Grid, y: &Grid) -> Result<Account, CaseError> {
        let Self { arguments, data, name, .. } = self;
        if arguments.error {
            return Err(CaseError::Input("only a line has an error estimate, so add --cut".into()));
        }
        let fine = [plane_side(x, arguments.points)?, plane_side(y, arguments.points)?];
        let [xs, ys] = fine.each_ref().map(Grid::nodes);
        if xs.len() * ys.len() > MOST_PLANE_POINTS {
            return Err(CaseError::Input(format!(
                "a plane is written on at most {MOST_PLANE_POINTS} points; lower --points"
            )));
        }
        let (mut entries, mut figure) = (Vec::new(), None);
        let mut at = |number: usize| {
            let frame = self.frames.start() + number;
            let values = data.values(frame)?;
            let result = reconstruct_plane(x, y, &values, &arguments.options())?;
            entries.push(with_grid(with_grid(describe_plane(&result), "", x), "_y", y));
            if arguments.plot.is_some() && frame == *self.frames.end() {
                let raw = reconstruct_plane(x, y, &values, &Options::new(Method::None))?;
                let fields = [&raw, &result].map(|field| field.evaluate(xs, ys));
                figure = Some(plots::plane_before_and_after(
                    data.variable.name(),
                    data.time(frame),
                    &fine,
                    &fields,
                ));
            }
            Ok(result)
        };
        if self.format == Format::Hdf5 {
            let mut layout = self.layout(&fine[0]);
            layout.y = Some(fine[1].clone());
            let planes = Planes { field: Field::new(name), at: &mut at };
            write_reconstructions(&arguments.out, layout, &self.times(), Some(planes), &[])?;
        } else {
            self.format.write_plane(
                &arguments.out,
                fine.each_ref(),
                name,
                &at(0)?.evaluate(xs, ys),
            )?;
        }
        if let (Some(figure), Some(path)) = (figure, &arguments.plot) {
            figure.save(path)?;
        }
        Ok((format!("{} by {}", xs.len(), ys.len()), entries))
    }

    fn times(&self) -> Vec<f64> {
        self.frames.clone().map(|frame| self.data.time(frame).unwrap_or(0.0)).collect()
    }

    fn layout(&self, grid: &Grid) -> Layout {
        let mut layout = Layout::new(grid.clone(), []);
        layout.case = self.data.source.case.clone();
        layout
    }
}

fn with_grid(mut entry: Value, suffix: &str, grid: &Grid) -> Value {
    entry[format!("grid{suffix}")] = json!(grid.kind().name());
    entry[format!("interval{suffix}")] = json!([grid.interval().start(), grid.interval().end()]);
    entry
}
