//! Another scheme's solution of the same problem, beside the reconstruction.

use ringless_basis::{Samples, rounded};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use serde_json::{Map, Value};

use super::findings::Findings;
use super::line::Judged;
use super::setup::Study;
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
        let (measures, title) =
            (points.available(measures), format!("{name}, {} points", u.grid().points()));
        let values = points.judge_raw(&measures, u);
        let cells = measures.iter().zip(&values).map(|(measure, &value)| measure.show(value));
        findings
            .table
            .push([title.clone()].into_iter().chain(cells).chain(["none".into()]).collect());
        let row: Map<String, Value> = measures
            .iter()
            .zip(values)
            .map(|(measure, value)| (measure.key().into(), value.into()))
            .collect();
        findings.record(&name.to_lowercase(), &row);

        let fit = reconstruct(&data.field(data.frame_at(None)?, &[])?, &self.recipes[0].options)?;
        let (x, mean) = (points.x(), [Measure::MeanError]);
        let (ours, theirs) = (points.judge(&mean, fit.line()?)[0], points.judge_raw(&mean, u)[0]);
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
                truth.label(),
                Role::Exact,
                x,
                exact,
            )]),
            Panel::new("x", "|error|").log_y().with(errors),
        ];
        let caption = format!(
            "{name} solved the same problem, and is shown as it is. Errors under 1e-8 are drawn at that."
        );
        findings.show(
            &name.to_lowercase(),
            Figure::new(format!("Beside {name}"), panels),
            &caption,
        );
        Ok(())
    }
}
