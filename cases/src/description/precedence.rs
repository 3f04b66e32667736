//! Which keys overrule which. Every such rule is here.
//!
//! A case has layers: its solver's defaults, its file, and the user's settings. A later layer
//! overrules an earlier one key by key, and also removes what it makes obsolete.

use std::cmp::Ordering;

use ringless_formula::Formula;
use ringless_solvers::Scheme;
use toml::{Table, Value};

use super::plan::FILTER_SHAPE;
use super::table::Description;
use super::text::same;
use super::values::{OneOrList, SchemeName};
use crate::{RunError, built_ins};

pub(crate) struct Layers(pub Vec<Table>);

impl Layers {
    /// The latest value of each key, with nothing removed.
    pub fn merged(&self) -> Description {
        self.0.clone().into_iter().flatten().collect::<Table>().into()
    }

    /// For a case whose first layer is the defaults of the named solver.
    pub fn resolved(mut self, solver: &str) -> Result<Description, RunError> {
        if self.get("equation").is_some() {
            self.drop_other_statement();
        }
        self.drop_outdated_title();
        self.keep_one_step()?;
        self.drop_late_snapshots()?;
        self.keep_one_filter();
        self.drop_settings_of_other_schemes();
        // Over the default data, an exact solution gives the initial ones.
        if solver == "scalar" && self.layer_of("initial") == Some(0) && self.get("exact").is_some()
        {
            self.remove("initial");
        }
        self.drop_other_system();
        self.drop_earlier_sides(solver);
        self.drop_outdated_solution();
        // One function replaces a list of them, or the reverse.
        let is_list = self.get("functions").is_some() && !self.is_later("initial", "functions");
        self.remove(if is_list { "initial" } else { "functions" });
        self.set("solver", solver.into());
        let has_old_cuts =
            !self.is_later("cuts", "interval") || !self.is_later("cuts", "interval_y");
        let has_old_conditions =
            ["left", "right", "ends"].iter().all(|key| self.is_later("initial", key));
        Ok(Description { has_old_cuts, has_old_conditions, ..self.merged() })
    }

    /// The rules of a typed equation.
    fn drop_other_statement(&mut self) {
        // A file that has its own equation states the whole problem; without a file, the settings do.
        if self.0[1].contains_key("equation") || self.0[1].is_empty() {
            self.0[0].retain(|key, _| ["name", "solver", "snapshots", "cfl"].contains(&key));
        }
        for layer in &mut self.0 {
            if let Some(ends) = layer.remove("boundary") {
                layer.entry("ends").or_insert(ends);
            }
        }
        self.merge_definitions();
        for side in ["left", "right", "bottom", "top"] {
            if self.is_later("ends", side) {
                self.remove(side);
            }
        }
        let is_line = !self.get("equation").is_some_and(|text| text.to_string().contains("_y"));
        if is_line && self.is_later("left", "ends") && self.is_later("right", "ends") {
            self.remove("ends");
        }
        let has_changed = |layers: &Self, key: &str, causes: &str| {
            causes.split(' ').any(|cause| layers.has_changed_since(cause, key))
        };
        if has_changed(self, "initial", "interval") && has_changed(self, "initial", "left right") {
            self.remove("initial");
        }
        if has_changed(
            self,
            "exact",
            "equation define interval interval_y left right bottom top ends initial near",
        ) {
            let (layer, exact) = (self.layer_of("exact").unwrap_or(0), self.get("exact").cloned());
            self.remove("exact");
            // It still gives the initial data.
            if self.get("t_end").is_some() && self.get("initial").is_none() {
                self.0[layer].extend(exact.map(|exact| ("initial".into(), exact)));
            }
        }
        // A definition that a new equation does not use might take the name of one of its fields.
        if has_changed(self, "define", "equation") && self.has_unused_definitions() {
            self.remove("define");
        }
        for key in ["guess", "near"] {
            if has_changed(self, key, "equation") {
                self.remove(key);
            }
        }
    }

