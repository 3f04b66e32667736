//! The study of fields on a line: every snapshot is reconstructed, and the last one is judged.

use ringless_basis::rounded;
use ringless_output::snapshots::Dataset;
use ringless_reconstruct::Method;
use serde::Serialize;
use serde_json::{Map, Value};

use super::findings::Findings;
use super::setup::Study;
use crate::files::store;
use crate::fit::uniform_grids;
use crate::frames::Frames;
use crate::plots::{Comparison, at_time};
use crate::{AnalysisError, Fit, Measure, Summary, TestPoints, Truth};

const UNBOUNDED: &str = "Unbounded: the fit has a real pole, a point of the domain at which its denominator is zero. Which degrees give one depends on details of the solver.";

// How to read the table. Each line is a paragraph of the report.
const ROWS: &str = "The row `raw` is the curve through the computed values. Near a jump it oscillates: this is the Gibbs phenomenon, or ringing. The row `reconstructed` is made from the same values, without the exact solution, and should not ring. Any further rows are other methods, for comparison.";
const MEDIAN: &str = " The mean error is dominated by the points next to a jump. The median error shows the accuracy at a typical point.";
const OVERSHOOT: &str = "\nThe overshoot is how far a curve rises above the true solution's range near a shock, or falls below it, as a percentage of the largest jump. A truncated Fourier series overshoots by about 9 %, however many terms it has.";
const POLES: &str = "\nThe last column concerns only Padé fits, which are quotients of two polynomials. A real pole is a point of the domain at which the denominator is zero. In the name of such a row, a pair of numbers gives the fit's degrees, and `searched` means that Ringless chose them.";

/// A field whose last snapshot gets rows in the table, and figures.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Judged<'a> {
    /// Its name in the file.
    pub field: &'a str,
    /// What it should be at the last time.
    pub truth: Option<&'a Truth>,
    /// Whether it is a truncated series, whose Fourier–Padé fits are the Galerkin ones.
    pub is_series: bool,
}

impl<'a> Judged<'a> {
    /// A field that is not known to be a series.
    pub fn new(field: &'a str, truth: Option<&'a Truth>) -> Self {
        Self { field, truth, is_series: false }
    }
}

/// A row of the table, in the summary.
#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    fit: Option<Summary>,
    #[serde(flatten)]
    measures: Map<String, Value>,
}

impl Study<'_> {
    /// Reconstructs every field of the file by every recipe, writes the output, and measures some
    /// of the fields. The first of those has the plain names in the summary and among the figures.
    pub fn lines(
        &self,
        judged: &[Judged],
        measures: &[Measure],
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        judged.iter().try_for_each(|judged| self.source.find(Some(judged.field)).map(drop))?;
        let (variables, mut outputs) = (self.source.variables(), Vec::new());
        let first = self.source.select(&variables[0])?;
        for variable in variables {
            let data = self.source.select(variable)?;
            let name = variable.name();
            let is_series = judged.iter().any(|judged| judged.field == name && judged.is_series);
            let grid = data.field(0, &[])?.to_samples()?.grid().clone();
            for recipe in &self.recipes {
                let mut options = recipe.options.clone();
                options.galerkin |= is_series && options.method_for(&grid) == Method::FourierPade;
                let mut frames = Frames::new(&data, &[], &options, self.observer)?;
                if matches!(frames.method(), Method::Auto | Method::Piecewise) {
                    let others = variables.iter().filter(|other| other.name() != name);
                    frames.others =
                        others.map(|other| self.source.select(other)).collect::<Result<_, _>>()?;
                }
                frames.part = [outputs.len(), variables.len() * self.recipes.len()];
                let dataset = Dataset::new(recipe.dataset(name))
                    .with("long_name", format!("{name}, {}", recipe.title));
                outputs.push((dataset, frames.fits()?));
            }
        }
        let frames = Frames::new(&first, &[], &self.recipes[0].options, self.observer)?;
        let layout = store::layout_on(&uniform_grids(&frames.axes, None)?, self.source);
        store::write_fits(self.output, layout, &frames, None, &outputs)?;

        let last: Vec<Fit> = outputs.into_iter().filter_map(|(_, mut fits)| fits.pop()).collect();
        for fits in last.chunks(self.recipes.len()) {
            let name = fits[0].raw().name();
            let Some(field) = judged.iter().find(|judged| judged.field == name) else { continue };
            let mut own = self.judge(fits, self.last_time(), field.truth, measures)?;
            if judged.len() > 1 {
                own.table[1..].iter_mut().for_each(|row| row[0] = format!("{name}, {}", row[0]));
            }
            absorb(findings, name, own);
        }
        if findings.table.iter().flatten().any(|cell| cell == "unbounded") {
            findings.footnotes.push(UNBOUNDED.into());
        }
        Ok(())
    }

    /// Adds how far the mean of a conserved field on a line moved over the snapshots.
    pub fn mean_drift(&self, field: &str, findings: &mut Findings) -> Result<(), AnalysisError> {
        let (data, mut means) = (self.source.data(Some(field))?, Vec::new());
        for frame in 0..=data.frame_at(None)? {
            let line = data.field(frame, &[])?.to_samples()?;
            means.push(line.integral() / line.grid().interval().length());
        }
        if let Some(drift) = means[1..].iter().map(|mean| (mean - means[0]).abs()).reduce(f64::max)
        {
            findings
                .remarks
                .push(format!("The solver conserved the mean of {field} to within {drift:.0e}."));
            findings.record("mean_drift", &drift);
        }
        Ok(())
    }

    /// There is a fit for each recipe.
    fn judge(
        &self,
        fits: &[Fit],
        t: f64,
        truth: Option<&Truth>,
        wanted: &[Measure],
    ) -> Result<Findings, AnalysisError> {
        let (field, time) = (fits[0].raw(), Some(t).filter(|&t| t != 0.0));
        let (raw, mut findings) = (field.to_samples()?, Findings::default());
        let (name, explanation) = (field.name(), fits[0].explanation());
        findings.remarks.push(format!("Reconstructed {name}{}. {explanation}", at_time(time)));
        findings.warnings.extend_from_slice(fits[0].warnings());
        findings.record("field", &name);
        findings.record("time", &t);

        let points = TestPoints::new(raw.grid(), truth);
        let measures = points.available(wanted);
        let headings = measures.iter().map(|measure| measure.heading());
        let mut table = vec![cells("", headings, "real poles".into())];
        let mut add_row = |title: &str, values: Vec<f64>, fit: Option<Summary>| {
            let pairs = || measures.iter().zip(&values);
            let poles = poles_in_words(fit.as_ref().map_or(&[], |fit| &fit.real_poles));
            table.push(cells(title, pairs().map(|(measure, &value)| measure.show(value)), poles));
            let measures = pairs().map(|(measure, &value)| (measure.key().into(), value.into()));
            Row { fit, measures: measures.collect() }
        };
        findings.record("raw", &add_row("raw", points.judge_raw(&measures, &raw), None));
        let mut comparisons = Findings::default();
        for (recipe, fit) in self.recipes.iter().zip(fits) {
            let row =
                add_row(&recipe.title, points.judge(&measures, fit.line()?), Some(fit.summary()));
            match &recipe.label {
                Some(label) => comparisons.record(label, &row),
                None => findings.record("reconstruction", &row),
            }
        }
        findings.record("comparisons", &comparisons.summary);
        findings.table = table;
        findings.table_note = match points.exact() {
            Some((truth, _)) => {
                findings.record("shocks", &truth.shocks());
                let (label, count) = (truth.label(), points.x().len());
                format!("An error is the distance from the {label} solution, taken at {count} equally spaced points. 5.2e-3 means 0.0052.")
            }
            None if truth.is_some() => {
                let fault = "the exact solution is not finite over the whole domain";
                findings.warnings.push(format!("{fault}, so no errors are measured"));
                format!("There are no errors, because {fault}.")
            }
            None => "No exact solution is known for this case, so there are no errors; a case file gives one with the key `exact`.".into(),
        };
        findings.table_note = format!("{ROWS}\n{}", findings.table_note);
        if measures.contains(&Measure::MedianError) {
            findings.table_note += MEDIAN;
        }
        if measures.contains(&Measure::Overshoot) {
            findings.table_note += OVERSHOOT;
        }
        findings.table_note += POLES;
        add_figures(
            &Comparison::new(field, time, &self.titled(fits), &points)?,
            fits,
            &mut findings,
        );
        Ok(findings)
    }
}

