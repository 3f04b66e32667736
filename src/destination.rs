//! Where a command's result goes. It never replaces the input, and another file only when forced.

use std::path::Path;

use ringless::basis::Grid;
use ringless::cases::CaseError;
use ringless::output::source::Source;
use ringless::output::table::write_csv;
use ringless::output::write_npy;

use crate::input::{Time, refuse};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Csv,
    Hdf5,
    Npy,
}

impl Format {
    /// The format that an output's name asks for, if it can hold the times.
    pub fn of(out: &Path, time: Option<Time>) -> Result<Self, CaseError> {
        match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("h5" | "hdf5") => Ok(Self::Hdf5),
            Some("csv" | "npy") if time == Some(Time::All) => Err(refuse(
                out,
                "a CSV or NumPy file holds one time; for --time all, write FILE.h5",
            )),
            Some("csv") => Ok(Self::Csv),
            Some("npy") => Ok(Self::Npy),
            _ => Err(refuse(out, "the output's name must end in .csv, .h5 or .npy")),
        }
    }

    /// Writes one line as a table: in NumPy's format, an array with a column for each.
    pub fn write_line(self, out: &Path, columns: &[(&str, &[f64])]) -> Result<(), CaseError> {
        if self == Self::Csv {
            return Ok(write_csv(out, columns)?);
        }
        let rows = columns[0].1.len();
        let values: Vec<f64> =
            (0..rows).flat_map(|row| columns.iter().map(move |(_, values)| values[row])).collect();
        Ok(write_npy(out, &[rows, columns.len()], &values)?)
    }

    /// Writes one plane: as a row for each point, or as NumPy's array u[y, x].
    pub fn write_plane(
        self,
        out: &Path,
        [x, y]: [&Grid; 2],
        name: &str,
        values: &[f64],
    ) -> Result<(), CaseError> {
        if self == Self::Npy {
            return Ok(write_npy(out, &[y.points(), x.points()], values)?);
        }
        let all_y: Vec<f64> =
            y.nodes().iter().flat_map(|&y| std::iter::repeat_n(y, x.points())).collect();
        Ok(write_csv(out, &[("x", &x.nodes().repeat(y.points())), ("y", &all_y), (name, values)])?)
    }

    /// A field's name, changed only if this format could not hold it.
    pub fn field_name(self, name: &str) -> String {
        match self {
            Self::Hdf5 if ["", ".", "t", "x", "y"].contains(&name) => format!("{name}_values"),
            Self::Hdf5 => name.replace('/', "_"),
            _ => name.into(),
        }
    }
}

/// Refuses an output that is the input or a part of it, or that exists and was not forced.
pub fn check(source: &Source, out: &Path, force: bool) -> Result<(), CaseError> {
    let is_out = |file| same_file::is_same_file(out, file).unwrap_or(false);
    let is_redirected =
        || same_file::Handle::from_path(out).ok() == same_file::Handle::stdin().ok();
    if out.is_file()
        && if source.is_piped() { is_redirected() } else { source.files.iter().any(is_out) }
    {
        Err(refuse(out, "this is the input, which is never overwritten"))
    } else if out.exists() && !out.is_file() {
        Err(refuse(out, "this is not a regular file"))
    } else if out.symlink_metadata().is_ok() && !force {
        Err(refuse(out, "it exists; add --force to replace it"))
    } else {
        Ok(())
    }
}
