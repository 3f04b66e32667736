//! The numbers behind a figure.

use std::path::Path;

use super::Figure;
use crate::OutputError;
use crate::table::{as_text, write_records};

impl Figure {
    /// Writes every point of the traces that have a label as CSV, with the columns `panel`
    /// (counted from 1), `curve`, `x` and `y`.
    pub fn save_data(&self, path: &Path) -> Result<(), OutputError> {
        let header = ["panel", "curve", "x", "y"].map(String::from).to_vec();
        let traces = self.panels.iter().zip(1..).flat_map(|(panel, number): (_, usize)| {
            let labelled = panel.traces.iter().filter(|trace| !trace.label.is_empty());
            labelled.map(move |trace| (number, trace))
        });
        let rows = traces.flat_map(|(number, trace)| {
            trace.x.iter().zip(&trace.y).map(move |(x, y)| {
                vec![number.to_string(), as_text(&trace.label), format!("{x:?}"), format!("{y:?}")]
            })
        });
        write_records(path, std::iter::once(header).chain(rows))
    }
}
