use std::path::Path;

use crate::OutputError;
use crate::files::write_stream;

/// Writes columns of equal length as CSV, with a header and every digit.
pub fn write_csv(path: &Path, columns: &[(&str, &[f64])]) -> Result<(), OutputError> {
    let header = columns.iter().map(|(name, _)| as_text(name)).collect();
    let rows = 0..columns.iter().map(|(_, values)| values.len()).min().unwrap_or(0);
    let cells =
        |row: usize| columns.iter().map(|(_, values)| format!("{:?}", values[row])).collect();
    write_records(path, std::iter::once(header).chain(rows.map(cells)))
}

pub(crate) fn write_records(
    path: &Path,
    records: impl Iterator<Item = Vec<String>>,
) -> Result<(), OutputError> {
    write_stream(path, |file| {
        let mut writer = csv::Writer::from_writer(file);
        records.into_iter().try_for_each(|record| writer.write_record(record))?;
        writer.flush()
    })
}

/// Keeps a spreadsheet from running a name as a formula.
pub(crate) fn as_text(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{name}")
}