fn cells(first: &str, middle: impl Iterator<Item = String>, last: String) -> Vec<String> {
    [first.into()].into_iter().chain(middle).chain([last]).collect()
}

fn poles_in_words(poles: &[f64]) -> String {
    let places: Vec<String> = poles.iter().map(|&x| rounded(x, 3)).collect();
    match places.len() {
        0 => "none".into(),
        1..=3 => format!("x = {}", places.join(", ")),
        count => format!("at {count} places"),
    }
}

/// Adds the findings on a field. Those on the first field keep their plain names.
fn absorb(all: &mut Findings, field: &str, mut own: Findings) {
    if all.table.is_empty() {
        all.summary.append(&mut own.summary);
    } else {
        // A field with a truth has other measures than one without.
        if own.table[0] == all.table[0] {
            own.table.remove(0);
        }
        own.exhibits.iter_mut().for_each(|shown| shown.name = format!("{field}_{}", shown.name));
        all.summary.insert(field.into(), own.summary.into());
    }
    all.table_note = own.table_note;
    all.table.append(&mut own.table);
    all.remarks.append(&mut own.remarks);
    all.warnings.append(&mut own.warnings);
    all.exhibits.append(&mut own.exhibits);
}

fn add_figures(comparison: &Comparison, fits: &[Fit], findings: &mut Findings) {
    findings.show(
        "solution",
        comparison.solution(1),
        "The raw curve interpolates the solver's values at the grid points.",
    );
    if let Some(figure) = comparison.close_up() {
        findings.show(
            "close_up",
            figure,
            "The same around the largest jump, with the values at the nodes.",
        );
    }
    if let Some(figure) = comparison.errors(1, "Pointwise error") {
        findings.show("error", figure, "Between a jump's true and computed positions, the error is as large as the jump. The error estimate is made from the data, without the exact solution.");
    } else if let Some(figure) = comparison.estimated_error() {
        let caption = "How far the reconstruction may be off, judged from the data alone.";
        findings.show("error_estimate", figure, caption);
    }
    if fits.len() > 1 {
        let caption =
            "The case's other reconstructions. A real pole shows as a spike, cut off at the frame.";
        findings.show("comparisons", comparison.others(), caption);
        if let Some(figure) = comparison.errors(usize::MAX, "Pointwise errors of the comparisons") {
            findings.show(
                "comparison_errors",
                figure,
                "The errors of the other reconstructions, beside the main one.",
            );
        }
    }
    let caption = "A jump makes the coefficients decay slowly; a solver's filter cuts them off. The reconstruction continues their decay beyond that cut.";
    findings.show("coefficients", comparison.coefficients(), caption);
    if fits.iter().flat_map(Fit::line).any(|line| !line.poles.is_empty()) {
        let caption = "Poles gather above and below each jump. One on the black line, the domain, makes the fit unbounded. Distant poles are not shown.";
        findings.show("poles", comparison.poles(), caption);
    }
}
