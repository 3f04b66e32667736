use std::ops::RangeInclusive;

use ringless_basis::NamedCut;
use ringless_input::Data;

use crate::{AnalysisError, Options};

/// Which part of a stored field to take.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The frames. Each job has its own default.
    pub time: Option<Time>,
    /// The cuts, each of which takes one axis away.
    pub cuts: Vec<NamedCut>,
    /// The names of other fields of the same solution, whose jumps help to reconstruct a line.
    pub others: Vec<String>,
    /// The axis along which a volume is reconstructed, plane by plane.
    pub axis: Option<String>,
}

/// Some frames of a stored field.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Time {
    /// The last one.
    Last,
    /// The one at this time, which may be rounded to three digits.
    At(f64),
    /// Every one.
    All,
}

/// The options, with the origin that the field's file states unless they have their own.
pub fn with_stated_origin(options: &Options, data: &Data) -> Options {
    let (mut options, axes) = (options.clone(), data.axes());
    let stated = data.variable().origin().and_then(|name| name.parse().ok());
    let is_used = axes.iter().all(|axis| options.method_for(axis.grid()).finds_edges());
    options.origin = options.origin.or(stated.filter(|_| is_used));
    options
}

impl Selection {
    pub(super) fn others<'a>(
        &self,
        data: &'a Data,
        is_plane: bool,
    ) -> Result<Vec<Data<'a>>, AnalysisError> {
        let other = |name: &String| {
            let other = data.source().data(Some(name))?;
            match is_plane
                || other.variable().shape() != data.variable().shape()
                || other.variable().times() != data.variable().times()
            {
                true => Err(AnalysisError::NotBeside(name.clone(), data.variable().name().into())),
                false => Ok(other),
            }
        };
        self.others.iter().map(other).collect()
    }

    pub(super) fn frames(
        &self,
        data: &Data,
        default: Time,
    ) -> Result<RangeInclusive<usize>, AnalysisError> {
        let time = self.time.unwrap_or(default);
        let frame = data.frame_at(if let Time::At(t) = time { Some(t) } else { None })?;
        Ok(if time == Time::All { 0..=frame } else { frame..=frame })
    }
}
