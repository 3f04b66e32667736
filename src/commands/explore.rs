//! `ringless explore`.

use std::path::Path;

use ringless::basis::Cut;
use ringless::cases::explore::{Explorer, FileData, MOST_FILE_POINTS, Opening};
use ringless::cases::{CaseError, built_in, plots, quoted};
use ringless::output::rounded;
use ringless::output::source::Data;

use crate::input::{Input, NamedCut, parse_cut, select};
use crate::server::Server;
use crate::terminal::{print, tell};

/// A file with more snapshots has some left out.
const MOST_FRAMES: usize = 201;
const MOST_FIELDS: usize = 12;

#[derive(clap::Args)]
#[command(mut_arg("input", |input| {
    let help = "A built-in case, a case file, or any input of `ringless reconstruct`";
    input.value_name("INPUT|CASE").help(help).required(false).default_value("burgers_legendre")
}))]
pub struct Arguments {
    /// The port on 127.0.0.1; 0 for any free one [default: 8765 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Change a key of the case, as for `ringless case`
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,

    /// The file's field, column or dataset's path [default: a list of them]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,

    /// The line to take through a file's plane, such as y=3.91 [default: its middle row]
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<NamedCut>,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let (path, refuse) =
        (&arguments.input.input, |cause: &str| Err(CaseError::Input(cause.into())));
    let name = path.to_string_lossy();
    let opening = match is_case(path) {
        true if arguments.field.is_some() || arguments.cut.is_some() => {
            return refuse(
                "--field and --cut are for a file; a case on a plane takes --set cuts=y=1",
            );
        }
        true => Opening::Case(&name, &arguments.settings),
        false if !arguments.settings.is_empty() => {
            return refuse("--set is for a case, and this is a file");
        }
        false => read(arguments)?,
    };
    let (explorer, server) = (Explorer::new(opening)?, Server::bind(arguments.port)?);
    print(&format!("Open {} in a browser.", server.address()))?;
    tell("note", "Ctrl-C stops the server");
    server.serve(&explorer);
    Ok(())
}

/// A bare word that names no file is taken for a case, so that a slip gets the nearest case's name.
fn is_case(path: &Path) -> bool {
    let is_word = path.extension().is_none() && path.components().count() == 1 && path != "-";
    built_in(&path.to_string_lossy()).is_ok()
        || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
        || (is_word && !path.exists())
}

/// Everything is read now, so that the server opens no file.
fn read(arguments: &Arguments) -> Result<Opening<'static>, CaseError> {
    let source = arguments.input.open(&arguments.input.hints())?;
    let first = select(&source, arguments.field.as_deref())?;
    let mut fields = vec![read_field(arguments, &first)?];
    if arguments.field.is_none() {
        // Those that cannot be read are left out; `ringless info` says why.
        let others = source.variables.iter().filter(|other| other.path != first.variable.path);
        let others =
            others.filter_map(|other| read_field(arguments, &source.select(other).ok()?).ok());
        fields.extend(others.take(MOST_FIELDS - 1));
    }
    let name = source.path.file_name().unwrap_or(source.path.as_os_str());
    Ok(Opening::File(name.to_string_lossy().into(), fields))
}

fn read_field(arguments: &Arguments, data: &Data) -> Result<FileData, CaseError> {
    let mut words = reading_arguments();
    if arguments.field.is_none() && data.source.variables.len() > 1 {
        words.push(quoted(&format!("--field={}", data.variable.path)));
    }
    let cut = match (&arguments.cut, &data.grids()[..]) {
        (Some(cut), _) => Some(cut.through(data)?),
        (None, [_, y]) => {
            let middle = y.interval().point(0.0);
            words.extend(["--cut".into(), quoted(&format!("{}={middle}", data.names()[1]))]);
            Some(Cut::AtY(middle))
        }
        _ => None,
    };
    let frames = plots::spread(0..=data.frame_at(None)?, MOST_FRAMES);
    let points = data.line(frames[0], cut)?.grid().points();
    if points > MOST_FILE_POINTS {
        let cause = format!(
            "it has {points} points, and the sliders take at most {MOST_FILE_POINTS}; `ringless reconstruct` takes it"
        );
        return Err(data.fault(cause).into());
    }
    let along = match cut {
        Some(Cut::AtX(x)) => format!(" at {} = {}", data.names()[0], rounded(x, 4)),
        Some(Cut::AtY(y)) => format!(" at {} = {}", data.names()[1], rounded(y, 4)),
        _ => String::new(),
    };
    Ok(FileData {
        name: data.variable.path.clone(),
        arguments: words.join(" "),
        axes: [plots::coordinate(data, cut).into(), format!("{}{along}", data.variable.name())],
        times: frames.iter().filter_map(|&frame| data.time(frame)).collect(),
        lines: frames.iter().map(|&frame| data.line(frame, cut)).collect::<Result<_, _>>()?,
    })
}

/// The user's own arguments but for the port, which `reconstruct` takes as they are.
fn reading_arguments() -> Vec<String> {
    let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
    let (mut words, mut kept) =
        (words.skip(1).skip_while(|word| word != "explore").skip(1), Vec::new());
    while let Some(word) = words.next() {
        match word.as_str() {
            "--port" => drop(words.next()),
            "--" => {}
            _ if word.starts_with("--port=") => {}
            _ => kept.push(quoted(&word)),
        }
    }
    kept
}
