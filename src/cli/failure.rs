//! The libraries' errors in the command line's terms: an exit code, and the flag that would help.

use std::fmt::Display;

use crate::analysis::{AnalysisError, ErrorKind};
use crate::basis::BasisError;
use crate::cases::words::quoted;
use crate::cases::{FolderFault, RunError};
use crate::explorer::ExplorerError;
use crate::input::{Assumption, Fault, InputError};
use crate::papers::PapersError;

pub struct Failure {
    pub kind: ErrorKind,
    pub message: String,
}

impl Failure {
    pub fn new(kind: ErrorKind, cause: impl Display, advice: &str) -> Self {
        Self { kind, message: advised(cause, advice) }
    }

    pub fn usage(cause: impl Display) -> Self {
        Self::new(ErrorKind::BadInput, cause, "")
    }
}

fn advised(cause: impl Display, advice: &str) -> String {
    if advice.is_empty() { cause.to_string() } else { format!("{cause}; {advice}") }
}

pub fn assumption_with_advice(assumption: &Assumption) -> String {
    let advice = match assumption {
        Assumption::AxisOrder(names) => format!(
            "--axes {} confirms that, and other names there change it",
            quoted(&names.join(","))
        ),
        Assumption::Records { axis, names, .. } => {
            let as_time: Vec<&str> =
                names.iter().map(|name| if name == axis { "t" } else { name }).collect();
            format!(
                "--axes {} confirms that, and --axes {} takes it as a side",
                quoted(&as_time.join(",")),
                quoted(&names.join(","))
            )
        }
        Assumption::NumberedHeader { .. } => "--header yes or --header no settles it".into(),
        Assumption::UnusedHeader(_) => "--field takes those names".into(),
        Assumption::RepeatedEnd(_) => {
            "--repeated-end yes drops it, and --repeated-end no confirms it".into()
        }
        Assumption::PhaseFromZero | Assumption::NoNyquistMode => {
            "--coefficients fft and rfft take what NumPy returns".into()
        }
        Assumption::OneSided => "for such data add --part real, imag or abs".into(),
        Assumption::SampleCount(_) => "the whole transform does, with --coefficients fft".into(),
        Assumption::OriginAndLength(_) => "--interval gives the two ends".into(),
        Assumption::RowCounter { other, .. } => {
            format!("--axes {} takes that column as x", quoted(other))
        }
        _ => String::new(),
    };
    advised(assumption, &advice)
}

/// A method's warning, with the flag in place of the option that it names.
pub fn warning_with_flag(warning: &str) -> String {
    warning.replace("`origin`", "--origin")
}

pub fn fault_with_advice(fault: &Fault) -> String {
    advised(fault, &for_input(fault))
}

fn for_input(fault: &Fault) -> String {
    match fault {
        Fault::InPart { fault, .. } => return for_input(fault),
        Fault::FurtherAxis { axis, .. } => return format!("choose one, as in --select {}", quoted(&format!("{axis}=0"))),
        Fault::NoCoordinates { side, axes: 2.., .. } => {
            let flag = ["", "-y", "-z"][*side];
            return format!("name their grid with --grid{flag} and their domain with --interval{flag}; or take one index, as in --select 0=0; or mark the time, as in --axes t,x");
        }
        Fault::Basis(BasisError::CutOfLine) => "leave out --cut",
        Fault::NoTimes => "leave out --time",
        Fault::NoCoordinates { .. } => {
            "name their grid with --grid, and their domain with --interval"
        }
        Fault::OtherGrid { side: 0, .. } => "leave out --grid and --interval",
        Fault::OtherGrid { side: 1, .. } => "leave out --grid-y and --interval-y",
        Fault::OtherGrid { .. } => "leave out --grid-z and --interval-z",
        Fault::StatedValues => "leave out --coefficients",
        Fault::AxisNames { .. } => "--axes needs a name for each",
        Fault::TooManyAxes { .. } => "--select takes one index along an axis, as in --select 0=0",
        Fault::Complex => "choose --part real, imag or abs; or, if it holds the coefficients of a series, say --coefficients fourier, fft or rfft",
        Fault::ComplexSeries => "list the modes of both signs, and choose --part real, imag or abs",
        Fault::SeemsMatrix => "for a plane, name the grids along its rows and its columns with --grid and --grid-y",
        Fault::SeemsCoefficients => {
            "say which with --coefficients, or name the grid of its values with --grid"
        }
        Fault::OneColumn => "for values alone, name their grid with --grid",
        Fault::AmbiguousDirection => "say --layout rows or --layout columns",
        Fault::AmbiguousComma(_) => {
            "say --decimal-comma if it is the first, or else save the table without grouping"
        }
        _ => "",
    }
    .into()
}

