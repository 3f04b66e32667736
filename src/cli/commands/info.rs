//! `ringless info`.

use crate::basis::Axis;
use crate::input::{Source, Variable, listed_times};
use serde::Serialize;

use crate::cli::failure::{Failure, assumption_with_advice, fault_with_advice};
use crate::cli::input::{Input, description};
use crate::cli::terminal::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print it as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Info<'a> {
    format: &'a str,
    default_field: &'a str,
    fields: Vec<FieldInfo<'a>>,
}

#[derive(Serialize)]
struct FieldInfo<'a> {
    name: &'a str,
    path: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<&'a str>,
    axes: Vec<AxisInfo<'a>>,
    times: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(flatten)]
    reading: Recognition,
}

#[derive(Serialize)]
struct AxisInfo<'a> {
    name: &'a str,
    length: usize,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Recognition {
    Possible { grids: Vec<GridInfo>, description: String },
    Impossible { problem: String },
}

#[derive(Serialize)]
struct GridInfo {
    axis: String,
    grid: &'static str,
    points: usize,
    interval: [f64; 2],
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = arguments.input.open()?;
    let (variables, default) = (source.variables(), source.find(None)?);
    let fields: Vec<FieldInfo> = variables.iter().map(|field| describe(&source, field)).collect();
    if arguments.json {
        return print_json(&Info {
            format: source.format(),
            default_field: default.path(),
            fields,
        });
    }
    let mut lines = vec![format!("{} is {}.", source.path().display(), source.format())];
    for (variable, field) in variables.iter().zip(&fields) {
        let is_marked = std::ptr::eq(variable, default) && fields.len() > 1;
        lines.push(String::new());
        lines.push(format!("{}{}", field.path, if is_marked { " (the default)" } else { "" }));
        lines.push(match &field.reading {
            Recognition::Possible { description, .. } => format!("  grid: {description}"),
            Recognition::Impossible { problem } => format!("  cannot be read: {problem}"),
        });
        lines.extend(field.times.map(|t| format!("  {}: {}", variable.clock(), listed_times(t))));
        lines.extend(field.units.map(|units| format!("  units: {units}")));
        lines.extend(field.warnings.iter().map(|note| format!("  note: {note}")));
    }
    let lines: Vec<String> = lines.iter().map(|line| line.replace(char::is_control, " ")).collect();
    print(&lines.join("\n"))
}

fn describe<'a>(source: &Source, variable: &'a Variable) -> FieldInfo<'a> {
    let grid_of = |axis: &Axis| {
        let (grid, ends) = (axis.grid(), axis.grid().interval());
        let (axis, interval) = (axis.name().into(), [ends.start(), ends.end()]);
        GridInfo { axis, grid: grid.kind().name(), points: grid.points(), interval }
    };
    let data = source.select(variable);
    let assumptions =
        data.as_ref().map_or(variable.assumptions().iter().collect(), |data| data.assumptions());
    let warnings = assumptions.into_iter().map(assumption_with_advice).collect();
    let reading = match data {
        Ok(data) => Recognition::Possible {
            grids: data.axes().iter().rev().map(grid_of).collect(),
            description: description(&data),
        },
        Err(error) => Recognition::Impossible { problem: fault_with_advice(&error.fault) },
    };
    let axes = variable.shape().into_iter().map(|(name, length)| AxisInfo { name, length });
    let (name, path, times) = (variable.name(), variable.path(), variable.times());
    FieldInfo {
        name,
        path,
        units: variable.units(),
        axes: axes.collect(),
        times,
        warnings,
        reading,
    }
}
