//! `reproduction.json`: the finished entries of a folder. A later command adds to it, so one
//! figure made alone does not take the others off the page.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ringless_analysis::files::write_json;
use ringless_cases::{RunError, folder};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::PapersError;
use crate::catalog::PAPERS;
use crate::experiment::{Entry, Paper};
use crate::lab::Notebook;
use crate::verdicts::{Tally, Verdict};

const RECORD: &str = "reproduction.json";
pub(crate) const INDEX: &str = "index.html";
pub(crate) const VERDICTS: &str = "verdicts.json";
const FORMAT_VERSION: u32 = 1;

/// A verdict, with its place.
#[derive(Serialize, Deserialize)]
pub(crate) struct Row {
    pub paper: String,
    pub figure: String,
    #[serde(flatten)]
    pub verdict: Verdict,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Finished {
    pub verdicts: Vec<Row>,
    pub remarks: Vec<String>,
    pub runs: Vec<String>,
    /// `None` if it is the same on both.
    pub grids: Option<Grids>,
}

impl Finished {
    pub fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.verdicts.iter().map(|row| &row.verdict)
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grids {
    Quick,
    Full,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format_version: u32,
    /// By the stem of their files.
    entries: BTreeMap<String, Finished>,
}

pub(crate) struct Record {
    pub folder: PathBuf,
    stored: Stored,
    _lock: folder::Lock,
}

impl Record {
    pub fn open(path: &Path) -> Result<Self, PapersError> {
        let lock = folder::Lock::of_folder(path)?;
        let bytes = fs::read(path.join(RECORD)).unwrap_or_default();
        // A later version's entries may have another form, so its number is read first.
        let saved: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if saved["entries"].is_object() && saved["format_version"] != FORMAT_VERSION {
            return Err(PapersError::LaterVersion(path.into()));
        }
        let stored = serde_json::from_value(saved).or_else(|_| {
            let mut ours =
                [RECORD, INDEX, VERDICTS].into_iter().chain(PAPERS.map(|paper| paper.name));
            match ours.find(|name| path.join(name).symlink_metadata().is_ok()) {
                Some(name) => Err(PapersError::Foreign(path.into(), name)),
                None => Ok(Stored { format_version: FORMAT_VERSION, entries: BTreeMap::new() }),
            }
        })?;
        write_json(&path.join(RECORD), &stored)?;
        Ok(Self { folder: path.into(), stored, _lock: lock })
    }

    pub fn finished(&self, paper: &Paper, entry: &Entry) -> Option<&Finished> {
        self.stored.entries.get(&paper.stem(entry))
    }

    /// A figure from the paper's grids is not replaced by one from smaller grids.
    pub fn refuse_coarser(&self, paper: &Paper, entry: &Entry) -> Result<(), PapersError> {
        match self.finished(paper, entry).and_then(|finished| finished.grids) {
            Some(Grids::Full) => Err(PapersError::HoldsFullGrids(self.folder.clone())),
            _ => Ok(()),
        }
    }

    pub fn add(
        &mut self,
        paper: &Paper,
        entry: &Entry,
        notebook: Notebook,
    ) -> Result<Tally, RunError> {
        let Notebook { verdicts, remarks, runs, is_quick, .. } = notebook;
        let tally = Tally::of(&verdicts);
        let row = |verdict| Row { paper: paper.name.into(), figure: entry.label(), verdict };
        let verdicts = verdicts.into_iter().map(row).collect();
        let grids = is_quick.map(|quick| if quick { Grids::Quick } else { Grids::Full });
        self.stored.entries.insert(paper.stem(entry), Finished { verdicts, remarks, runs, grids });
        write_json(&self.folder.join(RECORD), &self.stored)?;
        Ok(tally)
    }
}
