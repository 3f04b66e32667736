//! Another scheme's solution of the same problem, beside the reconstruction.

use std::time::Instant;

use ringless_basis::{Grid, GridKind, Samples, jobs, rounded};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use serde_json::{Map, Value};

use super::findings::Findings;
use super::line::Judged;
use super::setup::Study;
use crate::frames::with_stated_origin;
use crate::{AnalysisError, Measure, TestPoints, reconstruct};

impl Study<'_> {
    /// After [`lines`](Self::lines), adds a row and a figure for another scheme's values of the
    /// judged field at the last time. They are taken as they are. Without a truth it adds nothing.
    pub fn rival(
        &self,
        of: Judged,
        name: &str,
        u: &Samples,
        measures: &[Measure],
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        let (data, points) =
            (self.source.data(Some(of.field))?, TestPoints::new(u.grid(), of.truth));
        let Some((truth, exact)) = points.exact() else { return Ok(()) };
        let title = format!("{name}, {} points", u.grid().points());
        let u = &add_row(&points, (&title, &name.to_lowercase()), u, measures, findings)?;

        let options = with_stated_origin(&self.recipes[0].options, &data);
        let fit = reconstruct(&data.field(data.frame_at(None)?, &[])?, &options)?;
        let (x, mean) = (points.x(), [Measure::MeanError]);
        let (ours, theirs) = (points.judge(&mean, fit.line()?)[0], points.judge_raw(&mean, u)[0]);
        // The table's fit may have had the help of other fields.
        let in_table = findings
            .summary
            .get("reconstruction")
            .filter(|_| findings.summary.get("field").is_some_and(|field| field == of.field));
        let ours = in_table.and_then(|row| row["mean_error"].as_f64()).unwrap_or(ours);
        // A ratio of rounding errors means nothing.
        findings.remarks.push(match [ours, theirs].map(|error| error > 1e-12 * u.magnitude()) {
            [true, true] => format!(
                "The reconstruction has {} times the mean error of {name} on as many points.",
                rounded(ours / theirs, 2)
            ),
            [false, false] => format!("The reconstruction and {name} are both exact to rounding."),
            [true, false] => format!(
                "{name} is exact to rounding, and the reconstruction has a mean error of {ours:.1e}."
            ),
            [false, true] => format!(
                "The reconstruction is exact to rounding, and {name} has a mean error of {theirs:.1e}."
            ),
        });
        let curves = [
            (title.as_str(), Role::Raw, u.interpolate(x)),
            ("reconstructed", Role::Main, fit.line()?.evaluate(x)),
        ];
        let whole = curves.iter().map(|(label, role, u)| Trace::line(*label, *role, x, u));
        let errors = curves.iter().map(|(label, role, u)| {
            Trace::line(
                *label,
                *role,
                x,
                &u.iter()
                    .zip(exact)
                    .map(|(u, exact)| (u - exact).abs().max(1e-8))
                    .collect::<Vec<_>>(),
            )
        });
        let panels = [
            Panel::new("x", of.field).with(whole).with([Trace::line(
                if truth.label() == name { "reference" } else { truth.label() },
                Role::Exact,
                x,
                exact,
            )]),
            Panel::new("x", "|error|").log_y().with(errors),
        ];
        let caption = format!(
            "{name} solved the same problem, and is shown without reconstruction. Errors below 1e-8 are drawn as 1e-8."
        );
        findings.show(
            &name.to_lowercase(),
            Figure::new(format!("Beside {name}"), panels),
            &caption,
        );
        Ok(())
    }

    /// The time that the main reconstruction of a field's last frame takes on one thread.
    pub fn seconds_to_reconstruct(&self, field: &str) -> Result<f64, AnalysisError> {
        let data = self.source.data(Some(field))?;
        let (field, options) = (data.field(data.frame_at(None)?, &[])?, &self.recipes[0].options);
        let mut seconds = Ok(0.0);
        jobs::on_one_thread(&mut || {
            let clock = Instant::now();
            seconds = reconstruct(&field, options).map(|_| clock.elapsed().as_secs_f64());
        });
        seconds
    }

    /// Adds a row for that scheme's values from a run that took as long as ours with its
    /// reconstruction; or less long, if `is_capped`.
    pub fn rival_in_equal_time(
        &self,
        of: Judged,
        name: &str,
        (u, is_capped): (&Samples, bool),
        measures: &[Measure],
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        let (points, key) =
            (TestPoints::new(u.grid(), of.truth), format!("{}_equal_time", name.to_lowercase()));
        let (count, time) = (u.grid().points(), if is_capped { "less" } else { "equal" });
        add_row(
            &points,
            (&format!("{name} in {time} time, {count} points"), &key),
            u,
            measures,
            findings,
        )?;
        let error =
            |row: &str| findings.summary.get(row).and_then(|row| row["mean_error"].as_f64());
        if let (Some(ours), Some(theirs)) = (error("reconstruction"), error(&key))
            && ours.min(theirs) > 1e-12 * u.magnitude()
        {
            findings.remarks.push(format!(
                "In {time} processor time, reconstruction included, {name} can use {count} points; the reconstruction has {} times its mean error. That varies from machine to machine.",
                rounded(ours / theirs, 2)
            ));
        }
        Ok(())
    }
}

/// To the table under a title, and to the summary under a key. A Fourier series would ring through
/// periodic values that do not, so the rival gets the broken line if that is better. Returns that choice.
fn add_row(
    points: &TestPoints,
    (title, key): (&str, &str),
    u: &Samples,
    measures: &[Measure],
    findings: &mut Findings,
) -> Result<Samples, AnalysisError> {
    let (count, mut best) = (u.grid().points(), u.clone());
    if u.grid().is_periodic() {
        let closed = Grid::new(GridKind::Uniform, count + 1, u.grid().interval())?;
        let line = Samples::new(closed, [u.values(), &u.values()[..1]].concat())?;
        let error = |u: &Samples| points.judge_raw(&[Measure::MeanError], u)[0];
        if error(&line) < error(u) {
            best = line;
        }
    }
    let measures = points.available(measures);
    let values = points.judge_raw(&measures, &best);
    let cells = measures.iter().zip(&values).map(|(measure, &value)| measure.show(value));
    findings.table.push([title.into()].into_iter().chain(cells).chain(["none".into()]).collect());
    let pairs =
        measures.iter().zip(values).map(|(measure, value)| (measure.key().into(), value.into()));
    let row: Map<String, Value> = pairs.chain([("points".into(), count.into())]).collect();
    findings.record(key, &row);
    Ok(best)
}
