use ringless_output::figure::Figure;
use serde::Serialize;
use serde_json::{Map, Value};

/// What a study found, for the terminal, the report and `summary.json`.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// Sentences that go above the table.
    pub remarks: Vec<String>,
    /// A header, then a row for each result.
    pub table: Vec<Vec<String>>,
    /// What a reader needs to understand some of its cells.
    pub footnotes: Vec<String>,
    /// How the table was measured, with a paragraph on each line.
    pub table_note: String,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The figures.
    pub exhibits: Vec<Exhibit>,
    /// The numbers, for scripts.
    pub summary: Map<String, Value>,
}

/// A figure of the report.
#[derive(Debug)]
#[non_exhaustive]
pub struct Exhibit {
    /// The stem of its files.
    pub name: String,
    /// The figure.
    pub figure: Figure,
    /// What it shows.
    pub caption: String,
}

impl Findings {
    /// Adds a figure.
    pub fn show(&mut self, name: &str, figure: Figure, caption: &str) {
        let (name, caption) = (name.into(), caption.into());
        self.exhibits.push(Exhibit { name, figure, caption });
    }

    /// Adds an entry to the summary. What JSON cannot hold becomes `null`.
    pub fn record(&mut self, key: &str, value: &impl Serialize) {
        self.summary.insert(key.into(), serde_json::to_value(value).unwrap_or_default());
    }
}
