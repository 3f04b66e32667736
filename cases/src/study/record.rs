//! Reconstructions on record: as JSON, and in the snapshot layout.

use std::path::Path;

use ringless_basis::Samples;
use ringless_output::snapshots::{Field, Layout, SnapshotWriter};
use ringless_output::write_whole_with;
use ringless_reconstruct::Reconstruction;
use serde_json::{Value, json};

use crate::CaseError;

/// A reconstruction's method, parameters, poles and warnings. Poles are pairs `[re, im]`.
pub fn describe(result: &Reconstruction) -> Value {
    json!({
        "method": result.method.name(),
        "explanation": result.explanation,
        "parameters": parameters(result),
        "jumps": result.jumps.iter().map(|jump| json!({"x": jump.x, "size": jump.size})).collect::<Vec<_>>(),
        "poles": result.poles.iter().map(|z| [z.re, z.im]).collect::<Vec<_>>(),
        "real_poles": result.real_poles,
        "warnings": result.warnings,
    })
}

fn parameters(result: &Reconstruction) -> Value {
    let number = |value: f64| match value as i64 {
        whole if whole as f64 == value => json!(whole),
        _ => json!(value),
    };
    (result.parameters.iter().map(|(name, value)| (name, number(*value)))).collect()
}

/// Writes a snapshot file, whole or not at all, on the grids of a layout.
/// Each field has one reconstruction for each time,
/// and gets the attributes `method` and `parameters` (a JSON list, with an entry for each time).
pub fn write_reconstructions(
    path: &Path,
    mut layout: Layout,
    times: &[f64],
    fields: &[(Field, Vec<Reconstruction>)],
) -> Result<(), CaseError> {
    if fields.iter().any(|(_, results)| results.len() != times.len()) {
        return Err(CaseError::Input("each field needs one reconstruction for each time".into()));
    }
    let documented = fields.iter().map(|(field, results)| {
        let method = results.last().map_or("none", |result| result.method.name());
        let parameters: Value = results.iter().map(parameters).collect();
        field.clone().with("method", method).with("parameters", parameters.to_string())
    });
    layout.fields = documented.collect();
    write_whole_with(path, |draft| {
        let mut writer = SnapshotWriter::create(draft, layout.clone())?;
        for (frame, &t) in times.iter().enumerate() {
            let sampled = fields.iter().map(|(field, results)| {
                let [grid] = layout.grids(field.extent)[..] else {
                    return Err(CaseError::Input(format!("`{}` is not a line", field.name)));
                };
                let values = Samples::new(grid.clone(), results[frame].evaluate(grid.nodes()));
                let values = values.map(|samples| samples.values().to_vec());
                values.map_err(|cause| {
                    CaseError::Failed(format!("`{}` at t = {t}: {cause}", field.name))
                })
            });
            writer.append(t, &sampled.collect::<Result<Vec<_>, _>>()?)?;
        }
        Ok(())
    })
}
