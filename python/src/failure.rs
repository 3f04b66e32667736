//! The libraries' errors in Python's terms: an exception, and the keyword that would help.

use std::fmt::Display;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use ringless::analysis::{AnalysisError, ErrorKind};
use ringless::basis::BasisError;
use ringless::cases::{FolderFault, RunError};
use ringless::input::{Assumption, Fault, InputError};

pub fn refusal(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

fn exception(kind: ErrorKind, cause: impl Display, advice: &str) -> PyErr {
    match kind {
        ErrorKind::BadInput => refusal(advised(cause, advice)),
        _ => PyRuntimeError::new_err(advised(cause, advice)),
    }
}

fn advised(cause: impl Display, advice: &str) -> String {
    if advice.is_empty() { cause.to_string() } else { format!("{cause}; {advice}") }
}

pub fn warning(assumption: &Assumption) -> String {
    let advice = match assumption {
        Assumption::AxisOrder(names) | Assumption::Records { names, .. } => {
            format!("axes={names:?} names them, and settles it")
        }
        Assumption::NumberedHeader { .. } => "header=True or header=False settles it".into(),
        Assumption::RepeatedEnd(_) => "repeated_end=True drops it, and False confirms it".into(),
        Assumption::PhaseFromZero | Assumption::NoNyquistMode => {
            "coefficients=\"fft\" and \"rfft\" take what NumPy returns".into()
        }
        Assumption::OneSided => "for such data add part=\"real\", \"imag\" or \"abs\"".into(),
        Assumption::SampleCount(_) => "the whole transform does, with coefficients=\"fft\"".into(),
        Assumption::OriginAndLength(_) => "interval=(a, b) gives the two ends".into(),
        Assumption::RowCounter { other, .. } => format!("axes=[{other:?}] takes that column as x"),
        _ => String::new(),
    };
    advised(assumption, &advice)
}

fn advice_for(fault: &Fault) -> String {
    let ending = |side: &usize| ["", "_y", "_z"][*side];
    match fault {
        Fault::InPart { fault, .. } => advice_for(fault),
        Fault::FurtherAxis { axis, .. } => format!("choose one, as in select={{{axis:?}: 0}}"),
        Fault::TooManyAxes { .. } => "take one index along an axis, as in select={0: 0}".into(),
        Fault::NoCoordinates { side, .. } => format!(
            "name their grid, as in grid{0}=\"fourier\" if they are periodic, or else grid{0}=\"uniform\"",
            ending(side)
        ),
        Fault::OtherGrid { side, .. } => format!("leave out grid{0} and interval{0}", ending(side)),
        Fault::Complex => "choose part=\"real\", \"imag\" or \"abs\"; or, for the coefficients of a series, say coefficients=\"fourier\", \"fft\" or \"rfft\"".into(),
        Fault::ComplexSeries => "list the modes of both signs, and choose part=\"real\", \"imag\" or \"abs\"".into(),
        Fault::SeemsMatrix => "for a plane, name the grids along its rows and its columns with grid= and grid_y=".into(),
        Fault::SeemsCoefficients => "say which with coefficients=, or name the grid of its values with grid=".into(),
        Fault::OneColumn => "for values alone, name their grid with grid=".into(),
        Fault::AmbiguousDirection => "say layout=\"rows\" or layout=\"columns\"".into(),
        Fault::AmbiguousComma(_) => "say decimal_comma=True if it is the first".into(),
        Fault::Basis(BasisError::CutOfLine) => "leave out cut=".into(),
        _ => String::new(),
    }
}

pub fn with_advice(error: &InputError) -> String {
    advised(error, &advice_for(&error.fault))
}

pub fn of_file(error: InputError) -> PyErr {
    refusal(with_advice(&error))
}

/// An array has no path, so its name stands for the place.
pub fn of_array(name: &str, error: &InputError) -> PyErr {
    refusal(advised(format_args!("{name}: {}", error.fault), &advice_for(&error.fault)))
}

pub fn of_analysis(error: AnalysisError) -> PyErr {
    let advice = match &error {
        AnalysisError::NeedsLine(_) => {
            "take a line with cut={\"y\": 1.0}, or every line along one axis with along="
        }
        _ => "",
    };
    exception(error.kind(), &error, advice)
}

pub fn of_run(error: RunError) -> PyErr {
    let advice = match &error {
        RunError::UnknownCase { .. } => {
            return refusal(format!("{error} (ringless.cases() lists them)"));
        }
        RunError::Folder(_, FolderFault::Foreign(_)) => "choose another out=",
        RunError::Folder(_, FolderFault::Taken) => {
            "say force=True to replace them or resume=True to go on, or choose another out="
        }
        _ => "",
    };
    exception(error.kind(), &error, advice)
}
