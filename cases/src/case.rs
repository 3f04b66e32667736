//! A case: a file's keys over its solver's defaults, with the user's settings on top.

use std::path::Path;
use std::sync::Arc;

use ringless_basis::layout::Extent;
use ringless_reconstruct::Options;
use ringless_solvers::{Ranks, StepSize};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::{Table, Value};

use crate::description::plan::Plan;
use crate::description::precedence::Layers;
use crate::description::{Description, text};
use crate::problems::solver::Context;
use crate::{BuiltIn, InitialData, Problem, RunError, built_ins, problems};

/// The first line of every resolved case file, by which a run's folder is known.
pub(crate) const MARK: &str = "# Resolved by Ringless.";

/// A problem, and the reconstructions to make of it. Every value has been checked.
///
/// For serde it is the map of its keys, so JSON makes a case as TOML does.
#[derive(Clone)]
pub struct Case {
    name: String,
    title: String,
    description: Description,
    problem: Arc<dyn Problem>,
    pub(crate) plan: Plan,
    pub(crate) context: Context,
}

/// The keys that every case has.
#[derive(Deserialize)]
struct Heading {
    name: String,
    title: Option<String>,
}

impl Case {
    /// Opens a built-in case by name, or a TOML file by path, and applies `KEY=VALUE` settings.
    pub fn open(source: &str, settings: &[impl AsRef<str>]) -> Result<Self, RunError> {
        Self::open_with(source, settings, &[])
    }

    /// The same, with functions in place of the formulas of some initial data.
    pub fn open_with(
        source: &str,
        settings: &[impl AsRef<str>],
        given: &[InitialData],
    ) -> Result<Self, RunError> {
        let ((name, file), settings) =
            (Self::read(source)?, with_given(table_of(settings)?, given)?);
        Self::resolve(&name, file, settings, Context::new(given, &Ranks::default()))
    }

    /// Opens a case on the first of some ranks, which will share its run. The others
    /// call `ranks::follow`. Only some solvers [can be split](Self::can_be_split).
    pub fn open_on(
        source: &str,
        settings: &[impl AsRef<str>],
        ranks: &Ranks,
    ) -> Result<Self, RunError> {
        let (name, file) = Self::read(source)?;
        Self::resolve(&name, file, table_of(settings)?, Context::new(&[], ranks))
    }

    /// The same on the other ranks, from the first one's text.
    pub(crate) fn parse_on(toml: &str, ranks: &Ranks) -> Result<Self, RunError> {
        Self::resolve(
            "case",
            text::parse(toml, Path::new("the case"))?,
            Table::new(),
            Context::new(&[], ranks),
        )
    }

    /// Its name and its keys.
    fn read(source: &str) -> Result<(String, Table), RunError> {
        let built_in = BuiltIn::named(source).map(|case| (case.name.into(), case.table()));
        #[cfg(feature = "files")]
        if let (Err(_), path) = (&built_in, Path::new(source))
            && (path.extension().is_some() || path.components().count() > 1 || path.is_file())
        {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            return Ok((name.into(), text::read(path)?));
        }
        built_in
    }

    /// The same from the text of a case file, such as a snapshot file holds.
    pub fn parse_with(
        toml: &str,
        settings: &[impl AsRef<str>],
        given: &[InitialData],
    ) -> Result<Self, RunError> {
        let file = text::parse(toml, Path::new("the case"))?;
        let settings = with_given(table_of(settings)?, given)?;
        Self::resolve("case", file, settings, Context::new(given, &Ranks::default()))
    }

    /// The case of a problem of your own, reconstructed by `auto`.
    pub fn new(name: &str, title: &str, problem: impl Problem + 'static) -> Result<Self, RunError> {
        let keys = [("name".into(), name.into()), ("title".into(), title.into())];
        Self::of_problem(Arc::new(problem), Table::from_iter(keys))
    }

    /// The same case with further settings. For a problem of your own they are those of the
    /// reconstruction, such as `method=filter`.
    pub fn with(&self, settings: &[impl AsRef<str>]) -> Result<Self, RunError> {
        let (keys, settings) = (self.keys(), table_of(settings)?);
        if self.has_solver() {
            return Self::resolve(&self.name, keys, settings, self.context.clone());
        }
        let known: Vec<&str> = Plan::keys().chain(["name", "title"]).collect();
        Description::from(settings.clone()).refuse_unknown(&known)?;
        let mut layers = Layers(vec![keys, settings]);
        layers.keep_one_filter();
        Self::of_problem(Arc::clone(&self.problem), layers.merged().table)
    }

