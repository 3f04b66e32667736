//! `ringless info`.

use ringless::cases::CaseError;
use ringless::output::source::{Source, Variable};
use ringless::output::{OutputError, rounded};
use serde_json::{Value, json};

use crate::input::Input;
use crate::terminal::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print it as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let source = arguments.input.open(&arguments.input.hints())?;
    let default = source.find(None)?;
    let fields: Vec<Value> =
        source.variables.iter().map(|variable| describe(&source, variable)).collect();
    if arguments.json {
        return print(&format!(
            "{:#}",
            json!({"format": source.format, "default_field": default.path, "fields": fields})
        ));
    }
    let mut lines = vec![format!("{} is {}.", source.path.display(), source.format)];
    for (variable, field) in source.variables.iter().zip(&fields) {
        let mark =
            if std::ptr::eq(variable, default) && fields.len() > 1 { " (the default)" } else { "" };
        lines.push(String::new());
        lines.push(format!("{}{mark}", variable.path));
        lines.extend(field["description"].as_str().map(|grids| format!("  grid: {grids}")));
        lines.extend(
            field["problem"].as_str().map(|problem| format!("  cannot be read: {problem}")),
        );
        lines.extend(
            variable
                .times
                .as_deref()
                .map(|times| format!("  {}: {}", variable.clock, listed(times))),
        );
        lines.extend(variable.assumptions.iter().map(|assumption| format!("  note: {assumption}")));
    }
    print(
        &lines
            .iter()
            .map(|line| line.replace(char::is_control, " "))
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

fn describe(source: &Source, variable: &Variable) -> Value {
    let axes: Value = variable
        .shape()
        .iter()
        .map(|(name, length)| json!({"name": name, "length": length}))
        .collect();
    let mut field = json!({"name": variable.name(), "path": variable.path, "axes": axes, "times": variable.times});
    match source.select(variable) {
        Ok(data) => {
            let grids = data.grids().into_iter().zip(data.names()).map(|(grid, name)| {
                let ends = [grid.interval().start(), grid.interval().end()];
                json!({"axis": name, "grid": grid.kind().name(), "points": grid.points(), "interval": ends})
            });
            (field["grids"], field["description"]) = (grids.collect(), data.description().into());
        }
        Err(OutputError::Read { cause, .. }) => {
            field["problem"] =
                cause.split_once("`: ").map_or(cause.as_str(), |(_, rest)| rest).into();
        }
        Err(other) => field["problem"] = other.to_string().into(),
    }
    field
}

fn listed(times: &[f64]) -> String {
    let shown = |times: &[f64]| times.iter().map(|&t| rounded(t, 6)).collect::<Vec<_>>().join(", ");
    match times.len() {
        0 => "none".into(),
        1..=12 => shown(times),
        count => {
            format!("{}, …, {} ({count} in all)", shown(&times[..6]), shown(&times[count - 3..]))
        }
    }
}
