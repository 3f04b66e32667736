//! A field as its file stores it.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use ringless_basis::{Complex64, Grid, GridKind, Interval, Sort};

use crate::roles::{self, Role};
use crate::{Assumption, Fault, Hints, Part};

/// The most points along one axis, in a plane, in a volume, and frames in one file.
pub(crate) const MOST_POINTS: usize = (1 << 24) + 1;
pub(crate) const MOST_FRAME: usize = 1 << 26;
const MOST_VOLUME: usize = (1usize << 31).saturating_mul(32);
pub(crate) const MOST_FRAMES: usize = 1 << 20;

/// What a reader gives for a value that its file marks as missing.
pub(crate) const MISSING: f64 = f64::from_bits(0x7ff8_0000_0000_5eed);
/// An imaginary part under this share of a frame's values is rounding, even in single precision.
const ROUNDING: f64 = 1e-6;

/// Reads a block of one frame, given a range on each axis, in the order of the axes.
/// A complex value is two numbers.
pub(crate) type Reader = Box<dyn Fn(usize, &[Range<usize>]) -> Result<Vec<f64>, Fault>>;

/// A field as its file stores it.
pub struct Variable {
    pub(crate) path: String,
    pub(crate) times: Option<Vec<f64>>,
    pub(crate) time_axis: Option<StoredAxis>,
    pub(crate) units: Option<String>,
    pub(crate) origin: Option<String>,
    /// What its file says, or else what its names suggest. Otherwise they are coefficients.
    pub(crate) are_values: Option<bool>,
    /// Where its name ends in the path of a column, if its units follow.
    pub(crate) name_end: Option<usize>,
    /// Whether its frames may be unrelated, so that the last cannot speak for all.
    pub(crate) is_stack: bool,
    pub(crate) assumptions: Vec<Assumption>,
    /// `dataset` or `column`, as messages call it.
    pub(crate) noun: &'static str,
    pub(crate) axes: Vec<StoredAxis>,
    pub(crate) content: Content,
    pub(crate) read: Reader,
}

#[derive(Debug, Clone)]
pub(crate) enum Content {
    Values,
    Complex,
    /// Why it cannot be used at all.
    Unusable(Fault),
}

#[derive(Clone)]
pub(crate) struct StoredAxis {
    pub name: String,
    pub length: usize,
    pub coordinates: Coordinates,
    pub role: Option<Role>,
    pub units: Option<String>,
    pub calendar: Option<String>,
}

impl StoredAxis {
    /// With the role that its name suggests.
    pub fn new(name: impl Into<String>, length: usize, coordinates: Coordinates) -> Self {
        let name = name.into();
        Self { role: roles::of_axis(&name), name, length, coordinates, units: None, calendar: None }
    }
}

#[derive(Clone)]
pub(crate) enum Coordinates {
    /// The file names its grid.
    Grid(Grid),
    /// It names only the domain.
    Domain(Interval),
    Nodes(Rc<dyn Fn() -> Result<Nodes, Fault>>),
    Unknown,
}

#[derive(Clone)]
pub(crate) struct Nodes {
    pub x: Vec<f64>,
    /// Where they are stored, for messages.
    pub origin: String,
    /// The line of a table that each is on.
    pub lines: Vec<usize>,
    pub spacing: Spacing,
    /// The grid that they were the nodes of, before anyone sliced them.
    pub grid: Option<(GridKind, Interval)>,
}

/// Who spaced the nodes. A spectral code has few reasons to space them equally.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spacing {
    Any,
    Dedalus,
    Shenfun,
}

impl Nodes {
    pub fn new(x: Vec<f64>, origin: String) -> Self {
        Self { x, origin, lines: Vec::new(), spacing: Spacing::Any, grid: None }
    }
}

impl From<Nodes> for Coordinates {
    fn from(nodes: Nodes) -> Self {
        Self::Nodes(Rc::new(move || Ok(nodes.clone())))
    }
}

impl Variable {
    pub(crate) fn new(path: impl Into<String>, axes: Vec<StoredAxis>, read: Reader) -> Self {
        Self {
            path: path.into(),
            times: None,
            time_axis: None,
            units: None,
            origin: None,
            are_values: None,
            name_end: None,
            is_stack: false,
            assumptions: Vec::new(),
            noun: "dataset",
            axes,
            content: Content::Values,
            read,
        }
    }

