//! The one door to reconstruction.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringless_basis::{Axis, BasisError, Field, Grid, NamedCut, Samples};
use ringless_reconstruct::{
    Edge, Method, Options, PlaneReconstruction, ReconstructError, Reconstruction,
    VolumeReconstruction, reconstruct_plane_beside, reconstruct_volume,
};

use crate::AnalysisError;

pub(crate) const MOST_PLANE_POINTS: usize = 1 << 27;

/// A field with its reconstruction.
#[derive(Debug, Clone)]
pub struct Fit {
    raw: Field,
    result: Shape,
}

#[derive(Debug, Clone)]
enum Shape {
    Line(Reconstruction),
    Plane(PlaneReconstruction),
    Volume(VolumeReconstruction),
}

/// Reconstructs a line, a plane or a volume. Whatever the options leave out is chosen from the data.
pub fn reconstruct(field: &Field, options: &Options) -> Result<Fit, AnalysisError> {
    reconstruct_with(field, &[], options)
}

/// Reconstructs a line, with the help of other fields of its solution: they share their jumps.
pub fn reconstruct_with(
    field: &Field,
    others: &[Field],
    options: &Options,
) -> Result<Fit, AnalysisError> {
    reconstruct_until(field, others, options, &Arc::default())
}

/// The same, unless another thread raises the flag `stop`. `auto` on a plane then soon gives up with
/// an error; other work that has begun is finished.
pub fn reconstruct_until(
    field: &Field,
    others: &[Field],
    options: &Options,
    stop: &Arc<AtomicBool>,
) -> Result<Fit, AnalysisError> {
    reconstruct_beside(field, (others, None), options, stop)
}

/// A line is helped by other fields, and a plane by the fit of one.
pub(crate) fn reconstruct_beside(
    field: &Field,
    (others, guide): (&[Field], Option<&Fit>),
    options: &Options,
    stop: &Arc<AtomicBool>,
) -> Result<Fit, AnalysisError> {
    let guide = guide
        .and_then(|fit| if let Shape::Plane(plane) = &fit.result { Some(plane) } else { None });
    if stop.load(Relaxed) {
        return Err(ReconstructError::Stopped.into());
    }
    let others: Vec<Samples> = others.iter().map(Field::to_samples).collect::<Result<_, _>>()?;
    let result = match field.axes() {
        [_] => Shape::Line(ringless_reconstruct::reconstruct_with(
            &field.to_samples()?,
            &others,
            options,
        )?),
        [y, x] => match options.method_for(x.grid()) {
            method if !method.takes_planes() => return Err(AnalysisError::NeedsLine(method)),
            _ => Shape::Plane(reconstruct_plane_beside(
                [x.grid(), y.grid()],
                field.as_slice(),
                guide,
                options,
                stop,
            )?),
        },
        [z, y, x] if matches!(options.method_for(x.grid()), Method::Auto | Method::None) => {
            Shape::Volume(reconstruct_volume(
                [x, y, z].map(Axis::grid),
                field.as_slice(),
                options,
                stop,
            )?)
        }
        axes => return Err(AnalysisError::Rank(axes.len())),
    };
    Ok(Fit { raw: field.clone(), result })
}

impl Fit {
    #[cfg(feature = "files")]
    pub(crate) fn of_plane(raw: Field, plane: PlaneReconstruction) -> Self {
        Self { raw, result: Shape::Plane(plane) }
    }

    /// The fit of a line that was cut from this plane: the line through the reconstructed plane, if
    /// `auto` removed ringing from that, and otherwise the line's own fit.
    pub fn cut(&self, cut: &NamedCut, options: &Options) -> Result<Self, AnalysisError> {
        self.through(cut, options)?.map_or_else(|| reconstruct(&self.raw.cut(cut)?, options), Ok)
    }

    /// `None` unless `auto` removed ringing from the whole plane.
    pub(crate) fn through(
        &self,
        cut: &NamedCut,
        options: &Options,
    ) -> Result<Option<Self>, AnalysisError> {
        let through = match (&self.result, cut.across(self.raw.axes())?) {
            (Shape::Plane(plane), 0) => plane.along_x(cut.position),
            (Shape::Plane(plane), _) => plane.along_y(cut.position),
            _ => None,
        };
        let Some(line) = through else { return Ok(None) };
        let raw = self.raw.cut(cut)?;
        let is_auto = options.method_for(raw.axes()[0].grid()) == Method::Auto;
        Ok(is_auto.then(|| Self { raw, result: Shape::Line(line) }))
    }

