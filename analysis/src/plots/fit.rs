//! One field before and after its reconstruction.

use ringless_basis::{Field, Grid, range_of};
use ringless_output::figure::{Figure, Role, Trace};
use ringless_reconstruct::{Method, Options};

use super::comparison::Comparison;
use super::labels::{at_time, picture};
use crate::{AnalysisError, Fit, TestPoints, reconstruct};

impl Fit {
    /// The data before and after, with the time in the title. A plane is drawn from so many points
    /// a side, as [`resample`](Self::resample) takes them.
    pub fn figure(
        &self,
        time: Option<f64>,
        points: Option<usize>,
    ) -> Result<Figure, AnalysisError> {
        match self.raw().axes() {
            [x] => {
                let (points, fits) = (TestPoints::new(x.grid(), None), [("reconstructed", self)]);
                Ok(Comparison::new(self.raw(), time, &fits, &points)?.solution(1))
            }
            [_, _] => self.plane_figure(&self.before_and_after(points)?, time),
            axes => Err(AnalysisError::Rank(axes.len())),
        }
    }

    /// The raw interpolant and the fit, on the same uniform points.
    pub(crate) fn before_and_after(
        &self,
        points: Option<usize>,
    ) -> Result<[Field; 2], AnalysisError> {
        let raw = reconstruct(self.raw(), &Options::new(Method::None))?;
        Ok([raw.resample(points)?, self.resample(points)?])
    }

    /// Before and after, with the edges; their difference and the error estimate; and both again
    /// with the colours spent on the lowest values. The first three have scales of one length.
    pub(crate) fn plane_figure(
        &self,
        [raw, own]: &[Field; 2],
        time: Option<f64>,
    ) -> Result<Figure, AnalysisError> {
        let (low, high) = range_of(raw.as_slice().iter().chain(own.as_slice()));
        let (floor, span) = (range_of(own.as_slice()).0, high - low);
        let near_floor = (floor - 0.025 * span, floor + 0.025 * span);
        let change =
            own.as_slice().iter().zip(raw.as_slice()).map(|(own, raw)| own - raw).collect();
        let change = own.with_values(own.axes().into(), change)?;
        let grids: Vec<Grid> = own.axes().iter().map(|axis| axis.grid().clone()).collect();
        let second = match self.has_error_estimate() {
            true => {
                let errors = self.error_estimate_on(&grids)?;
                let decades = errors
                    .as_slice()
                    .iter()
                    .map(|error| error.max(1e-6 * span).max(1e-300).log10())
                    .collect();
                let decades = own
                    .with_values(own.axes().into(), decades)?
                    .renamed(format!("log10 error of {}", own.name()));
                let top = span.max(1e-300).log10();
                picture(&decades, (top - 6.0, top)).titled("error estimate")
            }
            false => {
                picture(&change, (-0.025 * span, 0.025 * span)).titled("difference, small values")
            }
        };
        let first = if self.edges().is_empty() { "raw" } else { "raw, with the edges" };
        let panels = [
            picture(raw, (low, high)).titled(first).with(self.edge_traces()),
            picture(own, (low, high)).titled("reconstructed"),
            picture(&change, (-0.5 * span, 0.5 * span)).titled("difference"),
            second,
            picture(raw, near_floor).titled("raw, lowest values"),
            picture(own, near_floor).titled("reconstructed, lowest values"),
        ];
        Ok(Figure::new(format!("Raw and reconstructed {}{}", raw.name(), at_time(time)), panels))
    }

    /// The edges, to be drawn over a picture.
    pub fn edge_traces(&self) -> impl Iterator<Item = Trace> {
        let label = |number: usize| if number == 0 { "edges" } else { "" };
        self.edges()
            .iter()
            .enumerate()
            .map(move |(number, edge)| Trace::line(label(number), Role::Main, &edge.x, &edge.y))
    }
}
