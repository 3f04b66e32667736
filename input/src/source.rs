//! An open file, and the fields that it offers.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use crate::formats::{read_file, read_stored};
use crate::stored::Stored;
use crate::variable::{Contents, last_part};
use crate::{Arrays, Fault, Hints, InputError, Temporary, Variable, folder, memory};

/// A pipe or a gzip file is copied to a plain file first, since most formats cannot be read from
/// front to back.
const MOST_COPIED_BYTES: u64 = 1 << 30;

/// An open file, or a folder of files that follow one another in time.
pub struct Source {
    path: PathBuf,
    format: &'static str,
    case: Option<String>,
    variables: Vec<Variable>,
    files: Vec<PathBuf>,
    hints: Hints,
    is_piped: bool,
    /// Its fields are read from this as long as they live.
    _copy: Option<Temporary>,
}

impl Source {
    /// Opens a file, a folder, or standard input if the path is `-`. The kind of a file is told from
    /// its first bytes, not from its name.
    pub fn open(path: &Path, hints: &Hints) -> Result<Self, InputError> {
        let is_standard_input = path == Path::new("-");
        let run = path.join("snapshots.h5");
        let path = match is_standard_input {
            true => Path::new("standard input"),
            false if run.is_file() => &run,
            false => path,
        };
        let failed = |cause: io::Error| InputError::new(path, cause);
        let mut copy = match is_standard_input {
            true => Some(copy_of(io::stdin().lock()).map_err(failed)?),
            false if path.is_file() || path.is_dir() => None,
            false => Some(File::open(path).and_then(copy_of).map_err(failed)?),
        };
        let (is_piped, given) = (copy.is_some(), copy.as_ref().map_or(path, Temporary::path));
        if Stored::File(given.into())
            .first_bytes()
            .is_ok_and(|start| start.starts_with(b"\x1f\x8b"))
        {
            let unpacked = File::open(given).map(MultiGzDecoder::new).and_then(copy_of);
            let damaged = |cause| Fault::undecodable("this gzip file cannot be unpacked", cause);
            copy = Some(unpacked.map_err(|cause| InputError::new(path, damaged(cause)))?);
        }
        let stored = copy.as_ref().map_or(path, Temporary::path);
        let contents =
            if stored.is_dir() { folder::read(stored, hints) } else { read_file(stored, hints) };
        Ok(Self { is_piped, _copy: copy, ..Self::of_contents(path, contents, hints)? })
    }

    /// Reads a file from its bytes, under a name. It may be of any format but HDF5, Clawpack and gzip.
    pub fn of_bytes(name: &str, bytes: Arc<[u8]>, hints: &Hints) -> Result<Self, InputError> {
        let contents = read_stored(&Stored::Memory(bytes), hints);
        Ok(Self { files: Vec::new(), ..Self::of_contents(name.as_ref(), contents, hints)? })
    }

    fn of_contents(
        path: &Path,
        contents: Result<Contents, Fault>,
        hints: &Hints,
    ) -> Result<Self, InputError> {
        let Contents { format, case, variables, parts } =
            contents.map_err(|cause| InputError::new(path, cause))?;
        if variables.is_empty() {
            return Err(InputError::new(
                path,
                Fault::Unsupported("it holds no array of numbers that could be a field".into()),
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
            is_piped: false,
            _copy: None,
        })
    }

    /// Takes arrays from memory. Of the hints, those that choose among a file's axes are not used.
    pub fn of_arrays(arrays: Arrays, hints: &Hints) -> Result<Self, InputError> {
        let path = PathBuf::from("memory");
        let variables = memory::variables(arrays).map_err(|fault| InputError::new(&path, fault))?;
        if variables.is_empty() {
            return Err(InputError::new(&path, Fault::Unsupported("it holds no field".into())));
        }
        let (format, files, hints) = ("arrays in memory", Vec::new(), hints.clone());
        Ok(Self { path, format, case: None, variables, files, hints, is_piped: false, _copy: None })
    }

    /// A field by its name or its path, in any letter case; or the default one.
    pub fn find(&self, field: Option<&str>) -> Result<&Variable, InputError> {
        let Some(wanted) = field else {
            let usable = |variable: &&Variable| variable.refusal(&self.hints).is_none();
            return Ok(self.variables.iter().find(usable).unwrap_or(&self.variables[0]));
        };
        let path = wanted.trim_start_matches('/');
        let ways: [&dyn Fn(&Variable) -> bool; 6] = [
            &|variable| variable.path == wanted || variable.path == path,
            &|variable| variable.name() == wanted,
            &|variable| variable.path.to_lowercase() == path.to_lowercase(),
            &|variable| variable.name().to_lowercase() == wanted.to_lowercase(),
            // A column such as `u(x)` or `u/V`.
            &|variable| {
                variable.noun == "column"
                    && crate::table::bare(&variable.path).eq_ignore_ascii_case(wanted)
            },
            // A field that cannot be read has no components to find.
            &|variable| {
                variable.axes.is_empty()
                    && last_part(wanted).split('[').next() == Some(variable.name())
            },
        ];
        let matches = ways.iter().map(|fits| {
            self.variables.iter().filter(|variable| fits(variable)).collect::<Vec<_>>()
        });
        let wanted = wanted.to_owned();
        let fault = match matches.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some([one]) => return Ok(one),
            Some(several) => {
                let fields = several.iter().map(|variable| variable.path.clone()).collect();
                Fault::AmbiguousField { wanted, fields }
            }
            None => {
                let fields = self.variables.iter().map(|variable| variable.path.clone()).collect();
                Fault::NoSuchField { wanted, fields }
            }
        };
        Err(InputError::new(&self.path, fault))
    }

    /// The coordinates and the last values of one of its lines, whatever grid they are on.
    pub fn points(&self, variable: &Variable) -> Option<(Vec<f64>, Vec<f64>)> {
        variable.points(&self.hints, variable.frames().saturating_sub(1))
    }

    /// The same with the values of every frame, one after another.
    pub fn all_points(&self, variable: &Variable) -> Option<(Vec<f64>, Vec<f64>)> {
        variable.points(&self.hints, 0)
    }

    /// The file, as messages name it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What kind of file it is, in words.
    pub fn format(&self) -> &str {
        self.format
    }

    /// The resolved case as TOML, in a file of our own.
    pub fn case(&self) -> Option<&str> {
        self.case.as_deref()
    }

    /// The fields. The first that can be used is the default one.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Every file that it is read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What it was opened with.
    pub fn hints(&self) -> &Hints {
        &self.hints
    }

    /// Whether it came through a pipe.
    pub fn is_piped(&self) -> bool {
        self.is_piped
    }
}

fn copy_of(stream: impl Read) -> io::Result<Temporary> {
    let copy = Temporary::new(&std::env::temp_dir(), "ringless.".as_ref(), true)?;
    let (mut stream, mut file) = (stream.take(MOST_COPIED_BYTES + 1), File::create(copy.path())?);
    if io::copy(&mut stream, &mut file)? > MOST_COPIED_BYTES {
        return Err(io::Error::other(format!(
            "a pipe or a gzip file may carry at most {} MB; name a plain file",
            MOST_COPIED_BYTES >> 20
        )));
    }
    Ok(copy)
}