    /// The data.
    pub fn raw(&self) -> &Field {
        &self.raw
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        match &self.result {
            Shape::Line(line) => line.method,
            Shape::Plane(plane) => plane.method,
            Shape::Volume(volume) => volume.method,
        }
    }

    /// The method's parameters by name, whether given or chosen.
    pub fn parameters(&self) -> &[(String, f64)] {
        match &self.result {
            Shape::Line(line) => &line.parameters,
            Shape::Plane(plane) => &plane.parameters,
            Shape::Volume(_) => &[],
        }
    }

    /// A sentence or two on what was done.
    pub fn explanation(&self) -> &str {
        match &self.result {
            Shape::Line(line) => &line.explanation,
            Shape::Plane(plane) => &plane.explanation,
            Shape::Volume(volume) => &volume.explanation,
        }
    }

    /// What the user should know before trusting the result.
    pub fn warnings(&self) -> &[String] {
        match &self.result {
            Shape::Line(line) => &line.warnings,
            Shape::Plane(plane) => &plane.warnings,
            Shape::Volume(volume) => &volume.warnings,
        }
    }

    /// The curves across which a plane jumps. A [line](Self::line) has jumps instead.
    pub fn edges(&self) -> &[Edge] {
        match &self.result {
            Shape::Line(_) | Shape::Volume(_) => &[],
            Shape::Plane(plane) => &plane.edges,
        }
    }

    /// The reconstruction of a line, with its edges and poles. It can be evaluated at any points.
    pub fn line(&self) -> Result<&Reconstruction, AnalysisError> {
        match &self.result {
            Shape::Line(line) => Ok(line),
            _ => Err(BasisError::NotALine(self.raw.axes().len()).into()),
        }
    }

    /// The values on equally spaced points: so many along each axis, or by default four to each
    /// cell of a line and two to each cell of a plane's sides; one in a volume, or if two would make over 2²⁷.
    pub fn resample(&self, points: Option<usize>) -> Result<Field, AnalysisError> {
        self.on(&self.uniform_grids(points)?)
    }

    /// The grids of [`resample`](Self::resample).
    pub fn uniform_grids(&self, points: Option<usize>) -> Result<Vec<Grid>, AnalysisError> {
        uniform_grids(self.raw.axes(), points)
    }

    /// The values on other grids within the domain, one for each axis.
    pub fn on(&self, grids: &[Grid]) -> Result<Field, AnalysisError> {
        let axes = self.axes_on(grids)?;
        self.field(axes, self.values_at(&grids.iter().map(Grid::nodes).collect::<Vec<_>>()))
    }

    /// The values at every combination of some points of each axis, with the last varying fastest.
    pub fn at(&self, points: &[&[f64]]) -> Result<Vec<f64>, AnalysisError> {
        self.at_checked(points, |points| Ok(self.values_at(points)))
    }

    /// The error estimate there.
    pub fn error_estimate_at(&self, points: &[&[f64]]) -> Result<Vec<f64>, AnalysisError> {
        let missing = AnalysisError::NoErrorEstimate(self.method());
        self.at_checked(points, |points| self.errors_at(points).ok_or(missing))
    }

    fn at_checked(
        &self,
        points: &[&[f64]],
        evaluate: impl FnOnce(&[&[f64]]) -> Result<Vec<f64>, AnalysisError>,
    ) -> Result<Vec<f64>, AnalysisError> {
        let (axes, counts) = (self.raw.axes(), points.iter().map(|points| points.len()));
        if points.len() != axes.len() {
            let values = self.raw.values().shape().into();
            return Err(BasisError::Shape { values, points: counts.collect() }.into());
        }
        match counts.fold(1, usize::saturating_mul) {
            0 => return Ok(Vec::new()),
            1..=MOST_PLANE_POINTS => {}
            _ => return Err(AnalysisError::TooManyPoints(MOST_PLANE_POINTS)),
        }
        let inside = |(axis, points): (&Axis, &&[f64])| {
            points.iter().map(|&x| within(axis, x)).collect::<Result<Vec<_>, _>>()
        };
        let points: Vec<Vec<f64>> =
            axes.iter().zip(points).map(inside).collect::<Result<_, _>>()?;
        let values = evaluate(&points.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(j) => {
                let x = &points[points.len() - 1];
                let cause = BasisError::NotFinite { x: x[j % x.len()], value: values[j] };
                Err(AnalysisError::NotFinite(self.raw.name().into(), cause))
            }
            None => Ok(values),
        }
    }

