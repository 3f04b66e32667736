//! `ringless explore`.

use std::path::Path;

use crate::basis::NamedCut;
use crate::cases::{BuiltIn, words};
use crate::explorer::{Explorer, Server};

use crate::cli::failure::Failure;
use crate::cli::input::{Input, select};
use crate::cli::terminal::{print, tell};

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

    /// The line to take through a file's plane, such as y=3.91; twice for a volume [default: its middle row]
    #[arg(long, value_name = "AXIS=POSITION", value_parser = words::cut)]
    cut: Vec<NamedCut>,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { port, settings, field, cut, input } = arguments;
    let explorer = match is_case(&input.input) {
        true if field.is_some() || !cut.is_empty() => {
            let cause = "--field and --cut are for a file; a case on a plane takes --set cuts=y=1";
            return Err(Failure::usage(cause));
        }
        true => Explorer::of_case(&input.input.to_string_lossy(), settings)?,
        false if !settings.is_empty() => {
            return Err(Failure::usage("--set is for a case, and this is a file"));
        }
        false => {
            let source = input.open()?;
            let data = select(&source, field)?;
            Explorer::of_file(&data, field.is_none(), cut, &reading_arguments())?
        }
    };
    let server = Server::bind(*port)?;
    print(&format!("Open {} in a browser.", server.address()))?;
    tell("note", "Ctrl-C stops the server");
    server.serve(&explorer);
    Ok(())
}

/// A bare word that names no file is taken for a case, so that a slip gets the nearest case's name.
fn is_case(path: &Path) -> bool {
    let is_word = path.extension().is_none() && path.components().count() == 1 && path != "-";
    BuiltIn::named(&path.to_string_lossy()).is_ok()
        || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
        || (is_word && !path.exists())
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
            _ => kept.push(word),
        }
    }
    kept
}