    /// If the solver has chosen its points, the same case on those of a stored run.
    #[cfg(feature = "files")]
    pub(crate) fn on_points_of(self, stored: &str) -> Result<Self, RunError> {
        let points =
            toml::from_str::<Table>(stored).ok().and_then(|mut keys| keys.remove("points"));
        match points.filter(|_| self.description.has_chosen_points) {
            Some(points) => self.with(&[format!("points={points}")]),
            None => Ok(self),
        }
    }

    /// The same keys, with the problem that further settings give.
    #[cfg(feature = "files")]
    pub(crate) fn solved_as(self, settings: &[&str]) -> Result<Self, RunError> {
        Ok(Self { problem: self.with(settings)?.problem, ..self })
    }

    fn resolve(
        name: &str,
        mut file: Table,
        settings: Table,
        context: Context,
    ) -> Result<Self, RunError> {
        let name = file.remove("name").unwrap_or(name.into());
        let mut layers = Layers(vec![Table::from_iter([("name".into(), name)]), file, settings]);
        let (solver, ranks) = (problems::solver(&layers.merged())?, context.ranks.count());
        if ranks > 1 && !problems::SPLIT.contains(&solver.name) {
            return Err(RunError::CannotBeSplit { solver: solver.name, ranks });
        }
        let own = solver.keys.iter().flat_map(|keys| keys()).copied();
        let options = Plan::keys().filter(|_| solver.reconstructs);
        let known: Vec<&str> = own.chain(options).chain(["name", "title", "solver"]).collect();
        layers.merged().refuse_unknown(&known)?;

        let template = built_ins().iter().find(|case| case.text_of("solver") == solver.name);
        layers.0[0].extend(template.expect("each solver has a built-in case").table());
        layers.0[0].remove("compare");
        let mut keys = layers.resolved(solver.name)?;
        let problem = (solver.build)(&keys, &context).map_err(|error| keys.with_value(error))?;
        if !keys.has("points") {
            let counts = problem
                .layout()
                .shape(Extent::Whole)
                .into_iter()
                .rev()
                .map(|count| Value::from(count as i64));
            let mut counts: Vec<Value> = counts.collect();
            keys.table.insert(
                "points".into(),
                if counts.len() > 1 { counts.into() } else { counts.remove(0) },
            );
            keys.has_chosen_points = true;
        }
        Self::build(problem.into(), keys, context, solver.reconstructs)
    }

    /// The problem describes itself among the keys, so that a stored run can be told from another.
    pub(crate) fn of_problem(problem: Arc<dyn Problem>, mut keys: Table) -> Result<Self, RunError> {
        let (layout, schedule) = (problem.layout(), problem.schedule());
        if layout.fields.is_empty() {
            return Err(RunError::Refused("a problem's layout needs a field".into()));
        }
        let grids = [&layout.x].into_iter().chain(&layout.y).map(ToString::to_string);
        let fields = layout.fields.iter().map(|field| field.name.as_str());
        keys.retain(|key, _| !["dt", "cfl"].contains(&key));
        let described: [(&str, Value); 6] = [
            ("equations", problem.equations().into()),
            ("fields", fields.collect::<Vec<_>>().into()),
            ("grids", grids.collect::<Vec<_>>().into()),
            ("t_start", schedule.start().into()),
            ("snapshots", schedule.snapshots().to_vec().into()),
            match schedule.step() {
                StepSize::Fixed(dt) => ("dt", dt.into()),
                StepSize::Cfl(cfl) => ("cfl", cfl.into()),
                other => ("step", format!("{other:?}").into()),
            },
        ];
        keys.extend(described.map(|(key, value)| (key.into(), value)));
        Self::build(problem, keys.into(), Context::default(), true)
    }

    fn build(
        problem: Arc<dyn Problem>,
        description: Description,
        context: Context,
        reconstructs: bool,
    ) -> Result<Self, RunError> {
        let (layout, mut lines) = (problem.layout(), Vec::new());
        for (_, cut) in problem.cuts() {
            lines.push(cut.grid(&layout.x, layout.y.as_ref().unwrap_or(&layout.x))?);
        }
        let shortest = lines.into_iter().min_by_key(|grid| grid.points()).unwrap_or(&layout.x);
        let Heading { name, title } = description.read()?;
        let title = title.unwrap_or_else(|| problem.equations().swap_remove(0));
        let plan = if reconstructs { Plan::read(&description, shortest)? } else { Plan::default() };
        Ok(Self { name, title, description, problem, plan, context })
    }