    fn values_at(&self, points: &[&[f64]]) -> Vec<f64> {
        match &self.result {
            Shape::Line(line) => line.evaluate(points[0]),
            Shape::Plane(plane) => plane.evaluate(points[1], points[0]),
            Shape::Volume(volume) => volume.evaluate([points[2], points[1], points[0]]),
        }
    }

    /// How far those values may be off, judged from the data alone.
    pub fn error_estimate_on(&self, grids: &[Grid]) -> Result<Field, AnalysisError> {
        let axes = self.axes_on(grids)?;
        let errors = self.errors_at(&grids.iter().map(Grid::nodes).collect::<Vec<_>>());
        let errors = errors.ok_or(AnalysisError::NoErrorEstimate(self.method()))?;
        Ok(self.field(axes, errors)?.renamed(format!("{}_error_estimate", self.raw.name())))
    }

    /// Whether the method can tell its error.
    pub fn has_error_estimate(&self) -> bool {
        match &self.result {
            Shape::Line(line) => line.error_estimate(&[]).is_some(),
            _ => self.method() == Method::Auto,
        }
    }

    /// The error estimate at some points of each axis.
    pub(crate) fn errors_at(&self, points: &[&[f64]]) -> Option<Vec<f64>> {
        match &self.result {
            Shape::Line(line) => line.error_estimate(points[0]),
            Shape::Plane(plane) => plane.error_estimate(points[1], points[0]),
            Shape::Volume(volume) => volume.error_estimate([points[2], points[1], points[0]]),
        }
    }

    fn axes_on(&self, grids: &[Grid]) -> Result<Vec<Axis>, BasisError> {
        let own = self.raw.axes();
        if grids.len() != own.len() {
            let points = grids.iter().map(Grid::points).collect();
            return Err(BasisError::Shape { values: self.raw.values().shape().into(), points });
        }
        let axis = |(axis, grid): (&Axis, &Grid)| {
            let (interval, nodes) = (axis.grid().interval(), grid.nodes());
            let is_outside = |&x: &f64| !interval.contains(x) && !axis.grid().is_periodic();
            match [nodes[0], nodes[nodes.len() - 1]].into_iter().find(is_outside) {
                Some(position) => {
                    Err(BasisError::OutsideAxis { axis: axis.name().into(), position, interval })
                }
                None => Ok(axis.with_grid(grid.clone())),
            }
        };
        own.iter().zip(grids).map(axis).collect()
    }

    fn field(&self, axes: Vec<Axis>, values: Vec<f64>) -> Result<Field, AnalysisError> {
        let failed = |cause| AnalysisError::NotFinite(self.raw.name().into(), cause);
        self.raw.with_values(axes, values).map_err(failed)
    }
}

/// The point of the domain that x stands for. An interval that was recognised from its nodes may
/// miss the last one by their rounding.
fn within(axis: &Axis, x: f64) -> Result<f64, BasisError> {
    let interval = axis.grid().interval();
    if interval.contains(x) {
        Ok(x)
    } else if axis.grid().is_periodic() && x.is_finite() {
        Ok(interval.wrap(x))
    } else if interval.reference(x).abs() <= 1.0 + 1e-6 {
        Ok(x.clamp(interval.start(), interval.end()))
    } else {
        Err(BasisError::OutsideAxis { axis: axis.name().into(), position: x, interval })
    }
}

/// The grids of [`Fit::resample`].
pub(crate) fn uniform_grids(
    axes: &[Axis],
    points: Option<usize>,
) -> Result<Vec<Grid>, AnalysisError> {
    grids_up_to(axes, points, MOST_PLANE_POINTS)
}

/// The same with another limit on their points.
pub(crate) fn grids_up_to(
    axes: &[Axis],
    points: Option<usize>,
    most: usize,
) -> Result<Vec<Grid>, AnalysisError> {
    let twofold = |grid: &Grid| 2 * grid.points() - usize::from(!grid.is_periodic());
    // The edges of a volume stay a cell wide, so more points would show nothing more.
    let is_large = axes.len() > 2
        || axes.iter().map(Axis::grid).map(twofold).product::<usize>() > MOST_PLANE_POINTS;
    let uniform = |grid: &Grid| {
        let usual = if is_large { grid.points() } else { twofold(grid) };
        grid.uniform(points.or((axes.len() > 1).then_some(usual)))
    };
    let grids: Vec<Grid> = axes.iter().map(Axis::grid).map(uniform).collect::<Result<_, _>>()?;
    match grids.iter().map(Grid::points).product::<usize>() <= most {
        true => Ok(grids),
        false => Err(AnalysisError::TooManyPoints(most)),
    }
}
