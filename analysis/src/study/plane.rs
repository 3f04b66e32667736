//! The study of a field on a plane: pictures, the whole field's reconstruction, and cuts.

use ringless_basis::{Axis, Field, Grid, GridKind, Interval, NamedCut, range_of};
use ringless_input::Data;
use ringless_output::figure::{Figure, Panel, Role, Style, Trace};
use ringless_output::snapshots::{Dataset, Extent};
use ringless_reconstruct::{Method, Options};
use serde::Serialize;
use serde_json::json;

use super::findings::Findings;
use super::setup::Study;
use crate::files::store::{self, Planes};
use crate::fit::{MOST_PLANE_POINTS, grids_up_to};
use crate::frames::{Frames, Piece};
use crate::large::{LargePlane, Measured, PICTURED};
use crate::plots::{self, Comparison};
use crate::{AnalysisError, Fit, Summary, TestPoints, reconstruct};

/// A side of the points that the mass of a field with edges is summed on. As a prime, it is out of
/// step with the data's grid.
const MASS_POINTS: usize = 1009;

/// A stored field, with the words that a report has for it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Quantity<'a> {
    /// Its name in the file.
    pub field: &'a str,
    /// What labels an axis.
    pub symbol: &'a str,
    /// What a sentence calls it, and the stem of its pictures' files.
    pub noun: &'a str,
}

impl<'a> Quantity<'a> {
    /// From its name in the file, its symbol and its noun.
    pub fn new(field: &'a str, symbol: &'a str, noun: &'a str) -> Self {
        Self { field, symbol, noun }
    }
}

type PlaneTruth<'a> = &'a dyn Fn(&[f64], &[f64]) -> Option<Vec<f64>>;

/// The least and the greatest value, before and after.
type Ranges = [[f64; 2]; 2];

/// A cut or the whole field, in the summary.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<&'a str>,
    raw_range: [f64; 2],
    range: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    mass: Option<f64>,
    reconstruction: Summary,
}

