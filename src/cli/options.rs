//! The flags of a reconstruction, made from the library's own list of its options.

use crate::reconstruct::{OptionKind, OptionSpec, Options};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use serde_json::{Map, Value};

pub struct OptionFlags(pub Options);

impl clap::Args for OptionFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Options::SPECS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn flag(spec: &OptionSpec) -> Arg {
    let help = spec.help.trim().trim_end_matches('.');
    let flag = Arg::new(spec.name).long(spec.name.replace('_', "-")).help(help);
    let name = spec.name;
    // Serde judges a name here, so that the message is about its flag.
    let checked = move |text: &str| {
        options_of(Map::from_iter([(name.into(), text.into())])).map(|_| text.to_owned())
    };
    match spec.kind {
        OptionKind::Switch => flag.action(ArgAction::SetTrue),
        OptionKind::Count => {
            flag.value_name("N").value_parser(value_parser!(usize)).allow_negative_numbers(true)
        }
        OptionKind::Number => {
            flag.value_name("X").value_parser(finite).allow_negative_numbers(true)
        }
        _ => flag.value_name("NAME").value_parser(checked),
    }
}

/// JSON has no other numbers, and would drop one silently.
fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("it must be a finite number")
}

fn options_of(given: Map<String, Value>) -> serde_json::Result<Options> {
    serde_json::from_value(given.into())
}

impl clap::FromArgMatches for OptionFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = Options::SPECS.iter().map(|&OptionSpec { name, kind, .. }| {
            let value = match kind {
                OptionKind::Switch => matches.get_flag(name).into(),
                OptionKind::Count => matches.get_one::<usize>(name).copied().into(),
                OptionKind::Number => matches.get_one::<f64>(name).copied().into(),
                _ => matches.get_one::<String>(name).cloned().into(),
            };
            (name.into(), value)
        });
        let options = options_of(given.collect());
        options.map(Self).map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
