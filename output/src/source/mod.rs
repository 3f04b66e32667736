//! Anyone's data: which fields a file holds, and on what grids.
//!
//! Each format lists its [`Variable`]s as they are stored. [`Source::select`] then recognises the
//! grids of one, and gives its frames with rising coordinates and x varying fastest.

mod arrays;
mod axes;
mod coefficients;
mod data;
mod folder;
mod hdf5;
mod numpy;
mod own;
mod sides;
mod tables;
mod variable;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ringless_basis::{GridKind, Interval};
use tempfile::TempPath;

pub use coefficients::Family;
pub use data::Data;
pub use variable::Variable;

use crate::OutputError;
use crate::table::Reading;
use variable::last_part;

/// A pipe is copied to a file first, since most formats cannot be read from front to back.
const MOST_PIPED_BYTES: u64 = 1 << 30;

/// What the user says about a file. Whatever is left out is judged from it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The kinds of grid along x and along y.
    pub grids: [Option<GridKind>; 2],
    /// The domain along x and along y.
    pub intervals: [Option<Interval>; 2],
    /// That values without coordinates run from the right end to the left.
    pub falling: bool,
    /// The names of an array's axes, in its own order; for a table, of the coordinates' column.
    pub axes: Vec<String>,
    /// That the values are the coefficients of a series.
    pub coefficients: Option<Family>,
    /// That equally spaced data are not periodic, unless their file says so.
    pub has_two_ends: bool,
    /// How to read a table.
    pub table: Reading,
}

/// An open file, or a folder of files that follow one another in time.
pub struct Source {
    /// As messages name it.
    pub path: PathBuf,
    /// What kind of file it is, in words.
    pub format: &'static str,
    /// The resolved case, in a file of our own.
    pub case: Option<String>,
    /// The fields. The first that can be used is the default one.
    pub variables: Vec<Variable>,
    /// The files that it is read from.
    pub files: Vec<PathBuf>,
    hints: Hints,
    copy: Option<TempPath>,
}

/// What a format's reader finds.
struct Contents {
    format: &'static str,
    case: Option<String>,
    variables: Vec<Variable>,
    /// Other files that hold parts of the data.
    parts: Vec<PathBuf>,
}

impl Contents {
    fn new(format: &'static str, variables: Vec<Variable>) -> Self {
        Self { format, case: None, variables, parts: Vec::new() }
    }
}

impl Source {
    /// Opens a file, a folder, or standard input if the path is `-`. The kind of a file is told from
    /// its first bytes, not from its name.
    pub fn open(path: &Path, hints: &Hints) -> Result<Self, OutputError> {
        let is_standard_input = path == Path::new("-");
        let run = path.join("snapshots.h5");
        let path = match is_standard_input {
            true => Path::new("standard input"),
            false if run.is_file() => &run,
            false => path,
        };
        let failed = |cause: io::Error| OutputError::read(path, cause);
        let copy = match is_standard_input {
            true => Some(copy_of(io::stdin().lock()).map_err(failed)?),
            false if path.is_file() || path.is_dir() => None,
            false => Some(File::open(path).and_then(copy_of).map_err(failed)?),
        };
        let stored = copy.as_deref().unwrap_or(path);
        let contents =
            if stored.is_dir() { folder::read(stored, hints) } else { read_file(stored, hints) };
        let Contents { format, case, variables, parts } =
            contents.map_err(|cause| OutputError::read(path, cause))?;
        if variables.is_empty() {
            return Err(OutputError::read(
                path,
                "it holds no array of numbers that could be a field",
            ));
        }
        let files = [vec![path.to_owned()], parts].concat();
        Ok(Self {
            path: path.to_owned(),
            format,
            case,
            variables,
            files,
            hints: hints.clone(),
            copy,
        })
    }

    /// A field by its name or its path, in any letter case; or the default one.
    pub fn find(&self, field: Option<&str>) -> Result<&Variable, OutputError> {
        let Some(wanted) = field else {
            let usable = |variable: &&Variable| variable.refusal(&self.hints).is_none();
            return Ok(self.variables.iter().find(usable).unwrap_or(&self.variables[0]));
        };
        let path = wanted.trim_start_matches('/');
        let ways: [&dyn Fn(&Variable) -> bool; 5] = [
            &|variable| variable.path == wanted || variable.path == path,
            &|variable| variable.name() == wanted,
            &|variable| variable.path.to_lowercase() == path.to_lowercase(),
            &|variable| variable.name().to_lowercase() == wanted.to_lowercase(),
            // A field that cannot be read has no components to find.
            &|variable| {
                variable.axes.is_empty()
                    && last_part(wanted).split('[').next() == Some(variable.name())
            },
        ];
        let matches = ways.iter().map(|fits| {
            self.variables.iter().filter(|variable| fits(variable)).collect::<Vec<_>>()
        });
        let cause = match matches.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some([one]) => return Ok(one),
            Some(several) => format!(
                "`{wanted}` may be any of {}",
                listed(several.iter().map(|variable| variable.path.as_str()))
            ),
            None => format!(
                "there is no field `{wanted}`; the fields are {}",
                listed(self.variables.iter().map(|variable| variable.path.as_str()))
            ),
        };
        Err(OutputError::read(&self.path, cause))
    }

    /// A field with its grids recognised.
    pub fn select<'a>(&'a self, variable: &'a Variable) -> Result<Data<'a>, OutputError> {
        Data::new(self, variable)
    }

    /// Whether it came through a pipe.
    pub fn is_piped(&self) -> bool {
        self.copy.is_some()
    }
}

fn copy_of(pipe: impl Read) -> io::Result<TempPath> {
    let mut copy = tempfile::NamedTempFile::new()?;
    if io::copy(&mut pipe.take(MOST_PIPED_BYTES + 1), &mut copy)? > MOST_PIPED_BYTES {
        return Err(io::Error::other(format!(
            "a pipe may carry at most {} MB; name a file",
            MOST_PIPED_BYTES >> 20
        )));
    }
    Ok(copy.into_temp_path())
}

fn read_file(path: &Path, hints: &Hints) -> Result<Contents, String> {
    let mut start = Vec::new();
    File::open(path)
        .and_then(|file| file.take(16).read_to_end(&mut start))
        .map_err(|cause| cause.to_string())?;
    let begins = |magic: &[u8]| start.starts_with(magic);
    match () {
        () if crate::snapshots::is_hdf5(path) => hdf5::read(path, hints),
        () if begins(b"\x93NUMPY") => numpy::read_one(path, hints),
        () if begins(b"PK\x03\x04") => numpy::read_archive(path, hints),
        () if begins(b"MATLAB") => {
            Err("this MATLAB file is not HDF5; save it with the option -v7.3".into())
        }
        () if [1, 2, 5].iter().any(|version| begins(&[b'C', b'D', b'F', *version])) => {
            Err("this is a classic netCDF file; convert it to netCDF-4, as `nccopy -k nc4` does"
                .into())
        }
        () => tables::read(path, hints),
    }
}

/// Names between commas; of very many, the first few.
fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const MOST: usize = 40;
    let more = if names.len() > MOST {
        format!(" and {} more", names.len() - MOST)
    } else {
        String::new()
    };
    format!("{}{more}", names.take(MOST).collect::<Vec<_>>().join(", "))
}

/// The cause of an error, without the path that it names.
fn cause_of(error: OutputError) -> String {
    match error {
        OutputError::Read { cause, .. } | OutputError::Write { cause, .. } => cause,
    }
}
