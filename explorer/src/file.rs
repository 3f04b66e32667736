//! A file's fields, read in full before the server listens.

use ringless_analysis::plots::spread;
use ringless_analysis::{AnalysisError, TestPoints};
use ringless_basis::{Field, NamedCut, rounded};
use ringless_cases::words::quoted;
use ringless_input::Data;

use crate::ExplorerError;
use crate::form::{Form, number_text};
use crate::scene::Scene;

/// More points than these take seconds for each view.
const MOST_POINTS: usize = 16_385;
/// A file with more snapshots has some left out.
const MOST_FRAMES: usize = 201;
const MOST_FIELDS: usize = 12;

pub(crate) struct FileField {
    /// What the list of fields calls it.
    pub name: String,
    /// The arguments with which `ringless reconstruct` reads these lines.
    arguments: String,
    /// The time of each line, if the file has times.
    times: Vec<f64>,
    origin: Option<String>,
    /// At least one.
    lines: Vec<Field>,
}

pub(crate) fn read(
    first: &Data,
    with_others: bool,
    cuts: &[NamedCut],
    arguments: &[String],
) -> Result<Vec<FileField>, ExplorerError> {
    let (source, path) = (first.source(), first.variable().path());
    let field = |data: &Data| {
        let mut words = arguments.to_vec();
        if with_others && source.variables().len() > 1 {
            words.push(format!("--field={}", data.variable().path()));
        }
        FileField::read(data, cuts.into(), words)
    };
    // Those that cannot be read are left out; `ringless info` says why.
    let others = source.variables().iter().filter(|other| with_others && other.path() != path);
    let others = others.filter_map(|other| field(&source.select(other).ok()?).ok());
    Ok([field(first)?].into_iter().chain(others).take(MOST_FIELDS).collect())
}

impl FileField {
    fn read(
        data: &Data,
        mut cuts: Vec<NamedCut>,
        mut words: Vec<String>,
    ) -> Result<Self, ExplorerError> {
        let axes = data.axes_after(&cuts).map_err(AnalysisError::from)?;
        for y in &axes[..axes.len() - 1] {
            let middle = y.grid().interval().point(0.0);
            words.extend(["--cut".into(), format!("{}={middle}", y.name())]);
            cuts.push(NamedCut::new(y.name(), middle));
        }
        let at = |cut: &NamedCut| format!("{} = {}", cut.axis, rounded(cut.position, 4));
        let name = format!(
            "{}{}",
            data.variable().name(),
            if cuts.is_empty() {
                String::new()
            } else {
                format!(" at {}", cuts.iter().map(at).collect::<Vec<_>>().join(", "))
            }
        );
        let line = |&frame: &usize| {
            let line = data.field(frame, &cuts).map_err(AnalysisError::from)?;
            match line.as_slice().len() {
                ..=MOST_POINTS => Ok(line.renamed(&name)),
                points => Err(ExplorerError::TooManyPoints {
                    place: data.location(),
                    points,
                    most: MOST_POINTS,
                }),
            }
        };
        let frames = spread(0..=data.frame_at(None).map_err(AnalysisError::from)?, MOST_FRAMES);
        Ok(Self {
            name: data.variable().path().into(),
            arguments: words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "),
            origin: data.variable().origin().map(Into::into),
            times: frames.iter().filter_map(|&frame| data.time(frame)).collect(),
            lines: frames.iter().map(line).collect::<Result<_, _>>()?,
        })
    }

    pub fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        let last = self.times.last().copied().unwrap_or(0.0);
        let frame = form.slider("time", "Time", &self.times, last)?;
        let when = |&t: &f64| format!(" --time {}", number_text(t));
        let input = self.arguments.clone() + &self.times.get(frame).map_or(String::new(), when);
        let line = self.lines[frame].clone();
        let points = TestPoints::new(line.axes()[0].grid(), None);
        Ok(Scene { origin: self.origin.clone(), ..Scene::new(line, points.into(), input) })
    }
}