impl Study<'_> {
    /// Adds pictures of up to six snapshots of a plane.
    pub fn pictures(&self, of: Quantity, findings: &mut Findings) -> Result<(), AnalysisError> {
        let data = self.plane_data(of)?;
        let caption = format!("The {} at the nodes, on one colour scale.", of.noun);
        findings.show(
            of.noun,
            plots::pictures(&data, &[], 0..=data.frame_at(None)?, &Style::default())?,
            &caption,
        );
        Ok(())
    }

    /// Reconstructs every snapshot of a plane, writes the output, and measures the last: whole if
    /// the main method takes planes, and along some cuts, each with its name, by every recipe.
    pub fn plane(
        &self,
        of: Quantity,
        cuts: &[(String, NamedCut)],
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        self.plane_against(of, cuts, &|_, _| None, findings)
    }

    /// The same, with the mean errors over the whole plane. `truth` gives the exact values at the
    /// last time for every pair of some x and some y, row by row, if it can.
    pub fn plane_against(
        &self,
        of: Quantity,
        cuts: &[(String, NamedCut)],
        truth: PlaneTruth,
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        let (data, first_remark) = (self.plane_data(of)?, findings.remarks.len());
        extrema_table(findings, of.symbol);
        let mut frames = Frames::new(&data, &[], &self.recipes[0].options, self.observer)?;
        let lines = self.cuts(&data, of, cuts, &mut frames.made, findings)?;

        let is_whole = cuts.is_empty() || frames.method().takes_planes();
        let grids = match frames.large() {
            Some(_) => LargePlane::grids(&frames.axes, None)?,
            None => grids_up_to(
                &frames.axes,
                None,
                if is_whole { MOST_PLANE_POINTS } else { usize::MAX },
            )?,
        };
        let visit = &mut |_, Piece { fit, frame, measured, .. }: Piece| {
            if frame + 1 < frames.numbers.len() {
                return Ok(());
            }
            let remark = format!("Over the whole plane: {}", fit.explanation());
            findings.remarks.insert(first_remark, remark);
            judge_whole_field(fit, measured, of, frames.times()[frame], findings)?;
            if measured.is_none() {
                return add_errors(fit, truth, findings);
            }
            findings.table_note += " On a plane this large, the raw extrema of the whole field are those at the nodes, and no error is measured.";
            Ok(())
        };
        let planes =
            is_whole.then_some(Planes { fields: vec![(Dataset::new(of.field), &frames)], visit });
        store::write_fits(
            self.output,
            store::layout_on(&grids, self.source),
            &frames,
            planes,
            &lines,
        )
    }

    /// Adds the history of the extrema along a cut, before and after the main reconstruction.
    pub fn follow_cut(
        &self,
        history: &Data,
        of: Quantity,
        cut: &str,
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        let mut frames = Frames::new(history, &[], &self.recipes[0].options, self.observer)?;
        frames.numbers = plots::spread(0..=history.frame_at(None)?, 31);
        let extrema: Vec<Ranges> = frames.fits()?.iter().map(ranges).collect::<Result<_, _>>()?;
        let t = frames.times();
        let panel = |(name, end): (&str, usize)| {
            let trace = |(stage, label, role): (usize, &str, Role)| {
                let y: Vec<f64> = extrema.iter().map(|ranges| ranges[stage][end]).collect();
                Trace::line(label, role, &t, &y)
            };
            let stages = [(0, "raw", Role::Raw), (1, "reconstructed", Role::Main)];
            Panel::new("t", format!("{name} {}", of.symbol)).with(stages.map(trace))
        };
        let title = format!("Extrema of {} along {cut}", of.symbol);
        let caption =
            "Once the front is thinner than a cell, the raw extrema are those of the ringing.";
        findings.show("extrema", Figure::new(title, [("max", 1), ("min", 0)].map(panel)), caption);
        Ok(())
    }

    fn plane_data(&self, of: Quantity) -> Result<Data<'_>, AnalysisError> {
        let data = self.source.data(Some(of.field))?;
        match data.axes().len() {
            2 => Ok(data),
            rank => Err(AnalysisError::NotAPlane(rank)),
        }
    }

    /// Reconstructs each cut of each snapshot, and judges those of the last. `planes` gets the fits
    /// of whole planes that the main recipe made on the way.
    fn cuts(
        &self,
        data: &Data,
        of: Quantity,
        cuts: &[(String, NamedCut)],
        planes: &mut Vec<Fit>,
        findings: &mut Findings,
    ) -> Result<Vec<(Dataset, Vec<Fit>)>, AnalysisError> {
        let (mut outputs, mut entries, mut by_recipe) = (Vec::new(), Vec::new(), Vec::new());
        for recipe in &self.recipes {
            let mut all = Vec::new();
            for (_, cut) in cuts {
                let mut frames =
                    Frames::new(data, std::slice::from_ref(cut), &recipe.options, self.observer)?;
                frames.part =
                    [by_recipe.len() * cuts.len() + all.len(), cuts.len() * self.recipes.len()];
                all.push(frames);
            }
            let (lines, whole) = Frames::fits_of_cuts(&all)?;
            if by_recipe.is_empty() {
                *planes = whole;
            }
            by_recipe.push(lines.into_iter());
        }
        for ((name, cut), number) in cuts.iter().zip(1..) {
            let across = Axis::find(&data.axes(), &data.own_name(&cut.axis))?;
            let extent = [Extent::AlongX, Extent::AlongY][across];
            let mut last = Vec::new();
            for (recipe, fits) in self.recipes.iter().zip(&mut by_recipe) {
                let fits = fits.next().unwrap_or_default();
                last.extend(fits.last().cloned());
                let dataset = Dataset::new(recipe.dataset(&format!("{}_cut{number}", of.field)));
                outputs.push((dataset.with("cut", name).over(extent), fits));
            }

            let (main, [raw_range, range]) = (&last[0], ranges(&last[0])?);
            // What was done to the plane has a remark of its own.
            let on_line =
                main.explanation().split(" On the plane: ").next().unwrap_or_default().to_string();
            findings.remarks.push(format!("Along {name}: {on_line}"));
            let warnings = main.warnings().iter().map(|warning| format!("along {name}, {warning}"));
            findings.warnings.extend(warnings);
            findings.table.push(table_row(name, [raw_range, range]));
            let reconstruction = main.summary();
            entries.push(Entry { cut: Some(name), raw_range, range, mass: None, reconstruction });

            let raw = main.raw().clone().renamed(format!("{} along {name}", of.symbol));
            let (time, points) =
                (data.time(data.frame_at(None)?), TestPoints::new(raw.axes()[0].grid(), None));
            let comparison = Comparison::new(&raw, time, &self.titled(&last), &points)?;
            findings.show(
                &format!("cut{number}"),
                comparison.solution(usize::MAX),
                main.explanation(),
            );
            if let Some(figure) = comparison.close_up() {
                let caption =
                    "The same where the fit changes the most, with the values at the nodes.";
                findings.show(&format!("cut{number}_close_up"), figure, caption);
            }
        }
        findings.record("cuts", &entries);
        Ok(outputs)
    }
}

