//! What `--measure` prints.

use crate::analysis::files::{self, Time, reconstruct_frames};
use crate::analysis::{
    AnalysisError, DerivativeMethod, DerivativeOptions, Fit, Measure, Options, Quiet, TestPoints,
    derive,
};
use crate::cases::Case;
use crate::input::{Data, Part};
use crate::solvers::healing::Healing;

use crate::cli::failure::Failure;
use crate::cli::terminal::table;

/// The case that a run of Ringless stores with its snapshots, if they are read as they were written.
fn stored_case(data: &Data) -> Option<Case> {
    let hints = data.source().hints();
    (hints.coefficients.is_none() && hints.part.is_none_or(|part| part == Part::Real))
        .then_some(())?;
    Case::parse_with(data.source().case()?, &[""; 0], &[]).ok()
}

/// Each with two values.
type Measures = Vec<(Measure, [f64; 2])>;

/// For each chosen time: the errors, if the truth is known, and then the measures that need none.
pub fn of_reconstruction(
    fields: &[Data],
    chosen: &files::Selection,
    options: &Options,
) -> Result<Vec<Measures>, Failure> {
    let [data] = fields else { return Err(Failure::usage("--measure takes one field")) };
    if data.axes_after(&chosen.cuts)?.len() > 1 {
        return Err(Failure::usage("--measure takes a line; choose one, as in --cut y=pi"));
    }
    let case = stored_case(data).filter(|case| case.problem().differentiated().is_empty());
    let fits = reconstruct_frames(data, chosen, options, &Quiet)?;
    let last = data.frame_at(if let Some(Time::At(t)) = chosen.time { Some(t) } else { None })?;
    let of_frame = |(fit, frame): (&Fit, usize)| {
        let (raw, result) = (fit.raw().to_samples().map_err(AnalysisError::from)?, fit.line()?);
        let (name, t) = (data.variable().name(), data.time(frame).unwrap_or(0.0));
        let points = match &case {
            Some(case) => case.test_points(name, chosen.cuts.first(), t, raw.grid())?,
            None => TestPoints::new(raw.grid(), None),
        };
        let errors = Measure::of_any_line(raw.grid(), case.as_ref().and_then(Case::shock_distance));
        let mut all = points.compare(&errors, &raw, result);
        if points.exact().is_some() {
            all.extend(TestPoints::new(raw.grid(), None).compare(&[], &raw, result));
        }
        Ok(all)
    };
    fits.iter().zip(last + 1 - fits.len()..).map(of_frame).collect()
}

/// The errors of the plain cosine derivative, and of the chosen one.
pub fn of_derivative(data: &Data, options: &DerivativeOptions) -> Result<Measures, Failure> {
    let (name, is_first) = (data.variable().name(), options.derivative.unwrap_or(1) == 1);
    let knows = |case: &Case| {
        let mut functions = case.problem().differentiated().iter();
        functions.any(|function| function.dataset("f") == name && function.exact.is_some())
    };
    let Some(case) = stored_case(data).filter(|case| is_first && knows(case)) else {
        return Err(Failure::usage(
            "--measure needs the exact first derivative, as a run of `bernoulli_derivative` has it",
        ));
    };
    let (line, mut plain) = (data.field(0, &[])?, DerivativeOptions::default());
    plain.method = Some(DerivativeMethod::Healed(Healing::Cosine));
    let points = case.test_points(name, None, 0.0, line.axes()[0].grid())?;
    let wanted = [Measure::MeanError, Measure::MaxErrorAway(0.0)];
    let errors = |options| {
        Ok::<_, AnalysisError>(
            points.judge_raw(&wanted, &derive(&line, options)?.field.to_samples()?),
        )
    };
    let pairs = errors(&plain)?.into_iter().zip(errors(options)?);
    Ok(wanted.into_iter().zip(pairs.map(Into::into)).collect())
}

pub fn as_table(headings: [&str; 2], measures: &[(Measure, [f64; 2])]) -> String {
    let row = |&(measure, [before, after]): &(Measure, [f64; 2])| {
        vec![measure.heading(), measure.show(before), measure.show(after)]
    };
    let head = ["", headings[0], headings[1]].map(String::from).into();
    table(&[head].into_iter().chain(measures.iter().map(row)).collect::<Vec<_>>())
}
