//! What `ringless explore` shows. An address's parameters name a view; this module bounds them,
//! computes the view, and describes it as JSON for the page. It opens no file and no socket.

mod derivative;
mod fit;
mod form;
mod map;
mod reel;
mod source;
mod view;

use ringless_output::rounded;
use serde_json::{Value, json};

use crate::{BuiltIn, Case, CaseError, built_in, built_ins};
use form::Form;
pub use source::{FileData, MOST_FILE_POINTS};
use source::{SAMPLER, Scene, Source};

/// What the page opens with.
pub enum Opening<'a> {
    /// A built-in case or a case file, with settings.
    Case(&'a str, &'a [String]),
    /// The name of a file, and at least one of its fields.
    File(String, Vec<FileData>),
}

/// The data that a page may choose from, and the runs that it has made so far.
pub struct Explorer {
    /// Each with its name in the address, and its label.
    sources: Vec<(String, String, Source)>,
    first: usize,
}

impl Explorer {
    /// The opening's data, every built-in case, and a function to type.
    pub fn new(opening: Opening) -> Result<Self, CaseError> {
        let case = |name: &str, settings: &[String]| {
            Source::of_case(name, settings, Case::load(name, settings)?)
        };
        let listed = |built_in: &BuiltIn| match built_in.name {
            SAMPLER => Ok((
                SAMPLER.into(),
                "a function to type".into(),
                Source::Function(built_in.text_of("initial")),
            )),
            name => Ok((name.into(), name.into(), case(name, &[])?)),
        };
        let mut sources: Vec<_> =
            built_ins().iter().map(listed).collect::<Result<_, CaseError>>()?;
        let own = match opening {
            Opening::Case(name, []) if built_in(name).is_ok() => {
                let first = built_ins().iter().position(|&case| Ok(case) == built_in(name));
                return Ok(Self { sources, first: first.unwrap_or(0) });
            }
            Opening::Case(name, settings) => {
                ("case".into(), format!("{name}, as given"), case(name, settings)?)
            }
            Opening::File(name, fields) => ("file".into(), name, Source::File(fields)),
        };
        sources.insert(0, own);
        Ok(Self { sources, first: 0 })
    }

    /// The controls, and the figures and numbers that they lead to; or the controls and an `error`.
    pub fn view(&self, query: &[(String, String)]) -> Value {
        let mut form = Form::new(query);
        let view = self.scene(&mut form).and_then(|scene| view::describe(&scene, &mut form));
        let mut view = view.unwrap_or_else(|error| json!({"error": error.to_string()}));
        view["controls"] = form.controls.into();
        view
    }

    /// The map of the Padé degrees for the same parameters, or an `error`.
    pub fn map(&self, query: &[(String, String)]) -> Value {
        let mut form = Form::new(query);
        let map = self.scene(&mut form).and_then(|scene| map::describe(&scene, &mut form));
        map.unwrap_or_else(|error| json!({"error": error.to_string()}))
    }

    fn scene(&self, form: &mut Form) -> Result<Scene, CaseError> {
        let choices: Vec<(&str, &str)> =
            self.sources.iter().map(|(name, label, _)| (&name[..], &label[..])).collect();
        self.sources[form.choice("source", "Data", &choices, self.first)?].2.scene(form)
    }
}

/// A time as addresses and commands have it.
fn time_text(t: f64) -> String {
    rounded(t, 9)
}
