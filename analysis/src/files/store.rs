//! Reconstructions in the snapshot layout.

use std::path::Path;

use ringless_basis::{Axis, Field, Grid};
use ringless_input::{Data, Source};
use ringless_output::snapshots::{Dataset, Extent, Layout, SnapshotWriter, write_xdmf};
use ringless_output::write_whole_with;
use ringless_reconstruct::Method;
use serde_json::Value;
use serde_json::value::Serializer;

use crate::frames::{Frames, Piece, Sink};
use crate::summary::by_name;
use crate::{AnalysisError, Fit};

/// An empty layout on some grids, x last, with the case that the source came from.
pub(crate) fn layout_on(grids: &[Grid], source: &Source) -> Layout {
    let mut layout = Layout::new(grids[grids.len() - 1].clone(), []);
    [layout.y, layout.z] = [1, 2].map(|axis| grids.iter().rev().nth(axis).cloned());
    layout.case = source.case().map(Into::into);
    layout
}

/// The same with the names and the units of a field's time, and of the axes that the grids are for.
pub(crate) fn layout_for(grids: &[Grid], axes: &[Axis], data: &Data) -> Layout {
    let label = |(name, [own, units, calendar]): (&str, [Option<&str>; 3])| {
        let texts = [
            ("long_name", own.filter(|own| *own != name)),
            ("units", units),
            ("calendar", calendar),
        ];
        let given = texts.into_iter().filter_map(|(key, text)| Some((key, text?)));
        given.fold(Dataset::new(name), |label, (key, text)| label.with(key, text))
    };
    let sides = ["x", "y", "z"]
        .into_iter()
        .zip(axes.iter().rev())
        .map(|(name, axis)| (name, [Some(axis.name()), axis.units(), None]));
    let labels = sides.chain([("t", data.variable().time_labels())]).map(label);
    let mut layout = layout_on(grids, data.source());
    layout.labels = labels.filter(|label| !label.attributes.is_empty()).collect();
    layout
}

/// Fields on a plane or in a volume, each with its driver. The first lends its edges to the others.
pub(crate) struct Planes<'a> {
    pub fields: Vec<(Dataset, &'a Frames<'a>)>,
    /// Gets the number of the field too.
    pub visit: &'a mut dyn FnMut(usize, Piece) -> Result<(), AnalysisError>,
}