fn for_analysis(error: &AnalysisError) -> String {
    match error {
        AnalysisError::Input(error) => return for_input(&error.fault),
        AnalysisError::Rank(_) => "cut it, as in --cut z=1; or reconstruct it plane by plane, as in --axis z; or take one index, as in --select 0=0; or mark the time, as in --axes t,y,x",
        AnalysisError::NeedsLine(_) => "choose a line with --cut, as in --cut y=pi",
        AnalysisError::NotAVolume(_) => "leave out --axis",
        AnalysisError::TooManyPoints(_) => "lower --points",
        AnalysisError::Memory(_) => "lower --points, or choose a part with --time or --cut",
        AnalysisError::TooManyValues(_) | AnalysisError::VolumeAtAllTimes => "choose one --time",
        AnalysisError::Exists(_) => "add --force to replace it",
        AnalysisError::HoldsOneTime(_) => "for --time all, write FILE.h5",
        _ => "",
    }
    .into()
}

fn for_run(error: &RunError) -> String {
    match error {
        RunError::Folder(_, FolderFault::Foreign(_)) => "choose another --out",
        RunError::Folder(_, FolderFault::Taken) => {
            "add --force to replace them or --resume to go on, or choose another --out"
        }
        RunError::Folder(_, FolderFault::TakenBySweep) => {
            "add --force to replace it, or choose another --out"
        }
        RunError::CannotBeSplit { .. } => "start it without the launcher",
        RunError::OneGrid | RunError::TooFewGrids(_) => "list more with --points",
        _ if error.kind() == ErrorKind::Stopped => "--resume goes on from the last snapshot",
        RunError::Analysis(error) => return for_analysis(error),
        _ => "",
    }
    .into()
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        AnalysisError::from(error).into()
    }
}

impl From<AnalysisError> for Failure {
    fn from(error: AnalysisError) -> Self {
        Self::new(error.kind(), &error, &for_analysis(&error))
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::UnknownCase { .. } => {
                Self::usage(format!("{error} (`ringless cases` lists them)"))
            }
            _ => Self::new(error.kind(), &error, &for_run(&error)),
        }
    }
}

impl From<PapersError> for Failure {
    fn from(error: PapersError) -> Self {
        let advice = match error {
            PapersError::Run(error) => return error.into(),
            PapersError::Foreign(..) | PapersError::LaterVersion(_) => "choose another --out",
            PapersError::HoldsFullGrids(_) => "leave out --quick, or choose another --out",
            PapersError::Stopped(_) => "the same command goes on from there",
            _ => "",
        };
        Self::new(error.kind(), error, advice)
    }
}

impl From<ExplorerError> for Failure {
    fn from(error: ExplorerError) -> Self {
        let advice = match error {
            ExplorerError::Run(error) => return error.into(),
            ExplorerError::Port(..) => "choose another --port",
            ExplorerError::TooManyPoints { .. } => "`ringless reconstruct` takes it",
            _ => "",
        };
        Self::new(error.kind(), error, advice)
    }
}
