//! Moving a stored run to a finer Fourier grid. Its series are padded with zeros, so nothing is lost.

use std::path::Path;

use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Grid, Samples, jobs};
use ringless_output::snapshots::{Layout, SnapshotFile, SnapshotWriter};
use ringless_output::write_whole_with;

use crate::problems::memory;
use crate::{Case, RunError};

/// The keys that may differ from those of a stored run. A finer grid needs a shorter step.
pub(super) fn free_keys(case: &Case, stored: &Layout) -> &'static [&'static str] {
    let (new, old) = (sides(&case.problem().layout()), sides(stored));
    match case.text("solver").as_deref() {
        Some("boussinesq") if new[0] >= old[0] && new[1] >= old[1] => {
            &["start_points", "dt", "cfl", "points"]
        }
        Some("boussinesq") => &["start_points", "dt", "cfl"],
        _ => &[],
    }
}

/// Whether there is a file, and it is on other grids than a case's.
pub(super) fn is_on_other_grids(path: &Path, case: &Case) -> bool {
    SnapshotFile::open(path)
        .is_ok_and(|file| sides(file.layout()) != sides(&case.problem().layout()))
}

fn sides(layout: &Layout) -> [usize; 2] {
    [layout.x.points(), layout.y.as_ref().map_or(0, Grid::points)]
}

/// Replaces a file, whole or not at all, by one on the grids of a layout, if it has others.
pub(super) fn move_to_grids(path: &Path, grids: &Layout) -> Result<(), RunError> {
    let file = SnapshotFile::open(path)?;
    let mut layout = file.layout().clone();
    if sides(&layout) == sides(grids) {
        return Ok(());
    }
    (layout.x, layout.y, layout.case) = (grids.x.clone(), grids.y.clone(), grids.case.clone());
    let values = layout.shape(layout.fields[0].extent).iter().product::<usize>();
    if let Some(shortage) = memory::shortage(3.0 * 8.0 * values as f64) {
        return Err(RunError::Refused(format!("to move its snapshots to this grid, {shortage}")));
    }
    write_whole_with(path, move |draft| {
        let mut writer = SnapshotWriter::create(draft, layout.clone())?;
        for (number, &time) in file.times().iter().enumerate() {
            writer.append_with(time, |frame| {
                for (dataset, (name, _)) in layout.datasets().enumerate() {
                    let mut values = file.values(name, number)?;
                    if let Some(field) = layout.fields.get(dataset) {
                        values =
                            resampled(values, &file.grids_of(name), &layout.grids(field.extent))?;
                    }
                    frame.write(dataset, 0, &values)?;
                }
                Ok::<(), RunError>(())
            })?;
        }
        Ok(())
    })
}

/// Each pass resamples the fastest axis, and makes it the slowest. A spectrum only grows longer.
fn resampled(mut values: Vec<f64>, from: &[&Grid], to: &[&Grid]) -> Result<Vec<f64>, RunError> {
    for (from, to) in from.iter().zip(to).rev() {
        if !from.is_periodic() {
            values.resize(to.points(), 0.0);
            continue;
        }
        let lines = jobs::map(values.chunks(from.points()), |line| {
            let line = Samples::new((*from).clone(), line.into())?;
            Ok(FourierSeries::from_samples(&line).sample(to.points()))
        });
        let lines = lines.into_iter().collect::<Result<Vec<_>, RunError>>()?;
        values = (0..to.points()).flat_map(|j| lines.iter().map(move |line| line[j])).collect();
    }
    Ok(values)
}
