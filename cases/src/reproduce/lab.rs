//! What an experiment works with: runs that are made once and kept, and a notebook for its verdicts.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use ringless_output::figure::Role;
use ringless_output::rounded;
use ringless_output::snapshots::SnapshotFile;

use super::subject::{Curve, Subject};
use crate::case::command_line;
use crate::run::folder::{HISTORY, SNAPSHOTS};
use crate::study::measures::Measure;
use crate::{Case, CaseError, Existing, Observer, Run};

/// What one entry has found.
#[derive(Default)]
pub(crate) struct Notebook {
    /// The paper's claim, what we find, and whether they agree.
    pub verdicts: Vec<(String, String, bool)>,
    /// Sentences that follow the entry's description.
    pub remarks: Vec<String>,
    /// The commands of the runs that it used.
    pub runs: Vec<String>,
    /// Its data, if they are not the figure's traces.
    pub columns: Vec<(String, Vec<f64>)>,
    /// `None` if `--quick` makes no difference to it.
    pub is_quick: Option<bool>,
}

pub(crate) struct Lab<'a> {
    pub notebook: Notebook,
    pub observer: &'a dyn Observer,
    /// Results that take long, and that two figures share.
    pub shared: HashMap<String, Vec<Vec<f64>>>,
    runs: PathBuf,
    quick: bool,
}

/// A finished run.
pub(crate) struct Solved {
    pub case: Case,
    pub snapshots: SnapshotFile,
    folder: PathBuf,
}

impl Solved {
    pub fn history(&self) -> Result<SnapshotFile, CaseError> {
        Ok(SnapshotFile::open(&self.folder.join(HISTORY))?)
    }

    /// The first field at a time, or at the last, with its truth.
    pub fn subject(
        &self,
        time: Option<f64>,
        observer: &dyn Observer,
    ) -> Result<Subject, CaseError> {
        let (file, frame) = (&self.snapshots, self.snapshots.frame_at(time)?);
        let truth = self.case.problem.truths(&[file.times()[frame]], observer)?.remove(0);
        let field = &file.layout().fields[0].name;
        Ok(Subject::new(file.samples(field, frame)?, truth.as_ref(), ["x", field]))
    }
}

impl<'a> Lab<'a> {
    pub(super) fn new(out: &Path, quick: bool, observer: &'a dyn Observer) -> Self {
        let (notebook, shared) = Default::default();
        Self { notebook, observer, shared, runs: out.join("runs"), quick }
    }

    /// Whether to take smaller grids. Asking marks the entry as one that depends on it.
    pub fn is_quick(&mut self) -> bool {
        *self.notebook.is_quick.insert(self.quick)
    }

    /// Runs a case into the folder `runs/NAME`, from wherever an earlier try stopped.
    pub fn solve(
        &mut self,
        name: &str,
        case: &str,
        settings: &[String],
    ) -> Result<Solved, CaseError> {
        let (folder, load) = (self.runs.join(name), || Case::load(case, settings));
        let (loaded, path) = (load()?, folder.join(SNAPSHOTS));
        let end = loaded.problem.schedule().end();
        let is_finished = SnapshotFile::open(&path).is_ok_and(|file| {
            let earlier = file.layout().case.as_deref().unwrap_or_default();
            file.times().last() >= Some(&end) && loaded.conflict_with(earlier).is_none()
        });
        if !is_finished {
            Run::begin(load()?, Some(&folder), Existing::Resume)?.solve(self.observer)?;
        }
        let command = command_line("solve", case, settings);
        if end > 0.0 && !self.notebook.runs.contains(&command) {
            self.notebook.runs.push(command);
        }
        Ok(Solved { case: loaded, snapshots: SnapshotFile::open(&path)?, folder })
    }

    /// The last snapshot of a run, with its truth.
    pub fn subject(
        &mut self,
        name: &str,
        case: &str,
        settings: &[String],
    ) -> Result<Subject, CaseError> {
        self.solve(name, case, settings)?.subject(None, self.observer)
    }