/// Writes a snapshot file, whole or not at all, on the grids of a layout. Lines come with a fit for
/// each frame. Planes are large, so each is made only when its turn comes, and then visited.
///
/// Each dataset gets the attributes `method` and `parameters` (a JSON list, with an entry for each
/// fit). Its error estimate, if it has one, is a further dataset, and a plane's edges are a group.
pub(crate) fn write_fits(
    path: &Path,
    mut layout: Layout,
    frames: &Frames,
    planes: Option<Planes>,
    lines: &[(Dataset, Vec<Fit>)],
) -> Result<(), AnalysisError> {
    let parameters_of = |fit: &Fit| by_name(fit.parameters(), Serializer).unwrap_or_default();
    let documented = lines.iter().map(|(dataset, fits)| {
        let method = fits.last().map_or("none", |fit| fit.method().name());
        let parameters: Value = fits.iter().map(parameters_of).collect();
        dataset.clone().with("method", method).with("parameters", parameters.to_string())
    });
    let estimate_of = |of: &Dataset| {
        let estimate = Dataset::new(format!("{}_error_estimate", of.name)).over(of.extent);
        of.attribute("units")
            .into_iter()
            .fold(estimate, |estimate, units| estimate.with("units", units))
    };
    let estimated = lines.iter().filter(|(dataset, fits)| {
        fits.iter().all(Fit::has_error_estimate)
            && lines.iter().all(|(other, _)| other.name != estimate_of(dataset).name)
    });
    let (planes, mut visit) =
        planes.map_or((Vec::new(), None), |own| (own.fields, Some(own.visit)));
    let parts = 1 + usize::from(frames.method() == Method::Auto);
    let with_estimate =
        |(own, _): &(Dataset, _)| [own.clone(), estimate_of(own)].into_iter().take(parts);
    layout.fields = planes.iter().flat_map(with_estimate).collect();
    layout
        .fields
        .extend(documented.chain(estimated.clone().map(|(dataset, _)| estimate_of(dataset))));

    let grids = |extent| layout.grids(extent).into_iter().cloned().collect::<Vec<_>>();
    write_whole_with(path, |draft| -> Result<(), AnalysisError> {
        let mut writer =
            SnapshotWriter::create_in_slabs(draft, layout.clone(), frames.across.unwrap_or(0))?;
        let (mut method, mut batch) = ("none", Vec::new());
        let mut records =
            vec![(Vec::new(), EDGE_COLUMNS.map(|name| (name, Vec::new()))); planes.len()];
        for (frame, t) in frames.times().into_iter().enumerate() {
            let values = lines.iter().map(|(of, fits)| fits[frame].on(&grids(of.extent)));
            let errors = estimated
                .clone()
                .map(|(of, fits)| fits[frame].error_estimate_on(&grids(of.extent)));
            let fields: Vec<Field> = values.chain(errors).collect::<Result<_, _>>()?;
            if let Some(visit) = &mut visit {
                writer.append_with(t, |file| -> Result<(), AnalysisError> {
                    for (line, number) in fields.iter().zip(parts * planes.len()..) {
                        file.write(number, 0, line.as_slice())?;
                    }
                    let (grids, mut guide) = (&grids(Extent::Whole), None);
                    for (number, ((_, frames), (parameters, edges))) in
                        planes.iter().zip(&mut records).enumerate()
                    {
                        let write = &mut |[part, axis, first]: [usize; 3], values: &[f64]| {
                            Ok(file.write_slab(parts * number + part, axis, first, values)?)
                        };
                        let mut first = None;
                        frames.stream(
                            (frame, guide.as_ref()),
                            Sink { grids, parts, write },
                            &mut |piece| {
                                add_edges(edges, &piece);
                                method = piece.fit.method().name();
                                parameters.push(parameters_of(piece.fit));
                                let is_guide = number == 0
                                    && planes.len() > 1
                                    && !piece.fit.edges().is_empty();
                                first = is_guide.then(|| piece.fit.clone());
                                visit(number, piece)
                            },
                        )?;
                        guide = guide.or(first);
                    }
                    Ok(())
                })?;
                continue;
            }
            let size: usize = fields.iter().map(|field| field.as_slice().len()).sum();
            batch.push((t, fields));
            // Opening the file costs more than writing a line to it.
            if batch.len() * size >= 1 << 20 || frame + 1 == frames.numbers.len() {
                writer.append_all(batch.iter().map(|(t, fields)| {
                    (*t, fields.iter().map(Field::as_slice).collect::<Vec<_>>())
                }))?;
                batch.clear();
            }
        }
        for ((dataset, _), (parameters, edges)) in planes.iter().zip(records) {
            writer.annotate(&dataset.name, "method", method)?;
            writer.annotate(&dataset.name, "parameters", &Value::from(parameters).to_string())?;
            if !edges[0].1.is_empty() {
                let (indices, values) =
                    (&edges[usize::from(frames.across.is_none())..4], &edges[4..]);
                writer.add_table(&format!("{}_edges", dataset.name), indices, values)?;
            }
        }
        Ok(())
    })?;
    Ok(write_xdmf(path)?)
}

/// Only a volume has the first. The last three are no whole numbers.
const EDGE_COLUMNS: [&str; 7] = ["plane", "frame", "curve", "part", "x", "y", "jump"];

/// A row for each point.
fn add_edges(columns: &mut [(&str, Vec<f64>); 7], piece: &Piece) {
    for (part, edge) in piece.fit.edges().iter().enumerate() {
        let indices =
            [piece.plane.unwrap_or(0), piece.frame, edge.curve, part].map(|index| index as f64);
        for j in 0..edge.x.len() {
            let row = indices.into_iter().chain([edge.x[j], edge.y[j], edge.jump[j]]);
            columns.iter_mut().zip(row).for_each(|((_, column), value)| column.push(value));
        }
    }
}