    pub(crate) fn unusable(path: impl Into<String>, cause: Fault) -> Self {
        let content = Content::Unusable(cause.clone());
        Self { content, ..Self::new(path, Vec::new(), Box::new(move |_, _| Err(cause.clone()))) }
    }

    /// Its name without the groups that it is in, or the units after it.
    pub fn name(&self) -> &str {
        match self.noun {
            "column" => &self.path[..self.name_end.unwrap_or(self.path.len())],
            _ => last_part(&self.path),
        }
    }

    /// Its units, if the file gives any.
    pub fn units(&self) -> Option<&str> {
        self.units.as_deref()
    }

    /// What a file of our own says that it is: `computed`, for a solver's output.
    pub fn origin(&self) -> Option<&str> {
        self.origin.as_deref()
    }

    /// The name and the units of its one axis, if it is a line.
    pub fn line_labels(&self) -> Option<(&str, Option<&str>)> {
        let [axis] = &self.axes[..] else { return None };
        Some((&axis.name, axis.units.as_deref()))
    }

    /// The file's name for its time, and the units and the calendar of that.
    pub fn time_labels(&self) -> [Option<&str>; 3] {
        let axis = self.time_axis.as_ref();
        [
            axis.map(|axis| axis.name.as_str()),
            axis.and_then(|axis| axis.units.as_deref()),
            axis.and_then(|axis| axis.calendar.as_deref()),
        ]
    }

    /// Its whole name in the file.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The times of its frames, if it has any.
    pub fn times(&self) -> Option<&[f64]> {
        self.times.as_deref()
    }

