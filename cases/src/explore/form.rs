//! The parameters of an address. Reading one bounds it, and gives the page a control for it.

use serde_json::{Value, json};

use crate::CaseError;

const MOST_TEXT: usize = 400;

pub(super) struct Form<'a> {
    query: &'a [(String, String)],
    pub controls: Vec<Value>,
}

impl<'a> Form<'a> {
    pub fn new(query: &'a [(String, String)]) -> Self {
        Self { query, controls: Vec::new() }
    }

    pub fn given(&self, name: &str) -> Option<&'a str> {
        self.query.iter().rfind(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The position of one of some choices, each a value and its label.
    pub fn choice(
        &mut self,
        name: &str,
        label: &str,
        choices: &[(&str, &str)],
        default: usize,
    ) -> Result<usize, CaseError> {
        let found = self
            .given(name)
            .map_or(Some(default), |given| choices.iter().position(|choice| choice.0 == given));
        let value = choices[found.unwrap_or(default)].0;
        self.controls.push(json!({"kind": "choice", "name": name, "label": label, "choices": choices, "value": value}));
        found.ok_or_else(|| {
            let values: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            CaseError::Input(format!("`{name}` must be one of {}", values.join(", ")))
        })
    }

    /// One of some things that are called by their names.
    pub fn named<T: Copy>(
        &mut self,
        name: &str,
        label: &str,
        things: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, CaseError> {
        let choices: Vec<_> =
            things.iter().map(|&thing| (name_of(thing), name_of(thing))).collect();
        Ok(things[self.choice(name, label, &choices, 0)?])
    }

    pub fn switch(&mut self, name: &str, label: &str, default: bool) -> Result<bool, CaseError> {
        Ok(self.choice(name, label, &[("no", "no"), ("yes", "yes")], default.into())? == 1)
    }

    /// The position of the stop that is nearest to the given number. One stop needs no slider.
    pub fn slider(
        &mut self,
        name: &str,
        label: &str,
        stops: &[f64],
        default: f64,
    ) -> Result<usize, CaseError> {
        let wanted = self
            .given(name)
            .map_or(Some(default), |text| text.parse().ok().filter(|x: &f64| x.is_finite()));
        let (low, high) = ringless_basis::range_of(stops);
        let distance = |j: &usize| (stops[*j] - wanted.unwrap_or(default).min(high).max(low)).abs();
        let position =
            (0..stops.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        if stops.len() > 1 {
            let stops: Vec<String> = stops.iter().map(|&stop| super::time_text(stop)).collect();
            self.controls.push(json!({"kind": "slider", "name": name, "label": label, "value": stops[position], "stops": stops}));
        }
        wanted
            .map(|_| position)
            .ok_or_else(|| CaseError::Input(format!("`{name}` must be a number")))
    }

    /// A slider of whole numbers, of which there is at least one.
    pub fn count(
        &mut self,
        name: &str,
        label: &str,
        stops: impl IntoIterator<Item = usize>,
        default: usize,
    ) -> Result<usize, CaseError> {
        let stops: Vec<f64> = stops.into_iter().map(|stop| stop as f64).collect();
        Ok(stops[self.slider(name, label, &stops, default as f64)?] as usize)
    }

    pub fn text(&mut self, name: &str, label: &str, default: &str) -> Result<String, CaseError> {
        let text = self.given(name).unwrap_or(default);
        let value: String = text.chars().take(MOST_TEXT).collect();
        self.controls.push(json!({"kind": "text", "name": name, "label": label, "value": value}));
        match value.len() < text.len() {
            true => {
                Err(CaseError::Input(format!("`{name}` may have at most {MOST_TEXT} characters")))
            }
            false => Ok(value),
        }
    }

    /// A button that takes some parameters out of the address, so that they are chosen again.
    pub fn button(&mut self, name: &str, label: &str, clears: &[&str]) {
        self.controls
            .push(json!({"kind": "button", "name": name, "label": label, "clears": clears}));
    }
}
