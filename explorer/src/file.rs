//! A file's fields, read in full before the first view.

use std::sync::Arc;

use ringless_analysis::plots::spread;
use ringless_analysis::{AnalysisError, TestPoints};
use ringless_basis::{Field, NamedCut, rounded};
use ringless_cases::words::quoted;
use ringless_input::Data;

use crate::ExplorerError;
use crate::form::{Form, number_text};
use crate::plane::{Plane, cut_argument};
use crate::scene::Scene;

/// More points than these take seconds for each view.
const MOST_POINTS: usize = 16_385;
/// A file with more snapshots has some left out.
const MOST_FRAMES: usize = 201;
const MOST_FIELDS: usize = 12;
/// A plane is shown whole if it has at most so many points, and so many at all its times.
const MOST_PLANE_POINTS: usize = 1 << 20;
const MOST_VALUES: usize = 1 << 24;

pub(crate) struct FileField {
    /// What the list of fields calls it.
    name: String,
    /// The arguments with which `ringless reconstruct` reads these lines.
    arguments: String,
    /// The time of each line, if the file has times.
    times: Vec<f64>,
    origin: Option<String>,
    /// What the reader had to assume.
    warnings: Vec<String>,
    /// At least one.
    lines: Vec<Field>,
    /// If they are cut from planes that are shown: those, and the cut.
    planes: Option<(Vec<Arc<Plane>>, NamedCut)>,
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

pub(crate) fn scene(fields: &[FileField], form: &mut Form) -> Result<Scene, ExplorerError> {
    let names: Vec<_> = fields.iter().map(|field| (&field.name[..], &field.name[..])).collect();
    fields[form.field(&names)?].scene(form)
}

impl FileField {
    fn read(
        data: &Data,
        mut cuts: Vec<NamedCut>,
        mut words: Vec<String>,
    ) -> Result<Self, ExplorerError> {
        let axes = data.axes_after(&cuts).map_err(AnalysisError::from)?;
        let frames = spread(0..=data.frame_at(None).map_err(AnalysisError::from)?, MOST_FRAMES);
        let points: usize = axes.iter().rev().take(2).map(|axis| axis.grid().points()).product();
        let is_shown =
            axes.len() > 1 && points <= MOST_PLANE_POINTS && points * frames.len() <= MOST_VALUES;
        for (number, y) in axes[..axes.len() - 1].iter().enumerate() {
            let middle = y.grid().interval().point(0.0);
            if !is_shown || number + 2 < axes.len() {
                words.extend(["--cut".into(), format!("{}={middle}", y.name())]);
            }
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
        let planes = cuts.split_last().filter(|_| is_shown).map(|(cut, others)| {
            let last = Arc::default();
            let planes =
                frames.iter().map(|&frame| Ok(Plane::new(data.field(frame, others)?, &last)));
            Ok::<_, AnalysisError>((planes.collect::<Result<_, AnalysisError>>()?, cut.clone()))
        });
        Ok(Self {
            planes: planes.transpose()?,
            name: data.variable().path().into(),
            arguments: words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "),
            origin: data.variable().origin().map(Into::into),
            warnings: data
                .assumptions()
                .iter()
                .map(|guess| format!("Reading the file: {guess}."))
                .collect(),
            times: frames.iter().filter_map(|&frame| data.time(frame)).collect(),
            lines: frames.iter().map(line).collect::<Result<_, _>>()?,
        })
    }

    fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        let last = self.times.last().copied().unwrap_or(0.0);
        let frame = form.slider("time", "Time", &self.times, last)?;
        let when = |&t: &f64| format!(" --time {}", number_text(t));
        let mut input = self.arguments.clone() + &self.times.get(frame).map_or(String::new(), when);
        let (mut line, mut plane) = (self.lines[frame].clone(), None);
        if let Some((planes, usual)) = &self.planes {
            let (field, cut) = (&planes[frame].field, planes[frame].read_cut(form, usual)?);
            if cut != *usual {
                let name =
                    format!("{} at {} = {}", field.name(), cut.axis, rounded(cut.position, 4));
                line = field.cut(&cut).map_err(AnalysisError::from)?.renamed(name);
            }
            input += &cut_argument(&cut);
            plane = Some((Arc::clone(&planes[frame]), cut));
        }
        let points = TestPoints::new(line.axes()[0].grid(), None);
        let (origin, warnings) = (self.origin.clone(), self.warnings.clone());
        Ok(Scene { origin, warnings, plane, ..Scene::new(line, points.into(), input) })
    }
}