    fn has_unused_definitions(&self) -> bool {
        let text = |key: &str| self.get(key).map(Value::to_string).unwrap_or_default();
        let (equation, definitions) =
            (text("equation"), self.merged().get::<OneOrList<String>>("define").ok().flatten());
        let is_used = |own: &String| {
            equation
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| own.split('=').next().map(str::trim) == Some(word))
        };
        definitions.is_some_and(|all| !all.items().iter().any(is_used))
    }

    /// A later definition replaces the earlier one of its name, and leaves the others.
    fn merge_definitions(&mut self) {
        let name = |item: &Value| Some(item.as_str()?.split_once('=')?.0.trim().to_owned());
        let mut all: Vec<Value> = Vec::new();
        for given in self.0.iter().filter_map(|layer| layer.get("define")) {
            let (earlier, mut place) = (all.clone(), 0);
            for item in given.as_array().map_or(std::slice::from_ref(given), Vec::as_slice) {
                let is_same = |old: &Value| name(old) == name(item) && earlier.contains(old);
                match all.iter().position(is_same) {
                    Some(old) => (all[old], place) = (item.clone(), place.max(old)),
                    None => all.insert(place, item.clone()),
                }
                place += 1;
            }
        }
        if self.0.iter().filter(|layer| layer.contains_key("define")).count() > 1 {
            self.set("define", all.into());
        }
    }

    /// A built-in case's title names its equation and its data.
    fn drop_outdated_title(&mut self) {
        let line =
            format!("title = {}", self.get("title").map(Value::to_string).unwrap_or_default());
        let causes = "equation flux flux_y fluxes fluxes_y source sources velocity_x velocity_y initial functions";
        if causes.split(' ').any(|cause| self.has_changed_since(cause, "title"))
            && built_ins().iter().any(|case| case.toml.contains(&line))
        {
            self.remove("title");
        }
    }

    /// Whether a key has another value now than in the last layer that has some other key.
    fn has_changed_since(&self, key: &str, other: &str) -> bool {
        let then = |layer: usize| self.0[..=layer].iter().rev().find_map(|layer| layer.get(key));
        self.layer_of(other).is_some_and(|layer| !same(self.get(key), then(layer)))
    }

    /// `dt` replaces `cfl`, and the reverse.
    fn keep_one_step(&mut self) -> Result<(), RunError> {
        if self.get("dt").is_some() && self.layer_of("dt") == self.layer_of("cfl") {
            return Err(self.merged().refuse("dt", "give either `dt` or `cfl`, not both"));
        }
        self.remove(if self.is_later("dt", "cfl") { "cfl" } else { "dt" });
        Ok(())
    }

    /// A new `t_end` removes the listed times after it.
    fn drop_late_snapshots(&mut self) -> Result<(), RunError> {
        let all = self.merged();
        if let Some(Value::Array(items)) = self.get("snapshots")
            && self.is_later("t_end", "snapshots")
            && let (Some(times), Some(end)) =
                (all.get::<OneOrList<f64>>("snapshots")?, all.get("t_end")?)
        {
            let kept = items.iter().zip(times.items()).filter(|&(_, &time)| time <= end);
            self.set("snapshots", Value::Array(kept.map(|(item, _)| item.clone()).collect()));
        }
        Ok(())
    }

    /// Of the two spellings of the option `filter`, the later stays.
    pub fn keep_one_filter(&mut self) {
        match self.layer_of(FILTER_SHAPE).cmp(&self.layer_of("filter")) {
            Ordering::Less => self.remove(FILTER_SHAPE),
            Ordering::Greater => self.remove("filter"),
            Ordering::Equal => {}
        }
    }

    /// A new `scheme` removes the settings that it cannot use, and new `elements` choose theirs.
    fn drop_settings_of_other_schemes(&mut self) {
        if let Ok(Some(SchemeName(Some(scheme)))) = self.merged().get("scheme") {
            for (key, suits) in [
                ("filter_order", !matches!(scheme, Scheme::Fd4 | Scheme::Weno5)),
                ("elements", scheme == Scheme::Legendre),
                ("dealias", scheme == Scheme::Fourier),
                ("boundary_order", scheme == Scheme::Fd4),
            ] {
                if !suits && self.is_later("scheme", key) {
                    self.remove(key);
                }
            }
        }
        if self.is_later("elements", "scheme") {
            self.set("scheme", Scheme::Legendre.name().into());
        }
    }

    /// New `fields` remove the formulas of the earlier ones. New fluxes remove the earlier speed.
    fn drop_other_system(&mut self) {
        let formulas = "define fluxes fluxes_y fluxes_z sources speed speed_y speed_z positive odd odd_y odd_z initial inflow left right";
        for key in formulas.split(' ') {
            if self.is_later("fields", key) {
                self.remove(key);
            }
        }
        for [fluxes, speed] in
            [["fluxes", "speed"], ["fluxes_y", "speed_y"], ["fluxes_z", "speed_z"]]
        {
            if self.is_later(fluxes, speed) || self.is_later("define", speed) {
                self.remove(speed);
            }
        }
    }

    /// On a plane, `boundary` replaces the earlier conditions of single sides.
    fn drop_earlier_sides(&mut self, solver: &str) {
        for side in ["left", "right", "bottom", "top", "back", "front"] {
            if solver.ends_with("-plane") && self.is_later("boundary", side) {
                self.remove(side);
            }
        }
    }

    /// `exact` holds only for the data and the equation that it was written beside; and for any
    /// viscosity, if it is a formula in ν.
    fn drop_outdated_solution(&mut self) {
        let Some(layer) = self.layer_of("exact") else { return };
        let now = self.merged();
        let formula = |text: String| Formula::parse(&text, &["nu", "x", "y", "t"]).ok();
        let exact = now.get("exact").ok().flatten().and_then(formula);
        let follows_viscosity = exact.is_some_and(|exact| exact.compiled().depends_on(0));
        let causes = "initial left right flux flux_y velocity_x velocity_y dispersion source fluxes fluxes_y sources define";
        let mut causes = causes.split(' ').chain((!follows_viscosity).then_some("viscosity"));
        if causes.any(|key| self.has_changed_since(key, "exact")) {
            self.remove("exact");
            if !now.has("initial") {
                // It still gives the initial data.
                self.0[layer].insert("initial".into(), now.table["exact"].clone());
            }
        }
    }

    fn get(&self, key: &str) -> Option<&Value> {
        self.0.iter().rev().find_map(|layer| layer.get(key))
    }

    /// The last layer that has the key. `None`, for no layer, orders below them all.
    fn layer_of(&self, key: &str) -> Option<usize> {
        self.0.iter().rposition(|layer| layer.contains_key(key))
    }

    fn is_later(&self, key: &str, other: &str) -> bool {
        self.layer_of(key) > self.layer_of(other)
    }

    /// Changes the value of a key that is there.
    fn set(&mut self, key: &str, value: Value) {
        if let Some(layer) = self.layer_of(key) {
            self.0[layer].insert(key.into(), value);
        }
    }

    fn remove(&mut self, key: &str) {
        self.0.iter_mut().for_each(|layer| layer.retain(|name, _| name != key));
    }
}
