//! `ringless._core`, on which the Python package stands. It only translates: the package checks its
//! arguments and shapes its results, and `_core.pyi` has the signatures.
#![cfg(feature = "module")]

mod case;
mod derivative;
mod failure;
mod file;
mod fit;
mod grid;
mod request;
mod table;
mod typed;
mod values;
mod variable;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_core")]
mod module {
    use std::ffi::OsString;

    use pyo3::prelude::*;
    use ringless::reconstruct::{OptionSpec, Options};

    #[pymodule_export]
    use crate::{
        case::Case, derivative::derive, file::read, fit::Fit, fit::reconstruct, grid::Grid,
        typed::Solution, typed::bvp, typed::eigs, typed::rank,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The name, the kind and the help of each option of a reconstruction.
    #[pyfunction]
    fn options() -> Vec<(&'static str, String, &'static str)> {
        let parts = |spec: &OptionSpec| (spec.name, format!("{:?}", spec.kind), spec.help.trim());
        Options::SPECS.iter().map(parts).collect()
    }

    /// The name and the title of each built-in case.
    #[pyfunction]
    fn cases() -> Vec<(&'static str, String)> {
        ringless::cases::built_ins().iter().map(|case| (case.name, case.title())).collect()
    }

    /// Why a result of so many bytes cannot be made, if it cannot.
    #[pyfunction]
    fn memory_shortage(bytes: f64) -> Option<String> {
        ringless::analysis::check_memory(bytes, 1).err().map(|cause| cause.to_string())
    }

    #[pyfunction]
    fn sides_among(axes: Vec<(String, Vec<(String, String)>)>) -> Vec<usize> {
        ringless::input::sides_among_labelled(&axes)
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| ringless::run_command(arguments))
    }
}