    /// What those count: `t`, or `step` or `frame` in a file that has no times.
    pub fn clock(&self) -> &'static str {
        match &self.time_axis {
            Some(StoredAxis {
                coordinates: Coordinates::Unknown,
                units: None,
                length: 2..,
                ..
            }) => "frame",
            Some(axis) if axis.name == "step" && axis.units.is_none() => "step",
            _ => "t",
        }
    }

    /// What was guessed about it, before its grids were recognised.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    pub(crate) fn is_complex(&self) -> bool {
        matches!(self.content, Content::Complex)
    }

    /// Its axes' names and lengths, in the file's order.
    pub fn shape(&self) -> Vec<(&str, usize)> {
        self.axes.iter().map(|axis| (axis.name.as_str(), axis.length)).collect()
    }

    /// The coordinates of a line, whatever grid they are on, and its values from a frame on.
    pub(crate) fn points(&self, hints: &Hints, first: usize) -> Option<(Vec<f64>, Vec<f64>)> {
        let ([StoredAxis { coordinates: Coordinates::Nodes(nodes), length, .. }], None, None) =
            (&self.axes[..], self.refusal(hints), hints.coefficients)
        else {
            return None;
        };
        let x = nodes().ok()?.x.get(..*length)?.to_vec();
        let mut values = Vec::new();
        for frame in first..self.frames() {
            values.extend(self.values(frame, std::slice::from_ref(&(0..*length)), hints).ok()?);
        }
        x.iter().all(|x| x.is_finite()).then_some((x, values))
    }

    /// A block of real values.
    pub(crate) fn values(
        &self,
        frame: usize,
        ranges: &[Range<usize>],
        &Hints { part, allows_missing, .. }: &Hints,
    ) -> Result<Vec<f64>, Fault> {
        let numbers = self.block(frame, ranges, allows_missing)?;
        if !self.is_complex() {
            return Ok(match part {
                Some(Part::Imaginary) => vec![0.0; numbers.len()],
                Some(Part::Modulus) => numbers.into_iter().map(f64::abs).collect(),
                _ => numbers,
            });
        }
        let largest = |numbers: &[f64], part: usize| {
            numbers.iter().skip(part).step_by(2).fold(0.0, |most, value| value.abs().max(most))
        };
        let rounding = largest(&numbers, 1) / ROUNDING;
        if part.is_none() && rounding > largest(&numbers, 0) {
            // This block may be where the field vanishes.
            let whole: Vec<_> = self.axes.iter().map(|axis| 0..axis.length).collect();
            if whole == ranges
                || self.size() > MOST_FRAME
                || rounding > largest(&self.block(frame, &whole, allows_missing)?, 0)
            {
                return Err(Fault::Complex);
            }
        }
        let real = |&[re, im]: &[f64; 2]| part.unwrap_or(Part::Real).of(Complex64::new(re, im));
        Ok(numbers.as_chunks().0.iter().map(real).collect())
    }

    fn size(&self) -> usize {
        self.axes.iter().fold(1, |size, axis| size.saturating_mul(axis.length))
    }

    /// A block as it is stored, once each value is known to be finite, or else missing if that is allowed.
    pub(crate) fn block(
        &self,
        frame: usize,
        ranges: &[Range<usize>],
        allows_missing: bool,
    ) -> Result<Vec<f64>, Fault> {
        let values = (self.read)(frame, ranges)?;
        let per_value = 1 + usize::from(self.is_complex());
        if values.len() != per_value * ranges.iter().map(Range::len).product::<usize>() {
            return Err(Fault::Damaged("it holds fewer values than its shape says".into()));
        }
        let is_bad = |value: &f64| value.is_infinite() || (value.is_nan() && !allows_missing);
        let Some(j) = values.iter().position(is_bad) else { return Ok(values) };
        let (mut rest, mut index) = (j / per_value, Vec::new());
        for range in ranges.iter().rev() {
            index.insert(0, range.start + rest % range.len());
            rest /= range.len();
        }
        let when = self
            .times()
            .map(|times| times[frame])
            .map_or(String::new(), |t| format!(" at {} = {t}", self.clock()));
        Err(Fault::BadValue(match values[j] {
            value if value.to_bits() == MISSING.to_bits() => {
                format!("the value at index {index:?}{when} is marked as missing")
            }
            value => {
                format!("the value at index {index:?}{when} is {value}; every value must be finite")
            }
        }))
    }

    pub(crate) fn frames(&self) -> usize {
        self.times.as_ref().map_or(1, Vec::len)
    }

    /// Why it cannot be read as the hints ask. This reads nothing.
    pub(crate) fn refusal(&self, hints: &Hints) -> Option<Fault> {
        // A volume is read through its cuts.
        let most = if self.axes.len() > 2 { MOST_VOLUME } else { MOST_FRAME };
        let shape = || {
            self.axes.iter().map(|axis| axis.length.to_string()).collect::<Vec<_>>().join(" by ")
        };
        Some(match (&self.content, hints.coefficients) {
            (Content::Unusable(cause), _) => cause.clone(),
            _ if self.axes.len() > 3 => Fault::TooManyAxes { shape: shape() },
            _ if self.size() > most || self.axes.iter().any(|axis| axis.length > MOST_POINTS) => {
                Fault::TooLarge(format!(
                    "it has {} values; the limits are {MOST_POINTS} along an axis and {most} in a frame",
                    shape()
                ))
            }
            _ if self.size() == 0 => Fault::Damaged("it is empty".into()),
            _ if self.frames() == 0 => Fault::Damaged("it holds no frame".into()),
            _ if self.axes.is_empty() => Fault::Unsupported("it has no axis in space".into()),
            (_, Some(_)) if self.are_values == Some(true) => Fault::StatedValues,
            (_, Some(_)) if self.axes.len() > 1 => {
                Fault::Unsupported("coefficients are read along one axis only".into())
            }
            (_, None)
                if self.are_values == Some(false)
                    && hints.grid.is_none()
                    && hints.part.is_none() =>
            {
                Fault::SeemsCoefficients
            }
            _ => return None,
        })
    }
}

pub(crate) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether values rise throughout, or fall throughout. Rounding may have made neighbours equal,
/// or swapped the two nodes on a face between elements.
pub(crate) fn is_monotonic(values: &[f64]) -> bool {
    let [first, .., last] = *values else { return false };
    let step = (last - first) / values.len() as f64;
    let slack = (1e-5 * first.abs().max(last.abs())).min(0.02 * step.abs());
    first != last && values.windows(2).all(|x| (x[1] - x[0]) * step.signum() >= -slack)
}

/// What a format's reader finds.
pub(crate) struct Contents {
    pub format: &'static str,
    pub case: Option<String>,
    pub variables: Vec<Variable>,
    /// Other files that hold parts of the data.
    pub parts: Vec<PathBuf>,
}

impl Contents {
    pub fn new(format: &'static str, variables: Vec<Variable>) -> Self {
        Self { format, case: None, variables, parts: Vec::new() }
    }

    pub fn put_first(&mut self, field: Option<&str>) {
        self.variables.sort_on(|variable| Some(variable.path.as_str()) != field);
    }
}
