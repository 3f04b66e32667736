//! Clawpack's frames in text: the cell averages in `fort.qNNNN`, and their time in `fort.tNNNN`.

use std::path::Path;

use crate::table::number;
use crate::variable::{Contents, Coordinates, StoredAxis};
use crate::{Arrays, Dimension, Fault, memory, read_text};

/// Whether a file that begins so is a frame.
pub(crate) fn is_frame(start: &str) -> bool {
    start
        .split(['\n', '\r'])
        .find(|line| !line.trim().is_empty())
        .and_then(setting)
        .is_some_and(is_patch)
}

/// A line of the header has a number and then its name.
fn setting(line: &str) -> Option<(f64, &str)> {
    let (value, name) = line.trim().split_once(char::is_whitespace)?;
    let name = name.trim();
    number(value)
        .filter(|_| number(name.split_whitespace().next().unwrap_or("")).is_none())
        .zip(Some(name))
}

fn is_patch((_, name): (f64, &str)) -> bool {
    ["grid_number", "patch_number"].contains(&name)
}

pub(crate) fn read(path: &Path) -> Result<Contents, Fault> {
    let text = read_text(path)?;
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).peekable();
    let mut header = Vec::new();
    while let Some((line, _)) = lines.next_if(|(line, _)| setting(line).is_some()) {
        header.extend(setting(line));
    }
    let patches = text.lines().filter_map(setting).filter(|&line| is_patch(line)).count();
    if patches > 1 {
        return Err(Fault::Unsupported(format!(
            "this Clawpack frame has {patches} patches, and only a frame on one grid is read"
        )));
    }
    let mut values = Vec::new();
    for (line, at) in lines {
        for word in line.split_whitespace() {
            let garbled =
                || Fault::BadValue(format!("line {at} has `{word:.40}`, which is no number"));
            values.push(number(word).ok_or_else(garbled)?);
        }
    }
    if values.is_empty() {
        return Err(Fault::Unsupported(
            "this Clawpack frame holds no values; binary output is not read, so write it as ascii"
                .into(),
        ));
    }

    let sides = sides(&header, values.len())?;
    let cells = sides.iter().fold(1, |cells: usize, side| cells.saturating_mul(side.length));
    let first = text.lines().filter(|line| setting(line).is_none());
    let count = first.map(|line| line.split_whitespace().count()).find(|&n| n > 0).unwrap_or(1);
    if cells.saturating_mul(count) != values.len() {
        return Err(Fault::Damaged(format!(
            "this Clawpack frame has {} values, which are not {count} for each of its {cells} cells",
            values.len()
        )));
    }
    let component =
        |j: usize| (format!("q[{j}]"), values[j..].iter().step_by(count).copied().collect());
    let arrays = Arrays { fields: (0..count).map(component).collect(), sides, ..Arrays::default() };
    let mut variables = memory::variables(arrays)?;
    if let Some((clock, time)) = time_of(path) {
        for variable in &mut variables {
            (variable.times, variable.is_stack) = (Some(vec![time]), false);
            variable.time_axis = Some(StoredAxis::new(clock, 1, Coordinates::Unknown));
        }
    }
    Ok(Contents::new("a Clawpack frame", variables))
}

/// The centres of the cells along x, and along y and z if the header counts any.
fn sides(header: &[(f64, &str)], most: usize) -> Result<Vec<Dimension>, Fault> {
    let get = |key: String| header.iter().find(|line| line.1 == key).map(|line| line.0);
    let rank = 1 + ["my", "mz"].iter().take_while(|&&key| get(key.into()).is_some()).count();
    let side = |name: &&str| {
        let count = get(format!("m{name}")).filter(|count| (1.0..=most as f64).contains(count))?;
        let (low, width) = (get(format!("{name}low"))?, get(format!("d{name}"))?);
        let nodes = (0..count as usize).map(|j| low + (j as f64 + 0.5) * width).collect();
        Some(Dimension {
            name: name.to_string(),
            length: count as usize,
            grid: None,
            nodes: Some(nodes),
        })
    };
    let sides: Option<Vec<_>> = ["x", "y", "z"][..rank].iter().map(side).collect();
    sides.ok_or(Fault::Damaged(
        "this Clawpack frame is truncated, or its header lacks a count, a start or a width of its cells".into(),
    ))
}

/// The time from the file beside a frame; or else the frame's number, as a step.
fn time_of(path: &Path) -> Option<(&'static str, f64)> {
    let (prefix, frame) = path.file_name()?.to_str()?.rsplit_once(".q")?;
    let beside = read_text(&path.with_file_name(format!("{prefix}.t{frame}"))).unwrap_or_default();
    let time =
        beside.lines().filter_map(setting).find(|&(t, name)| name == "time" && t.is_finite());
    time.map(|(t, _)| ("t", t)).or(Some(("step", frame.parse::<u32>().ok()?.into())))
}
