//! Where a result goes, and in what format.

use std::path::Path;

use ringless_basis::{Axis, Field};
use ringless_input::Source;
use ringless_output::snapshots::{Dataset, Layout};
use ringless_output::table::write_csv;
use ringless_output::{OutputError, figure, write_npy, write_whole};
use serde::Serialize;

use super::selection::{Selection, Time};
use crate::AnalysisError;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileFormat {
    Csv,
    Hdf5,
    Npy,
}

impl FileFormat {
    /// The format that an output's name asks for, if it can hold the times.
    pub fn of(out: &Path, selection: &Selection) -> Result<Self, AnalysisError> {
        match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("h5" | "hdf5") => Ok(Self::Hdf5),
            Some("csv" | "npy") if selection.time == Some(Time::All) => {
                Err(AnalysisError::HoldsOneTime(out.into()))
            }
            Some("csv") => Ok(Self::Csv),
            Some("npy") => Ok(Self::Npy),
            _ => Err(AnalysisError::Extension(out.into(), ".csv, .h5 or .npy")),
        }
    }

    /// Writes fields on the same grids as CSV, with a row for each point. NumPy's format gets the
    /// same table for a line. Otherwise it gets the array u[y, x], or a stack of several.
    pub fn write_table(self, out: &Path, fields: &[Field]) -> Result<(), AnalysisError> {
        let values = fields.iter().map(|field| ((field.name(), field.units()), field.as_slice()));
        self.write_values(out, fields[0].axes(), &values.collect::<Vec<_>>())
    }

    /// The same for values that may be NaN.
    pub fn write_values(
        self,
        out: &Path,
        axes: &[Axis],
        fields: &[Column],
    ) -> Result<(), AnalysisError> {
        let shape: Vec<usize> = axes.iter().map(|axis| axis.grid().points()).collect();
        match fields {
            _ if self != Self::Npy || axes.len() == 1 => {}
            [(_, values)] => return Ok(write_npy(out, &shape, values)?),
            _ => {
                let values: Vec<&[f64]> = fields.iter().map(|field| field.1).collect();
                return Ok(write_npy(
                    out,
                    &[&[fields.len()], &shape[..]].concat(),
                    &values.concat(),
                )?);
            }
        }
        let coordinate = |number: usize| {
            let [outer, inner] =
                [&shape[..number], &shape[number + 1..]].map(|lengths| lengths.iter().product());
            let nodes = axes[number].grid().nodes().iter();
            nodes.flat_map(|&x| std::iter::repeat_n(x, inner)).collect::<Vec<f64>>().repeat(outer)
        };
        let coordinates: Vec<Vec<f64>> = (0..axes.len()).rev().map(coordinate).collect();
        let places = axes
            .iter()
            .rev()
            .zip(&coordinates)
            .map(|(axis, x)| ((axis.name(), axis.units()), &x[..]));
        self.write_columns(out, &places.chain(fields.iter().copied()).collect::<Vec<_>>())
    }

    pub fn write_columns(self, out: &Path, columns: &[Column]) -> Result<(), AnalysisError> {
        if self == Self::Csv {
            let heading = |((name, units), _): &Column| {
                units.map_or(name.to_string(), |units| format!("{name} [{units}]"))
            };
            let headings: Vec<String> = columns.iter().map(heading).collect();
            let named =
                headings.iter().zip(columns).map(|(heading, column)| (heading.as_str(), column.1));
            return Ok(write_csv(out, &named.collect::<Vec<_>>())?);
        }
        let rows = columns[0].1.len();
        let values: Vec<f64> =
            (0..rows).flat_map(|row| columns.iter().map(move |(_, values)| values[row])).collect();
        Ok(write_npy(out, &[rows, columns.len()], &values)?)
    }
}

/// A name with its units, and the values.
type Column<'a> = ((&'a str, Option<&'a str>), &'a [f64]);

/// With a field's name, changed only if an HDF5 file could not hold it.
pub(super) fn dataset(name: &str, units: Option<&str>, layout: &Layout) -> Dataset {
    let dataset = Dataset::new(match name {
        "" | "." | "t" | "x" | "y" => format!("{name}_values"),
        "z" if layout.z.is_some() => "z_values".into(),
        _ => name.replace('/', "_"),
    });
    units.into_iter().fold(dataset, |dataset, units| dataset.with("units", units))
}

/// Refuses an output that is the input or a part of it, or that exists and may not be replaced.
pub(super) fn check(source: &Source, out: &Path, replace: bool) -> Result<(), AnalysisError> {
    let is_out = |file| same_file::is_same_file(out, file).unwrap_or(false);
    let is_redirected =
        || same_file::Handle::from_path(out).ok() == same_file::Handle::stdin().ok();
    if out.is_file()
        && if source.is_piped() { is_redirected() } else { source.files().iter().any(is_out) }
    {
        Err(AnalysisError::IsInput(out.into()))
    } else if out.exists() && !out.is_file() {
        Err(AnalysisError::NotAFile(out.into()))
    } else if out.symlink_metadata().is_ok() && !replace {
        Err(AnalysisError::Exists(out.into()))
    } else {
        Ok(())
    }
}

pub(super) fn check_figure(
    source: &Source,
    out: &Path,
    replace: bool,
) -> Result<(), AnalysisError> {
    let endings = ".png, .svg or .pdf; a plot of snapshots may also be a .gif";
    figure::Format::of(out).ok_or_else(|| AnalysisError::Extension(out.into(), endings))?;
    check(source, out, replace)
}

/// Writes a value as indented JSON, whole or not at all.
pub fn write_json(path: &Path, value: &impl Serialize) -> Result<(), OutputError> {
    let text = serde_json::to_string_pretty(value)
        .map_err(|cause| OutputError::Write { path: path.into(), cause: cause.to_string() })?;
    write_whole(path, (text + "\n").as_bytes())
}
