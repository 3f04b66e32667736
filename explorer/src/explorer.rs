use ringless_basis::NamedCut;
use ringless_cases::{BuiltIn, Case, built_ins};
use ringless_input::Data;
use serde::Serialize;

use crate::choice::{Choice, SAMPLER};
use crate::form::{Control, Form};
use crate::scene::Scene;
use crate::{ExplorerError, derivative, file, map, reconstruction};

/// The data that a page may choose from, and the runs that it has made so far.
/// It opens no file once it is made.
pub struct Explorer {
    /// Each with its name in the address, and its label.
    choices: Vec<(String, String, Choice)>,
    first: usize,
}

/// What the page gets.
#[derive(Serialize)]
struct Answer<T> {
    #[serde(flatten)]
    content: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    controls: Vec<Control>,
}

impl Explorer {
    /// Opens with a built-in case or a case file, with `KEY=VALUE` settings. The other built-in
    /// cases, and a function to type, are always offered too.
    pub fn of_case(name: &str, settings: &[String]) -> Result<Self, ExplorerError> {
        let named = BuiltIn::named(name).ok().filter(|_| settings.is_empty());
        match built_ins().iter().position(|&case| Some(case) == named) {
            Some(first) => Self::new(None, first),
            None => {
                let choice = Choice::of_case(name, settings)?;
                Self::new(Some(("case".into(), format!("{name}, as given"), choice)), 0)
            }
        }
    }

    /// Opens with a field of a file; and offers some of the file's other fields, if asked to.
    /// A plane or a volume is shown along cuts, by default through its middle. `arguments` are those with which
    /// the `ringless` command reads the same, for the command that the page shows.
    pub fn of_file(
        data: &Data,
        with_other_fields: bool,
        cuts: &[NamedCut],
        arguments: &[String],
    ) -> Result<Self, ExplorerError> {
        let fields = file::read(data, with_other_fields, cuts, arguments)?;
        let path = data.source().path();
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        Self::new(Some(("file".into(), name.into(), Choice::File(fields))), 0)
    }

    fn new(own: Option<(String, String, Choice)>, first: usize) -> Result<Self, ExplorerError> {
        let listed = |built_in: &BuiltIn| match built_in.name {
            SAMPLER => {
                let example = Case::open(SAMPLER, &[""; 0])?.text("initial").unwrap_or_default();
                Ok((SAMPLER.into(), "a function to type".into(), Choice::Function(example)))
            }
            name => Ok((name.into(), name.into(), Choice::BuiltIn(name, Default::default()))),
        };
        let choices = own.map(Ok).into_iter().chain(built_ins().iter().map(listed));
        Ok(Self { choices: choices.collect::<Result<_, ExplorerError>>()?, first })
    }

    /// Offers a file that was dropped on the page, in place of any earlier one.
    #[cfg(target_family = "wasm")]
    pub(crate) fn take(&mut self, name: &str, bytes: &[u8]) {
        let file = Choice::Dropped(crate::dropped::Dropped::new(name, bytes));
        self.choices.retain(|choice| choice.0 != "file");
        self.choices.push(("file".into(), name.into(), file));
    }

    /// The answer to a request of the page, if it has such a route: `/view` for the controls, figures
    /// and numbers, or `/map` for the map of the Padé degrees.
    pub(crate) fn route(&self, path: &str, query: &str) -> Option<Result<String, String>> {
        let query: Vec<_> = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
        let view = |scene: &Scene, form: &mut Form| {
            let view = match scene.differentiates {
                true => derivative::view(scene, form)?,
                false => reconstruction::view(scene, form)?,
            };
            Ok(view.drawn(scene, form))
        };
        match path {
            "/view" => Some(self.answer(&query, view)),
            "/map" => Some(self.answer(&query, map::describe)),
            _ => None,
        }
    }

    /// JSON either way: with the content, or with an `error`.
    fn answer<T: Serialize>(
        &self,
        query: &[(String, String)],
        content: fn(&Scene, &mut Form) -> Result<T, ExplorerError>,
    ) -> Result<String, String> {
        let mut form = Form::new(query);
        let content = self.scene(&mut form).and_then(|scene| content(&scene, &mut form));
        let error = content.as_ref().err().map(ToString::to_string);
        let answer = Answer { content: content.ok(), error, controls: form.controls };
        let json = serde_json::to_string(&answer).unwrap_or_default();
        if answer.error.is_none() { Ok(json) } else { Err(json) }
    }

    fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        let names: Vec<(&str, &str)> =
            self.choices.iter().map(|(name, label, _)| (&name[..], &label[..])).collect();
        self.choices[form.choice("source", "Data", &names, self.first)?].2.scene(form)
    }
}
