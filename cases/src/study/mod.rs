//! The second stage of a run: reconstruct from the snapshots on disk, and judge the result.

pub(crate) mod derivative;
pub(crate) mod line;
pub(crate) mod measures;
pub(crate) mod plane;
pub(crate) mod record;

use std::path::PathBuf;

use ringless_output::figure::Figure;
use ringless_output::snapshots::SnapshotFile;
use serde_json::{Map, Value};

use crate::Observer;

/// What the stage works with.
pub(crate) struct Study<'a> {
    pub snapshots: SnapshotFile,
    /// Where those are.
    pub input: PathBuf,
    /// Where `reconstruction.h5` goes.
    pub output: PathBuf,
    /// Where `reference.h5` goes, if the truth has to be computed.
    pub reference: PathBuf,
    /// Where `history.h5` is, if the problem keeps one.
    pub history: PathBuf,
    pub observer: &'a dyn Observer,
}

/// What the stage found, for the terminal, the report and `summary.json`.
#[derive(Default)]
pub(crate) struct Findings {
    /// Sentences that go above the table.
    pub remarks: Vec<String>,
    /// A header, then a row for each result.
    pub table: Vec<Vec<String>>,
    /// How the table was measured.
    pub table_note: String,
    pub warnings: Vec<String>,
    pub exhibits: Vec<Exhibit>,
    pub summary: Map<String, Value>,
}

/// A figure of the report.
pub(crate) struct Exhibit {
    /// The stem of its files in `figures/`.
    pub name: String,
    pub figure: Figure,
    pub caption: String,
}

impl Findings {
    /// Adds the findings on a field. Those on the first field keep their plain names.
    pub fn absorb(&mut self, field: &str, mut other: Self) {
        if self.table.is_empty() {
            self.summary.append(&mut other.summary);
        } else {
            other.table.remove(0);
            other
                .exhibits
                .iter_mut()
                .for_each(|exhibit| exhibit.name = format!("{field}_{}", exhibit.name));
            self.summary.insert(field.into(), other.summary.into());
        }
        self.table_note = other.table_note;
        self.table.append(&mut other.table);
        self.remarks.append(&mut other.remarks);
        self.warnings.append(&mut other.warnings);
        self.exhibits.append(&mut other.exhibits);
    }

    pub fn show(&mut self, name: &str, figure: Figure, caption: &str) {
        let (name, caption) = (name.into(), caption.into());
        self.exhibits.push(Exhibit { name, figure, caption });
    }
}
