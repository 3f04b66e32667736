//! Reconstructions on record: as JSON, and in the snapshot layout.

use std::path::Path;

use ringless_basis::{Grid, Samples};
use ringless_output::snapshots::{Field, Layout, SnapshotWriter, write_xdmf};
use ringless_output::write_whole_with;
use ringless_reconstruct::{PlaneReconstruction, Reconstruction};
use serde_json::{Value, json};

use crate::CaseError;

/// A reconstruction's method, parameters, edges, poles and warnings, and the mean and median of
/// its error estimate on the data's grid. Poles are pairs `[re, im]`.
pub fn describe(result: &Reconstruction, grid: &Grid) -> Value {
    let edge = |x, size, uncertainty| json!({"x": x, "size": size, "uncertainty": uncertainty});
    let x = grid.interval().cell_centres((4 * grid.points()).min(8192));
    let estimate = result.error_estimate(&x).map(|mut errors| {
        errors.sort_by(f64::total_cmp);
        json!({"mean": errors.iter().sum::<f64>() / x.len() as f64, "median": errors[x.len() / 2]})
    });
    json!({
        "method": result.method.name(),
        "explanation": result.explanation,
        "parameters": by_name(&result.parameters),
        "jumps": result.jumps.iter().map(|jump| edge(jump.x, jump.size, jump.uncertainty)).collect::<Value>(),
        "kinks": result.kinks.iter().map(|kink| edge(kink.x, kink.size, kink.uncertainty)).collect::<Value>(),
        "error_estimate": estimate,
        "poles": result.poles.iter().map(|z| [z.re, z.im]).collect::<Vec<_>>(),
        "real_poles": result.real_poles,
        "warnings": result.warnings,
    })
}

/// The same for a whole plane, where the lists are empty.
pub fn describe_plane(result: &PlaneReconstruction) -> Value {
    json!({
        "method": result.method.name(),
        "explanation": result.explanation,
        "parameters": by_name(&result.parameters),
        "jumps": [],
        "kinks": [],
        "error_estimate": null,
        "poles": [],
        "real_poles": [],
        "warnings": [],
    })
}

fn by_name(parameters: &[(String, f64)]) -> Value {
    let number = |value: f64| match value as i64 {
        whole if whole as f64 == value => json!(whole),
        _ => json!(value),
    };
    (parameters.iter().map(|(name, value)| (name, number(*value)))).collect()
}

/// A field over a whole plane. Planes are large, so each is made only when its turn comes.
pub struct Planes<'a> {
    /// Its name and attributes.
    pub field: Field,
    /// Its reconstruction at the time with this number.
    pub at: &'a mut dyn FnMut(usize) -> Result<PlaneReconstruction, CaseError>,
}

/// Writes a snapshot file, whole or not at all, on the grids of a layout. Each field has one
/// reconstruction for each time, and gets the attributes `method` and `parameters` (a JSON list,
/// with an entry for each time). Its error estimate, if it has one, is a further field.
pub fn write_reconstructions(
    path: &Path,
    mut layout: Layout,
    times: &[f64],
    mut planes: Option<Planes>,
    lines: &[(Field, Vec<Reconstruction>)],
) -> Result<(), CaseError> {
    if lines.iter().any(|(_, results)| results.len() != times.len()) {
        return Err(CaseError::Input("each field needs one reconstruction for each time".into()));
    }
    let documented = lines.iter().map(|(field, results)| {
        let method = results.last().map_or("none", |result| result.method.name());
        let parameters: Value = results.iter().map(|result| by_name(&result.parameters)).collect();
        field.clone().with("method", method).with("parameters", parameters.to_string())
    });
    let estimate_of =
        |field: &Field| Field::new(format!("{}_error_estimate", field.name)).over(field.extent);
    let estimated = lines.iter().filter(|(field, results)| {
        results.iter().all(|result| result.error_estimate(&[]).is_some())
            && lines.iter().all(|(other, _)| other.name != estimate_of(field).name)
    });
    let whole = planes.iter().map(|planes| planes.field.clone());
    layout.fields = whole
        .chain(documented)
        .chain(estimated.clone().map(|(field, _)| estimate_of(field)))
        .collect();

    let on_its_grid = |field: &Field, t: f64, values: &dyn Fn(&[f64]) -> Vec<f64>| {
        let [grid] = layout.grids(field.extent)[..] else {
            return Err(CaseError::Input(format!("`{}` is not a line", field.name)));
        };
        let values = Samples::new(grid.clone(), values(grid.nodes()))
            .map(|samples| samples.values().to_vec());
        values.map_err(|cause| CaseError::Failed(format!("`{}` at t = {t}: {cause}", field.name)))
    };
    write_whole_with(path, |draft| -> Result<(), CaseError> {
        let mut writer = SnapshotWriter::create(draft, layout.clone())?;
        let (mut method, mut parameters) = ("none", Vec::new());
        for (frame, &t) in times.iter().enumerate() {
            let mut arrays = Vec::new();
            if let (Some(planes), Some(y)) = (&mut planes, &layout.y) {
                let result = (planes.at)(frame)?;
                arrays.push(result.evaluate(layout.x.nodes(), y.nodes()));
                method = result.method.name();
                parameters.push(by_name(&result.parameters));
            }
            for (field, results) in lines {
                arrays.push(on_its_grid(field, t, &|x| results[frame].evaluate(x))?);
            }
            for (field, results) in estimated.clone() {
                arrays.push(on_its_grid(field, t, &|x| {
                    results[frame].error_estimate(x).unwrap_or_default()
                })?);
            }
            writer.append(t, &arrays)?;
        }
        if let Some(Planes { field, .. }) = &planes {
            writer.annotate(&field.name, "method", method)?;
            writer.annotate(&field.name, "parameters", &Value::from(parameters).to_string())?;
        }
        Ok(())
    })?;
    Ok(write_xdmf(path)?)
}

/// The uniform points that a side of a plane is written on: so many, or two to each cell.
pub fn plane_side(grid: &Grid, points: Option<usize>) -> Result<Grid, CaseError> {
    let twofold = 2 * grid.points() - usize::from(!grid.is_periodic());
    Ok(grid.uniform(Some(points.unwrap_or(twofold)))?)
}