    /// The name, which names the run's folder by default.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the case solves, in a line.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its equation and data.
    pub fn problem(&self) -> &dyn Problem {
        &*self.problem
    }

    /// Whether its solver is one that several ranks can share.
    pub fn can_be_split(&self) -> bool {
        self.text("solver").is_some_and(|name| problems::SPLIT.contains(&name.as_str()))
    }

    /// The same of a case that is not opened yet, whose grid may be too large for one machine.
    pub fn names_split_solver(
        source: &str,
        settings: &[impl AsRef<str>],
    ) -> Result<bool, RunError> {
        let keys = Layers(vec![Self::read(source)?.1, table_of(settings)?]).merged();
        Ok(problems::SPLIT.contains(&problems::solver(&keys)?.name))
    }

    /// Those of its main reconstruction.
    pub fn options(&self) -> &Options {
        &self.plan.main
    }

    /// The value of a key as it was written, if that is one word, number or formula.
    pub fn text(&self, key: &str) -> Option<String> {
        self.get(key)
    }

    /// Where "away from a shock" begins, if the case says.
    pub fn shock_distance(&self) -> Option<f64> {
        self.get("shock_distance")
    }

    fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        self.description.get(key).ok()?
    }

    /// The case with every key written out. Running this file repeats the run, unless the problem
    /// or its initial data are your own.
    pub fn to_toml(&self) -> String {
        let note = match self.has_solver() {
            true if !self.context.given.is_empty() => {
                "Its initial data are from the program that made it."
            }
            true => "Running this file repeats the run.",
            false => "Its solver is in the program that made it.",
        };
        format!("{MARK} {note}\n{}", self.description.table)
    }

    pub(crate) fn keys(&self) -> Table {
        self.description.table.clone()
    }

    /// Whether its keys make its problem.
    pub(crate) fn has_solver(&self) -> bool {
        self.description.table.contains_key("solver")
    }

    /// A key that changes the solution, and that an earlier run's case file sets otherwise.
    pub fn conflict_with(&self, earlier: &str) -> Option<String> {
        self.conflict_but_for(earlier, &[])
    }

    pub(crate) fn conflict_but_for(&self, earlier: &str, changed: &[&str]) -> Option<String> {
        let earlier: Table = toml::from_str(earlier).unwrap_or_default();
        let others = [
            "name",
            "title",
            "t_end",
            "snapshots",
            "shock_distance",
            "reference_cells",
            "baseline",
            "step_tolerance",
            "space_tolerance",
        ];
        // A derivative's `order` is no option of a reconstruction: it is in the snapshots.
        let options = Plan::keys().filter(|_| self.problem.differentiated().is_empty());
        let harmless: Vec<&str> = options.chain(others).collect();
        let harmless = [&harmless, changed].concat();
        let shown = |value: Option<&Value>| value.map_or("unset".into(), Value::to_string);
        let mut keys = self.description.table.keys().chain(earlier.keys());
        let key = keys.find(|&key| {
            !harmless.contains(&key.as_str())
                && !text::same(self.description.table.get(key), earlier.get(key))
        })?;
        let (then, now) = (shown(earlier.get(key)), shown(self.description.table.get(key)));
        Some(format!("`{key}` was {then} and is now {now}"))
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.description.table.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let keys = text::with_plain_keys(Table::deserialize(from)?);
        let case =
            keys.and_then(|keys| Self::resolve("case", keys, Table::new(), Context::default()));
        case.map_err(serde::de::Error::custom)
    }
}

fn table_of(settings: &[impl AsRef<str>]) -> Result<Table, RunError> {
    settings.iter().map(|setting| text::setting(setting.as_ref())).collect()
}

fn with_given(mut settings: Table, given: &[InitialData]) -> Result<Table, RunError> {
    for InitialData { key, text, .. } in given {
        if !key.starts_with("initial") {
            return Err(RunError::Refused(format!(
                "only initial data may be a function, not `{key}`"
            )));
        }
        let mut value = Value::from(text.as_str());
        if let Some(list) = key.strip_suffix("[]") {
            let earlier = settings.get(list).and_then(Value::as_array).into_iter().flatten();
            value = Value::Array(earlier.cloned().chain([value]).collect());
        }
        settings.insert(key.trim_end_matches("[]").into(), value);
    }
    Ok(settings)
}
