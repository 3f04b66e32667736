use super::dialect::{is_missing, number};

#[derive(Debug, Clone, Default)]
pub(super) struct Column {
    pub name: String,
    pub values: Vec<f64>,
    /// The first cell that is no finite number. It matters only if the column is used.
    pub fault: Option<String>,
    /// The same, but for cells that are marked as missing.
    pub garbage: Option<String>,
    pub filled_cells: usize,
    /// The line that each value is on; kept for the first column only.
    pub lines: Vec<usize>,
}

impl Column {
    pub fn usual_name(number: usize, count: usize) -> String {
        match (number, count) {
            (0, 2..) => "x".into(),
            (0 | 1, _) => "u".into(),
            _ => format!("u{number}"),
        }
    }

    pub fn push(&mut self, cell: &str, line: usize) {
        let value = number(cell).filter(|value| value.is_finite());
        if value.is_none() && self.garbage.is_none() {
            let shown: String = cell.chars().take(40).collect();
            let fault = match cell {
                "" => format!("line {line} has no value for `{}`", self.name),
                _ => format!(
                    "line {line} has `{shown}` for `{}`, which is no finite number",
                    self.name
                ),
            };
            self.garbage = (!is_missing(cell)).then(|| fault.clone());
            self.fault.get_or_insert(fault);
        }
        self.values.push(value.unwrap_or(f64::NAN));
        self.filled_cells += usize::from(!cell.is_empty());
    }
}
