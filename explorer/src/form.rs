//! The parameters of an address. Reading one bounds it, and gives the page a control for it.

use ringless_basis::rounded;
use serde::Serialize;

use crate::ExplorerError;

const MOST_TEXT: usize = 400;

#[derive(Serialize)]
pub(crate) struct Control {
    name: String,
    label: String,
    #[serde(flatten)]
    widget: Widget,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Widget {
    Choice { choices: Vec<[String; 2]>, value: String },
    Slider { stops: Vec<String>, value: String },
    Text { value: String },
    Button { clears: Vec<String> },
}

/// A number as addresses and commands have it.
pub(crate) fn number_text(number: f64) -> String {
    rounded(number, 9)
}

pub(crate) struct Form<'a> {
    query: Vec<(&'a str, &'a str)>,
    pub controls: Vec<Control>,
}

impl<'a> Form<'a> {
    pub fn new(query: &'a [(String, String)]) -> Self {
        let query = query.iter().map(|(name, value)| (&name[..], &value[..])).collect();
        Self { query, controls: Vec::new() }
    }

    pub fn given(&self, name: &str) -> Option<&'a str> {
        self.query.iter().rfind(|(key, _)| *key == name).map(|(_, value)| *value)
    }

    /// Takes some other spellings of a parameter's value as that value.
    pub fn accept(&mut self, name: &str, spellings: &[&str], value: &'a str) {
        let others =
            self.query.iter_mut().filter(|(key, own)| *key == name && spellings.contains(own));
        others.for_each(|(_, own)| *own = value);
    }

    /// The position of one of some choices, each a value and its label.
    pub fn choice(
        &mut self,
        name: &str,
        label: &str,
        choices: &[(&str, &str)],
        default: usize,
    ) -> Result<usize, ExplorerError> {
        let found = self
            .given(name)
            .map_or(Some(default), |given| choices.iter().position(|choice| choice.0 == given));
        let value = choices[found.unwrap_or(default)].0;
        let pairs = choices.iter().map(|&(value, label)| [value.into(), label.into()]).collect();
        self.add(name, label, Widget::Choice { choices: pairs, value: value.into() });
        found.ok_or_else(|| {
            let values: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            ExplorerError::Parameter(format!("`{name}` must be one of {}", values.join(", ")))
        })
    }

    /// One of some fields. A single one needs no control.
    pub fn field(&mut self, choices: &[(&str, &str)]) -> Result<usize, ExplorerError> {
        if choices.len() > 1 { self.choice("field", "Field", choices, 0) } else { Ok(0) }
    }

    /// One of some things that are called by their names.
    pub fn named<T: Copy>(
        &mut self,
        name: &str,
        label: &str,
        things: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, ExplorerError> {
        let choices: Vec<_> =
            things.iter().map(|&thing| (name_of(thing), name_of(thing))).collect();
        Ok(things[self.choice(name, label, &choices, 0)?])
    }

    pub fn switch(
        &mut self,
        name: &str,
        label: &str,
        default: bool,
    ) -> Result<bool, ExplorerError> {
        Ok(self.choice(name, label, &[("no", "no"), ("yes", "yes")], default.into())? == 1)
    }

    /// The position of the stop that is nearest to the given number. One stop needs no slider.
    pub fn slider(
        &mut self,
        name: &str,
        label: &str,
        stops: &[f64],
        default: f64,
    ) -> Result<usize, ExplorerError> {
        let wanted = self
            .given(name)
            .map_or(Some(default), |text| text.parse().ok().filter(|x: &f64| x.is_finite()));
        let (low, high) = ringless_basis::range_of(stops);
        let distance = |j: &usize| (stops[*j] - wanted.unwrap_or(default).min(high).max(low)).abs();
        let position =
            (0..stops.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        if stops.len() > 1 {
            let stops: Vec<String> = stops.iter().map(|&stop| number_text(stop)).collect();
            self.add(name, label, Widget::Slider { value: stops[position].clone(), stops });
        }
        wanted
            .map(|_| position)
            .ok_or_else(|| ExplorerError::Parameter(format!("`{name}` must be a number")))
    }

    /// A slider of whole numbers, of which there is at least one.
    pub fn count(
        &mut self,
        name: &str,
        label: &str,
        stops: impl IntoIterator<Item = usize>,
        default: usize,
    ) -> Result<usize, ExplorerError> {
        let stops: Vec<f64> = stops.into_iter().map(|stop| stop as f64).collect();
        Ok(stops[self.slider(name, label, &stops, default as f64)?] as usize)
    }

    pub fn text(
        &mut self,
        name: &str,
        label: &str,
        default: &str,
    ) -> Result<String, ExplorerError> {
        let text = self.given(name).unwrap_or(default);
        let value: String = text.chars().take(MOST_TEXT).collect();
        self.add(name, label, Widget::Text { value: value.clone() });
        match value.len() < text.len() {
            true => Err(ExplorerError::Parameter(format!(
                "`{name}` may have at most {MOST_TEXT} characters"
            ))),
            false => Ok(value),
        }
    }

    /// A button that takes some parameters out of the address, so that they are chosen again.
    pub fn button(&mut self, name: &str, label: &str, clears: &[&str]) {
        let clears = clears.iter().map(|&name| name.into()).collect();
        self.add(name, label, Widget::Button { clears });
    }

    fn add(&mut self, name: &str, label: &str, widget: Widget) {
        self.controls.push(Control { name: name.into(), label: label.into(), widget });
    }
}
