use std::ops::RangeInclusive;

use ringless_basis::{Axis, NamedCut};
use ringless_input::Data;
use ringless_reconstruct::Method;

use crate::frames::Frames;
use crate::{AnalysisError, Observer, Options};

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
    /// The axis along which a volume is reconstructed plane by plane; by default it is taken whole.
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

impl Selection {
    /// The driver over what it selects, by default the last frame.
    pub(super) fn driver<'a>(
        &'a self,
        data: &'a Data,
        options: &Options,
        observer: &'a dyn Observer,
    ) -> Result<Frames<'a>, AnalysisError> {
        let mut frames = Frames::new(data, &self.cuts, options, observer)?;
        frames.numbers = self.frames(data, Time::Last)?.collect();
        for name in &self.others {
            let (other, own) = (data.source().data(Some(name))?, data.variable());
            let (shape, times) = (other.variable().shape(), other.variable().times());
            if frames.axes.len() > 1 || shape != own.shape() || times != own.times() {
                return Err(AnalysisError::NotBeside(name.clone(), own.name().into()));
            }
            frames.others.push(other);
        }
        frames.across = match (&self.axis, frames.axes.len()) {
            (Some(axis), 3) => Some(Axis::find(&frames.axes, &data.own_name(axis))?),
            (_, rank @ 4..) => return Err(AnalysisError::Rank(rank)),
            (None, 3) if !matches!(frames.method(), Method::Auto | Method::None) => {
                return Err(AnalysisError::Rank(3));
            }
            (Some(_), rank) => return Err(AnalysisError::NotAVolume(rank)),
            (None, _) => None,
        };
        Ok(frames)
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
