//! A file that was dropped on the page. Controls stand in for the flags that say how to read it.

use std::sync::{Arc, Mutex, PoisonError};

use ringless_analysis::AnalysisError;
use ringless_basis::GridKind;
use ringless_cases::words;
use ringless_input::{Fault, Hints, InputError, Source};

use crate::ExplorerError;
use crate::file::{self, FileField};
use crate::form::Form;
use crate::scene::Scene;

pub(crate) struct Dropped {
    name: String,
    bytes: Arc<[u8]>,
    /// The arguments with which it was last read, and its fields.
    last: Mutex<(Vec<String>, Vec<FileField>)>,
}

impl Dropped {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        Self { name: name.into(), bytes: bytes.into(), last: Mutex::default() }
    }

    pub fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        let kinds: Vec<_> =
            [None].into_iter().chain(GridKind::ALL.iter().copied().map(Some)).collect();
        let grid =
            form.named("grid", "Grid", &kinds, |kind| kind.map_or("as stored", GridKind::name));
        let interval = form.text("interval", "Interval", "")?;
        let (mut hints, mut arguments) = (Hints::default(), vec![self.name.clone()]);
        hints.grid = grid?;
        arguments.extend(hints.grid.map(|kind| format!("--grid={}", kind.name())));
        if !interval.trim().is_empty() {
            hints.interval = Some(words::interval(&interval)?);
            arguments.push(format!("--interval={interval}"));
        }
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if last.0 != arguments {
            let source =
                Source::of_bytes(&self.name, self.bytes.clone(), &hints).map_err(advised)?;
            let fields = file::read(&source.data(None).map_err(advised)?, true, &[], &arguments)?;
            *last = (arguments, fields);
        }
        file::scene(&last.1, form)
    }
}

fn advised(error: InputError) -> ExplorerError {
    let mut fault = &*error.fault;
    while let Fault::InPart { fault: inner, .. } = fault {
        fault = inner;
    }
    let advice = match fault {
        Fault::NoCoordinates { .. } | Fault::OneColumn | Fault::SeemsMatrix => {
            "choose the grid that the values are on"
        }
        Fault::OtherGrid { .. } => "choose the grid `as stored`, and leave the interval empty",
        Fault::Damaged(_) | Fault::BadValue(_) => return AnalysisError::from(error).into(),
        _ => "the program `ringless explore` reads more formats, and has more options",
    };
    ExplorerError::Parameter(format!("{error}; {advice}"))
}
