//! One field, with its grids recognised.

use ringless_basis::{Axis, Field, GridKind, NamedCut};

use crate::roles::{self, Role};
use crate::sides::Side;
use crate::slabs::Wanted;
use crate::snapshots::nearest_frame;
use crate::variable::{Coordinates, Variable};
use crate::{Assumption, Fault, InputError, Source, coefficients, slabs};

/// A variable whose grids are known, so that each of its frames is a [`Field`].
pub struct Data<'a> {
    source: &'a Source,
    variable: &'a Variable,
    /// x, then y and z.
    sides: Vec<Side>,
}

impl Source {
    /// The variable that [`find`](Self::find) gives, with its grids recognised.
    pub fn data(&self, field: Option<&str>) -> Result<Data<'_>, InputError> {
        self.select(self.find(field)?)
    }

    /// One of its variables, with its grids recognised.
    pub fn select<'a>(&'a self, variable: &'a Variable) -> Result<Data<'a>, InputError> {
        let mut data = Data { source: self, variable, sides: Vec::new() };
        data.sides = data.recognise().map_err(|fault| data.error(fault))?;
        Ok(data)
    }
}

impl Data<'_> {
    fn recognise(&self) -> Result<Vec<Side>, Fault> {
        let (variable, hints) = (self.variable, self.source.hints());
        if let Some(fault) = variable.refusal(hints) {
            return Err(fault);
        } else if let Some(family) = hints.coefficients {
            let (series, assumption) =
                coefficients::samples(variable, variable.frames() - 1, family, hints)?;
            return Ok(vec![Side {
                axis: 0,
                grid: series.grid().clone(),
                falls: false,
                sources: None,
                is_judged: false,
                assumption,
            }]);
        }
        let order = roles::x_first(&variable.axes.iter().map(|axis| axis.role).collect::<Vec<_>>());
        let side = |(number, axis)| Side::recognise(variable, hints, number, axis);
        order.into_iter().enumerate().map(side).collect()
    }

    /// The file.
    pub fn source(&self) -> &Source {
        self.source
    }

    /// The field as it is stored.
    pub fn variable(&self) -> &Variable {
        self.variable
    }

    /// The axes of its frames, under the file's own names: x last.
    pub fn axes(&self) -> Vec<Axis> {
        let mut axes: Vec<Axis> = Vec::new();
        for side in &self.sides {
            let stored = &self.variable.axes[side.axis];
            // A square matrix may have one dimension twice.
            let is_taken = axes.iter().any(|axis| axis.name() == stored.name);
            let name = if is_taken {
                format!("{}{}", stored.name, axes.len() + 1)
            } else {
                stored.name.clone()
            };
            axes.insert(
                0,
                stored.units.iter().fold(Axis::new(name, side.grid.clone()), Axis::with_units),
            );
        }
        axes
    }

    /// Those that some cuts leave.
    pub fn axes_after(&self, cuts: &[NamedCut]) -> Result<Vec<Axis>, InputError> {
        let mut axes = self.axes();
        for cut in cuts {
            let number = NamedCut::new(self.own_name(&cut.axis), cut.position).across(&axes);
            axes.remove(number.map_err(|cause| self.error(cause.into()))?);
        }
        Ok(axes)
    }

    /// The file's own name for an axis. Unless an axis is so called, `x` is the last of
    /// [`axes`](Self::axes), and `y` and `z` come before it. Any other name is left as it is.
    pub fn own_name(&self, name: &str) -> String {
        let axes = self.axes();
        let usual =
            axes.iter().rev().zip(["x", "y", "z"]).find(|(_, it)| it.eq_ignore_ascii_case(name));
        let is_time = |_: &&Axis| {
            name == "t" && self.variable.axes[self.sides[0].axis].role == Some(Role::Time)
        };
        let own = Axis::find(&axes, name)
            .ok()
            .map(|number| &axes[number])
            .or(axes.last().filter(is_time));
        own.or(usual.map(|(axis, _)| axis)).map_or(name, Axis::name).into()
    }

    /// What was guessed about the field and its grids. Show these to the user.
    pub fn assumptions(&self) -> Vec<&Assumption> {
        self.variable
            .assumptions
            .iter()
            .chain(self.sides.iter().flat_map(|side| &side.assumption))
            .collect()
    }

    /// Whether values without coordinates were taken to run from left to right.
    pub fn is_taken_as_rising(&self) -> bool {
        self.sides.iter().any(|side| self.rises_by_default(side))
    }

    fn rises_by_default(&self, side: &Side) -> bool {
        matches!(self.variable.axes[side.axis].coordinates, Coordinates::Unknown)
            && self.source.hints().coefficients.is_none()
            && !side.falls
            && !side.grid.is_periodic()
    }

    /// The grids in words.
    pub fn description(&self) -> String {
        let side = |side: &Side| {
            let stored = &self.variable.axes[side.axis];
            let remarks = [
                (side.is_judged && side.grid.is_periodic(), "periodic"),
                (side.is_judged && side.grid.kind() == GridKind::Uniform, "not periodic"),
                (side.falls, "stored falling"),
                (side.sources.is_some(), "which share their faces"),
                (self.rises_by_default(side), "taken as rising"),
                (
                    stored.length > side.grid.points()
                        && self.source.hints().coefficients.is_none(),
                    "without the repeated end point",
                ),
                (self.source.hints().coefficients.is_some(), "made from its coefficients"),
            ];
            let remarks: Vec<&str> =
                remarks.iter().filter(|(holds, _)| *holds).map(|(_, text)| *text).collect();
            let along =
                if self.sides.len() > 1 { format!(" in {}", stored.name) } else { String::new() };
            let remarks = if remarks.is_empty() {
                String::new()
            } else {
                format!(" ({})", remarks.join(", "))
            };
            format!("{}{along}{remarks}", side.grid)
        };
        self.sides.iter().map(side).collect::<Vec<_>>().join(", by ")
    }

    /// The time of a frame, if the file has any.
    pub fn time(&self, frame: usize) -> Option<f64> {
        self.variable.times.as_ref()?.get(frame).copied()
    }

    /// The frame at a time, which may be rounded to three digits; without one, the last.
    pub fn frame_at(&self, time: Option<f64>) -> Result<usize, InputError> {
        let found = match (&self.variable.times, time) {
            (Some(times), _) => nearest_frame(times, self.variable.clock(), time),
            (None, None) => Ok(0),
            (None, Some(_)) => Err(Fault::NoTimes),
        };
        found.map_err(|fault| self.error(fault))
    }

    /// A frame, after some cuts, whose axes go through [`own_name`](Self::own_name). Of a cut through
    /// nodes only those are read, and no cut holds the whole frame in memory.
    pub fn field(&self, frame: usize, cuts: &[NamedCut]) -> Result<Field, InputError> {
        let read = || {
            let (axes, values) = self.read(frame, cuts, &[])?;
            let field = Field::from_vec(self.variable.name(), axes, values)?;
            Ok(self.variable.units.iter().fold(field, Field::with_units))
        };
        read().map_err(|fault| self.error(fault))
    }

    /// The same at some nodes alone, for a frame that is too large to hold: a list for each axis that
    /// is left, x first. In the result x varies fastest, and a value may be NaN.
    ///
    /// # Panics
    /// If a grid has no such node.
    pub fn at_nodes(
        &self,
        frame: usize,
        cuts: &[NamedCut],
        nodes: &[&[usize]],
    ) -> Result<Vec<f64>, InputError> {
        Ok(self.read(frame, cuts, nodes).map_err(|fault| self.error(fault))?.1)
    }

    /// The file and the field, as messages begin.
    pub fn location(&self) -> String {
        format!("{}: {}", self.source.path().display(), self.place())
    }

    fn place(&self) -> String {
        format!("{} `{}`", self.variable.noun, self.variable.path)
    }

    fn error(&self, fault: Fault) -> InputError {
        InputError { place: Some(self.place()), ..InputError::new(self.source.path(), fault) }
    }

    fn read(
        &self,
        frame: usize,
        cuts: &[NamedCut],
        nodes: &[&[usize]],
    ) -> Result<(Vec<Axis>, Vec<f64>), Fault> {
        if frame >= self.variable.frames() {
            return Err(Fault::NoSuchFrame(frame));
        }
        let (mut axes, mut left) = (self.axes(), (0..self.sides.len()).rev().collect::<Vec<_>>());
        let all = |side: &Side| Wanted::Nodes((0..side.grid.points()).collect());
        let mut sides: Vec<_> = self.sides.iter().map(|side| (side, all(side))).collect();
        for cut in cuts {
            let number = NamedCut::new(self.own_name(&cut.axis), cut.position).across(&axes)?;
            sides[left.remove(number)].1 =
                Wanted::Cut(axes.remove(number).grid().cardinals(cut.position));
        }
        for (&side, nodes) in left.iter().rev().zip(nodes) {
            sides[side].1 = Wanted::Nodes(nodes.to_vec());
        }
        let hints = self.source.hints();
        let values = match (hints.coefficients, &sides[0].1) {
            (Some(family), Wanted::Nodes(nodes)) => {
                let (series, _) = coefficients::samples(self.variable, frame, family, hints)?;
                let grid = &self.sides[0].grid;
                // A frame of zeros, say, does not show on how many points the others lie.
                let values = match series.grid() == grid {
                    true => series.values().into(),
                    false => series.interpolate(grid.nodes()),
                };
                nodes.iter().map(|&node| values[node]).collect()
            }
            _ => slabs::read(self.variable, frame, hints, &sides)?,
        };
        Ok((axes, values))
    }
}