/// Begins the table of what some words name.
pub(super) fn extrema_table(findings: &mut Findings, of: &str) {
    let header = ["", "raw min", "raw max", "reconstructed min", "reconstructed max"];
    findings.table = vec![header.map(Into::into).into()];
    findings.table_note = format!("The extrema of {of} at the last time, on a fine grid.");
}

/// An overview comes with the ranges and the mean of the plane that it stands for.
pub(super) fn judge_whole_field(
    fit: &Fit,
    measured: Option<Measured>,
    of: Quantity,
    time: f64,
    findings: &mut Findings,
) -> Result<(), AnalysisError> {
    let planes = fit.before_and_after(measured.map(|_| PICTURED))?;
    let measure = || {
        // A sum over points errs at a sharp edge by a share of their spacing.
        let is_coarse = !fit.edges().is_empty() && planes[1].as_slice().len() < MASS_POINTS.pow(2);
        let finer = is_coarse.then(|| fit.resample(Some(MASS_POINTS))).transpose()?;
        let ranges = planes.each_ref().map(|plane| range_of(plane.as_slice()).into());
        Ok::<_, AnalysisError>((ranges, mean(finer.as_ref().unwrap_or(&planes[1]))))
    };
    let ([raw_range, range], mass) =
        measured.map_or_else(measure, |it| Ok((it.ranges, it.mean)))?;
    findings.warnings.extend_from_slice(fit.warnings());
    findings.table.insert(1, table_row("whole field", [raw_range, range]));
    findings.record(
        "field",
        &Entry { cut: None, raw_range, range, mass: Some(mass), reconstruction: fit.summary() },
    );
    let caption = format!(
        "The {} before and after, and their difference, on a colour scale with as wide a range. At the bottom, only the lowest values, where the ringing shows.",
        of.noun
    );
    findings.show("whole_field", fit.plane_figure(&planes, Some(time))?, &caption);
    Ok(())
}

fn mean(plane: &Field) -> f64 {
    let [y, x] = [0, 1].map(|axis| plane.axes()[axis].grid());
    let rows: Vec<f64> = plane.as_slice().chunks(x.points()).map(|row| x.integrate(row)).collect();
    y.integrate(&rows) / (x.interval().length() * y.interval().length())
}

fn add_errors(fit: &Fit, truth: PlaneTruth, findings: &mut Findings) -> Result<(), AnalysisError> {
    const SIDE: usize = 400;
    // Shifted by odd shares of a cell, so that no edge at a round place passes through the points.
    let shifted = |(axis, share): (&Axis, f64)| {
        let (start, length) = (axis.grid().interval().start(), axis.grid().interval().length());
        let first = start + share * length / SIDE as f64;
        Grid::new(
            GridKind::Uniform,
            SIDE,
            Interval::new(first, first + length * (1.0 - 1.0 / SIDE as f64))?,
        )
    };
    let grids: Vec<Grid> =
        fit.raw().axes().iter().zip([0.31, 0.58]).map(shifted).collect::<Result<_, _>>()?;
    let Some(exact) = truth(grids[1].nodes(), grids[0].nodes()) else { return Ok(()) };
    let mean_error = |fit: &Fit| {
        let values = fit.on(&grids)?;
        let errors = values.as_slice().iter().zip(&exact).map(|(u, exact)| (u - exact).abs());
        Ok::<_, AnalysisError>(errors.sum::<f64>() / exact.len() as f64)
    };
    let (raw, own) =
        (mean_error(&reconstruct(fit.raw(), &Options::new(Method::None))?)?, mean_error(fit)?);
    findings.remarks.push(format!(
        "Against the exact solution, on {SIDE}² points, the mean error is {raw:.1e} raw and {own:.1e} reconstructed."
    ));
    findings.record("raw", &json!({"mean_error": raw}));
    findings.record("reconstruction", &json!({"mean_error": own}));
    Ok(())
}

pub(super) fn table_row(name: &str, ranges: Ranges) -> Vec<String> {
    let is_small = ranges.as_flattened().iter().all(|value| value.abs() < 1e-2);
    let cell = |value: &f64| if is_small { format!("{value:.3e}") } else { format!("{value:.4}") };
    let cells = ranges.as_flattened().iter().map(cell);
    [name.to_owned()].into_iter().chain(cells).collect()
}

fn ranges(fit: &Fit) -> Result<Ranges, AnalysisError> {
    let raw = fit.raw().to_samples()?;
    let points = TestPoints::new(raw.grid(), None);
    Ok([raw.interpolate(points.x()), fit.line()?.evaluate(points.x())].map(|u| range_of(&u).into()))
}
