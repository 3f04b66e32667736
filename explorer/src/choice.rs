//! From the controls of a case, a function or a file to one line of data.

use std::sync::OnceLock;

use ringless_analysis::AnalysisError;
use ringless_basis::{Axis, Field, GridKind, range_of};
use ringless_cases::Case;

use crate::ExplorerError;
use crate::file::{self, FileField};
use crate::form::Form;
use crate::plane::{Plane, cut_argument};
use crate::scene::Scene;
use crate::schemes::Schemes;

/// The counts of points for data that need no solver.
const STILL_POINTS: std::ops::RangeInclusive<usize> = 8..=513;
/// The case that samples a function.
pub(crate) const SAMPLER: &str = "function";
/// One entry of the list of data.
pub(crate) enum Choice {
    /// A case with no time, by the name and the settings that load it.
    Still(String, Vec<String>, Box<Case>),
    Moving(Schemes),
    /// That case, with boxes for its formula and its grid.
    Function(String),
    File(Vec<FileField>),
    #[cfg(target_family = "wasm")]
    Dropped(crate::dropped::Dropped),
    /// It is opened when it is first chosen, since that may take a solution.
    BuiltIn(&'static str, OnceLock<Result<Box<Self>, ExplorerError>>),
}

impl Choice {
    pub fn of_case(name: &str, settings: &[String]) -> Result<Self, ExplorerError> {
        let case = Case::open(name, settings)?;
        if case.problem().layout().z.is_some() {
            let cause = "the explorer shows lines and planes; give this case one or two `points`";
            return Err(ExplorerError::Parameter(cause.into()));
        }
        Ok(match case.problem().schedule().snapshots() == [case.problem().schedule().start()] {
            true => Self::Still(name.into(), settings.into(), case.into()),
            false => Self::Moving(Schemes::new(name, settings, &case)?),
        })
    }

    pub fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        match self {
            Self::Still(name, settings, case) => {
                let own = case.problem().layout().x.points();
                // Solving on a rectangle takes too long for a finer one.
                let most =
                    if case.problem().layout().y.is_some() { 96 } else { *STILL_POINTS.end() };
                let beyond = Some(own).filter(|own| *own > most);
                let (case, more) = case.on_points(form.count(
                    "points",
                    "Points",
                    (*STILL_POINTS.start()..=most).chain(beyond),
                    own,
                )?)?;
                still(form, &case, name, &[&settings[..], &more].concat())
            }
            Self::BuiltIn(name, opened) => opened
                .get_or_init(|| Self::of_case(name, &[]).map(Box::new))
                .as_ref()
                .map_err(Clone::clone)?
                .scene(form),
            Self::Moving(runs) => runs.scene(form),
            Self::Function(example) => function(form, example),
            Self::File(fields) => file::scene(fields, form),
            #[cfg(target_family = "wasm")]
            Self::Dropped(file) => file.scene(form),
        }
    }
}

fn function(form: &mut Form, example: &str) -> Result<Scene, ExplorerError> {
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
    let case = Case::open(SAMPLER, &settings).map_err(|error| {
        // The page has no key `initial`; it has a box for the formula.
        ExplorerError::Parameter(error.to_string().replacen("initial", "u(x)", 1))
    })?;
    still(form, &case, SAMPLER, &settings)
}

fn still(
    form: &mut Form,
    case: &Case,
    name: &str,
    settings: &[String],
) -> Result<Scene, ExplorerError> {
    let (layout, functions) = (case.problem().layout(), case.problem().differentiated());
    let is_sampler = case.text("solver").as_deref() == Some(SAMPLER);
    let names: Vec<(String, &str)> = match functions {
        [] => {
            let labels = ["samples", "truncated series"];
            let label = |number: usize| {
                if is_sampler { labels[number] } else { &layout.fields[number].name }
            };
            layout
                .fields
                .iter()
                .enumerate()
                .map(|(number, field)| (field.name.clone(), label(number)))
                .collect()
        }
        _ => functions.iter().map(|function| (function.dataset("f"), function.title())).collect(),
    };
    let choices: Vec<(&str, &str)> =
        names.iter().map(|(name, label)| (&name[..], *label)).collect();
    let chosen = form.field(&choices)?;
    let position =
        layout.fields.iter().position(|field| field.name == names[chosen].0).unwrap_or(0);
    let values = case.problem().start(None)?.fields().swap_remove(position);
    if let (Some(y), Some((_, usual))) = (&layout.y, case.problem().cuts().first()) {
        let sides = [Axis::new("y", y.clone()), Axis::new("x", layout.x.clone())];
        let whole =
            Field::from_vec(&names[chosen].0, sides, values).map_err(AnalysisError::from)?;
        let plane = Plane::new(whole, &Default::default());
        let cut = plane.read_cut(form, &(*usual).into())?;
        let line = plane.field.cut(&cut).map_err(AnalysisError::from)?;
        let test_points = case.test_points(line.name(), Some(&cut), 0.0, line.axes()[0].grid())?;
        let mut scene = Scene::of_run(name, settings, line, test_points.into());
        scene.input += &cut_argument(&cut);
        scene.plane = Some((plane, cut));
        return Ok(scene);
    }
    let line = Field::from_vec(&names[chosen].0, [Axis::new("x", layout.x.clone())], values);
    let line = line.map_err(AnalysisError::from)?;
    let (low, high) = range_of(line.as_slice());
    if high.max(-low) > 1e100 {
        return Err(ExplorerError::Parameter("the values must be below 1e100".into()));
    }
    let test_points = case.test_points(line.name(), None, 0.0, &layout.x)?;
    let scene = Scene::of_run(name, settings, line, test_points.into());
    Ok(Scene {
        differentiates: !functions.is_empty(),
        shock_distance: case.shock_distance(),
        ..scene
    })
}