    pub fn remark(&mut self, remark: impl Into<String>) {
        self.notebook.remarks.push(remark.into());
    }

    pub fn verdict(&mut self, claim: impl Into<String>, ours: impl Into<String>, agrees: bool) {
        self.notebook.verdicts.push((claim.into(), ours.into(), agrees));
    }

    /// A printed number agrees if ours rounds to the same digits.
    pub fn digits(&mut self, what: &str, printed: &str, ours: f64) {
        let (mantissa, _) = printed.split_once('e').unwrap_or((printed, ""));
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let ours = match printed.contains('e') {
            true => format!("{ours:.decimals$e}"),
            false => format!("{ours:.decimals$}"),
        };
        self.verdict(format!("{what} is {printed}."), &ours, ours == printed);
    }

    /// The claim holds if the second value is under a share of the first.
    pub fn lower(
        &mut self,
        claim: &str,
        what: &str,
        [before, after]: [(&str, f64); 2],
        share: f64,
    ) {
        let needed = match share {
            1.0 => "lower".into(),
            _ => format!("under {share} of the first"),
        };
        let ours = format!("{} Needed: {needed}.", listed(what, &[before, after]));
        self.verdict(claim, ours, after.1 < share * before.1);
    }

    /// The claim holds if a curve's measure is under a share of the raw data's.
    pub fn improves(
        &mut self,
        claim: &str,
        subject: &Subject,
        curve: &Curve,
        measure: Measure,
        share: f64,
    ) {
        let raw = subject.raw();
        let values =
            [&raw, curve].map(|curve| (curve.label.as_str(), subject.measure(measure, curve)));
        self.lower(&curve.claim(claim), &measure.heading(), values, share);
    }

    /// The claim holds if each value is under a share of the one before.
    pub fn falls(&mut self, claim: &str, what: &str, values: &[(&str, f64)], share: f64) {
        let needed = if share == 1.0 { String::new() } else { format!("{share} of ") };
        let ours = format!("{} Needed: each under {needed}the one before.", listed(what, values));
        self.verdict(claim, ours, values.windows(2).all(|pair| pair[1].1 < share * pair[0].1));
    }

    /// Judges the paper's degrees by their poles. If they have one, returns the nearest that do not.
    pub fn mended(&mut self, subject: &Subject, curve: &Curve) -> Result<Option<Curve>, CaseError> {
        let claim = format!("The fit {} has no pole{}.", curve.label, subject.stretch_in_words());
        let Some(poles) = subject.poles_in_words(curve) else {
            self.verdict(claim, "None.", true);
            return Ok(None);
        };
        let nearest = subject.nearest_without_pole(curve, self.observer)?;
        let instead = nearest.as_ref().map_or("No degrees are free of them.".into(), |nearest| {
            format!("The nearest degrees without: {}.", nearest.label)
        });
        self.verdict(claim, format!("{poles} {instead}"), false);
        Ok(nearest.map(|nearest| nearest.drawn_as(Role::Other(0))))
    }
}

/// "Max error: 0.25 for raw; 0.149 for (7, 2)."
pub(crate) fn listed(what: &str, values: &[(&str, f64)]) -> String {
    let look_alike = values.windows(2).any(|pair| rounded(pair[0].1, 3) == rounded(pair[1].1, 3));
    let item = |&(label, value): &(&str, f64)| match value.is_infinite() {
        true => format!("unbounded for {label}"),
        false => format!("{} for {label}", rounded(value, if look_alike { 4 } else { 3 })),
    };
    let mut letters = what.chars();
    let first = letters.next().map(|letter| letter.to_ascii_uppercase());
    let what: String = first.into_iter().chain(letters).collect();
    format!("{what}: {}.", values.iter().map(item).collect::<Vec<_>>().join("; "))
}
