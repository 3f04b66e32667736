//! From the controls of a case, a function or a file to one line of data.

use std::sync::Arc;

use ringless_basis::{GridKind, Samples};

use super::form::Form;
use super::reel::Reels;
use super::time_text;
use crate::case::{command_line, quoted};
use crate::study::measures::Yardstick;
use crate::{Case, CaseError, Quiet};

/// More points than these take seconds for each view.
pub const MOST_FILE_POINTS: usize = 16_385;
/// The counts of points for data that need no solver.
const STILL_POINTS: std::ops::RangeInclusive<usize> = 8..=513;
/// The case that samples a function.
pub(super) const SAMPLER: &str = "function";
/// Where the printed commands put their run.
const RUN: &str = "runs/view";

/// A field of a file, read in full.
pub struct FileData {
    /// What the list of fields calls it.
    pub name: String,
    /// The arguments with which `ringless reconstruct` reads these lines.
    pub arguments: String,
    /// The names of the coordinate and of the field.
    pub axes: [String; 2],
    /// The time of each line, if the file has times.
    pub times: Vec<f64>,
    /// At least one.
    pub lines: Vec<Samples>,
}

pub(super) enum Source {
    /// A case with no time, by the name and the settings that load it.
    Still(String, Vec<String>, Box<Case>),
    Moving(Arc<Reels>),
    /// That case, with boxes for its formula and its grid.
    Function(String),
    File(Vec<FileData>),
}

/// The data of a view.
pub(super) struct Scene {
    pub line: Samples,
    pub yardstick: Arc<Yardstick>,
    pub axes: [String; 2],
    pub shock_distance: Option<f64>,
    /// Whether the job is to differentiate the line. The truth is then its derivative.
    pub differentiates: bool,
    /// The command that makes the data, unless they are a file's; and the arguments that read them.
    pub solve: Option<String>,
    pub input: String,
}

impl Source {
    pub fn of_case(name: &str, settings: &[String], case: Case) -> Result<Self, CaseError> {
        Ok(match case.problem.schedule().snapshots == [case.problem.schedule().start] {
            true => Self::Still(name.into(), settings.into(), case.into()),
            false => Self::Moving(Arc::new(Reels::new(name, settings, &case)?)),
        })
    }

    pub fn scene(&self, form: &mut Form) -> Result<Scene, CaseError> {
        match self {
            Self::Still(name, settings, case) => {
                let own = case.problem.layout().x.points();
                let beyond = Some(own).filter(|own| own > STILL_POINTS.end());
                let (case, more) = case.on_points(form.count(
                    "points",
                    "Points",
                    STILL_POINTS.chain(beyond),
                    own,
                )?)?;
                still(form, &case, name, &[&settings[..], &more].concat())
            }
            Self::Moving(reels) => reels.scene(form),
            Self::Function(example) => function(form, example),
            Self::File(fields) => {
                let names: Vec<_> =
                    fields.iter().map(|field| (&field.name[..], &field.name[..])).collect();
                fields[field(form, &names)?].scene(form)
            }
        }
    }
}

impl Scene {
    /// The first field of a run that these settings make.
    pub fn of_run(
        name: &str,
        settings: &[String],
        line: Samples,
        yardstick: Arc<Yardstick>,
        axes: [&str; 2],
    ) -> Self {
        Self {
            line,
            yardstick,
            axes: axes.map(String::from),
            shock_distance: None,
            differentiates: false,
            solve: Some(format!("{} --out {RUN} --force", command_line("solve", name, settings))),
            input: format!("{RUN} --field {}", quoted(axes[1])),
        }
    }
}

/// One field needs no control.
fn field(form: &mut Form, choices: &[(&str, &str)]) -> Result<usize, CaseError> {
    if choices.len() > 1 { form.choice("field", "Field", choices, 0) } else { Ok(0) }
}

fn function(form: &mut Form, example: &str) -> Result<Scene, CaseError> {
    // Every control is read before any is refused, so that all of them stay on the page.
    let formula = form.text("formula", "u(x)", example);
    let interval = form.text("interval", "Interval", "-1, 1");
    let mut kinds = GridKind::ALL.to_vec();
    kinds.sort_by_key(|&kind| kind != GridKind::LegendreGauss);
    let grid = form.named("grid", "Grid", &kinds, GridKind::name);
    let points = form.count("points", "Points", STILL_POINTS, 64);
    let settings = [
        format!("initial={}", formula?),
        format!("interval={}", interval?),
        format!("grid={}", grid?.name()),
        format!("points={}", points?),
    ];
    let case = Case::load(SAMPLER, &settings).map_err(|error| {
        // The page has no key `initial`; it has a box for the formula.
        CaseError::Input(error.to_string().replacen("initial", "u(x)", 1))
    })?;
    Ok(Scene { shock_distance: None, ..still(form, &case, SAMPLER, &settings)? })
}

fn still(
    form: &mut Form,
    case: &Case,
    name: &str,
    settings: &[String],
) -> Result<Scene, CaseError> {
    let (layout, functions) = (case.problem.layout(), case.problem.differentiated());
    let names: Vec<(String, &str)> = match functions {
        [] => layout
            .fields
            .iter()
            .map(|field| field.name.clone())
            .zip(["samples", "truncated series"])
            .collect(),
        _ => functions.iter().map(|function| (function.dataset("f"), function.title())).collect(),
    };
    let choices: Vec<(&str, &str)> =
        names.iter().map(|(name, label)| (&name[..], *label)).collect();
    let chosen = field(form, &choices)?;
    let position =
        layout.fields.iter().position(|field| field.name == names[chosen].0).unwrap_or(0);
    let line =
        Samples::new(layout.x.clone(), case.problem.start(None)?.fields().swap_remove(position))?;
    if line.magnitude() > 1e100 {
        return Err(CaseError::Input("the values must be below 1e100".into()));
    }
    let yardstick = match functions.get(chosen) {
        Some(function) => super::derivative::yardstick(line.grid(), function.exact.as_ref()),
        None => Yardstick::new(line.grid(), case.problem.truths(&[0.0], &Quiet)?[0].as_ref()),
    };
    let scene = Scene::of_run(name, settings, line, yardstick.into(), ["x", &names[chosen].0]);
    Ok(Scene {
        differentiates: !functions.is_empty(),
        shock_distance: case.shock_distance(),
        ..scene
    })
}

impl FileData {
    fn scene(&self, form: &mut Form) -> Result<Scene, CaseError> {
        let frame =
            form.slider("time", "Time", &self.times, self.times.last().copied().unwrap_or(0.0))?;
        let when =
            self.times.get(frame).map_or(String::new(), |&t| format!(" --time {}", time_text(t)));
        Ok(Scene {
            line: self.lines[frame].clone(),
            yardstick: Yardstick::new(self.lines[frame].grid(), None).into(),
            axes: self.axes.clone(),
            shock_distance: None,
            differentiates: false,
            solve: None,
            input: format!("{}{when}", self.arguments),
        })
    }
}
