//! The time of an oscilloscope's first sample and the time between two, which it writes above them.

use super::column::Column;
use super::dialect::number;
use super::header::{Line, bare};

/// In lower case, and without spaces or underscores.
const KEYS: [&[&str]; 2] = [
    &["start", "starttime", "t0", "x0", "xzero", "xorg", "xorigin"],
    &["increment", "tinc", "xinc", "xincr", "xincrement", "deltax", "sampleinterval"],
];

/// The start and the increment, as far as they are known.
#[derive(Default)]
pub(super) struct Timebase([Option<f64>; 2]);

impl Timebase {
    /// Takes them out of a line, so that what is left can be a header. A value has its key before
    /// an equals sign or a colon, in the cell to its left, or in the cell above.
    pub fn take_from(&mut self, cells: &mut [String], above: Option<&mut Line>) {
        let above = above.map_or(&mut [][..], |line| &mut line.cells);
        for j in 0..cells.len() {
            if let Some((key, value)) =
                cells[j].split_once(['=', ':']).filter(|parts| !parts.1.is_empty())
            {
                if self.take(key, value) {
                    cells[j].clear();
                }
            } else if j > 0 && self.take(&cells[j - 1], &cells[j]) {
                cells[j - 1..=j].fill(String::new());
            } else if above.get(j).is_some_and(|key| self.take(key, &cells[j])) {
                (above[j], cells[j]) = (String::new(), String::new());
            }
        }
    }

    fn take(&mut self, key: &str, value: &str) -> bool {
        let name = bare(key).to_lowercase().replace([' ', '_', ':'], "");
        let slot = KEYS.iter().position(|keys| keys.contains(&name.as_str()));
        // The unit follows the value or the key.
        let digits = value.trim().trim_end_matches(char::is_alphabetic);
        let in_key =
            key.trim()[bare(key).len()..].trim_matches([' ', '[', ']', '(', ')', '/', ':']);
        let unit = Some(&value.trim()[digits.len()..]).filter(|unit| !unit.is_empty());
        let seconds = match unit.unwrap_or(in_key) {
            "" | "s" | "S" | "sec" => 1.0,
            "ms" | "mS" => 1e-3,
            "us" | "uS" | "µs" | "μs" => 1e-6,
            "ns" | "nS" => 1e-9,
            "ps" => 1e-12,
            _ => return false,
        };
        let value = number(digits.trim_end()).filter(|value| value.is_finite());
        slot.zip(value).map(|(slot, value)| self.0[slot] = Some(value * seconds)).is_some()
    }

    /// Gives the times to a first column that only counts the samples, or to a lone channel.
    pub fn apply(&self, columns: &mut Vec<Column>) {
        let [start, Some(increment)] = self.0 else { return };
        let Some(first) = columns.first() else { return };
        let times = (0..first.values.len()).map(|j| start.unwrap_or(0.0) + j as f64 * increment);
        let mut time =
            Column { name: "t [s]".into(), values: times.collect(), ..Column::default() };
        let counts = first.values.windows(2).all(|n| n[1] == n[0] + 1.0) && first.values[0] <= 1.0;
        // A column that is called a time holds times, even if they are whole numbers.
        let name = bare(&first.name).to_lowercase();
        let is_time = name == "t" || name.starts_with("time");
        if columns.len() > 1 && counts && !is_time && first.values[0] >= 0.0 {
            time.name = format!("{} [s]", bare(&first.name));
        } else if columns.len() > 1 {
            return;
        }
        time.lines = std::mem::take(&mut columns[0].lines);
        columns.splice(..usize::from(columns.len() > 1), [time]);
    }
}
