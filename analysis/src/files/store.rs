//! Reconstructions in the snapshot layout.

use std::path::Path;

use ringless_basis::{Axis, Field, Grid};
use ringless_input::{Data, Source};
use ringless_output::snapshots::{Dataset, Layout, SnapshotWriter, write_xdmf};
use ringless_output::write_whole_with;
use ringless_reconstruct::Edge;
use serde_json::Value;
use serde_json::value::Serializer;

use crate::large::Rows;
use crate::summary::by_name;
use crate::{AnalysisError, Fit};

/// A field over a whole plane. Planes are large, so each is made only when its turn comes.
pub(crate) struct Planes<'a> {
    pub dataset: Dataset,
    /// Whether `at` hands over the rows itself, with their error estimate.
    pub is_streamed: bool,
    /// Its fit at the time with this number.
    pub at: &'a mut dyn FnMut(usize, Rows) -> Result<Fit, AnalysisError>,
}

/// An empty layout on some grids, x last, with the case that the source came from.
pub(crate) fn layout_on(grids: &[Grid], source: &Source) -> Layout {
    let mut layout = Layout::new(grids[grids.len() - 1].clone(), []);
    (layout.y, layout.case) = (grids.iter().rev().nth(1).cloned(), source.case().map(Into::into));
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
    let sides = ["x", "y"]
        .into_iter()
        .zip(axes.iter().rev())
        .map(|(name, axis)| (name, [Some(axis.name()), axis.units(), None]));
    let labels = sides.chain([("t", data.variable().time_labels())]).map(label);
    let mut layout = layout_on(grids, data.source());
    layout.labels = labels.filter(|label| !label.attributes.is_empty()).collect();
    layout
}

/// Writes a snapshot file, whole or not at all, on the grids of a layout. Each dataset has one
/// fit for each time, and gets the attributes `method` and `parameters` (a JSON list, with an entry
/// for each time). Its error estimate, if it has one, is a further dataset, and a plane's edges are
/// a group.
pub(crate) fn write_fits(
    path: &Path,
    mut layout: Layout,
    times: &[f64],
    mut planes: Option<Planes>,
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
    // The first plane tells whether there is an estimate, which the layout needs to know.
    let is_streamed = planes.as_ref().is_some_and(|planes| planes.is_streamed);
    let first = planes.as_mut().filter(|_| !times.is_empty() && !is_streamed);
    let mut first = first.map(|planes| (planes.at)(0, &mut |_, _| Ok(()))).transpose()?;
    let is_estimated = is_streamed || first.as_ref().is_some_and(Fit::has_error_estimate);
    layout.fields = (planes.iter().map(|planes| planes.dataset.clone()))
        .chain(planes.iter().filter(|_| is_estimated).map(|planes| estimate_of(&planes.dataset)))
        .chain(documented)
        .chain(estimated.clone().map(|(dataset, _)| estimate_of(dataset)))
        .collect();

    let grids = |of: &Dataset| layout.grids(of.extent).into_iter().cloned().collect::<Vec<_>>();
    write_whole_with(path, |draft| -> Result<(), AnalysisError> {
        let mut writer = SnapshotWriter::create(draft, layout.clone())?;
        let (mut method, mut parameters, mut batch) = ("none", Vec::new(), Vec::new());
        let mut edges = ["frame", "curve", "part", "x", "y", "jump"].map(|name| (name, Vec::new()));
        for (frame, &t) in times.iter().enumerate() {
            let mut fields = Vec::new();
            for (dataset, fits) in lines {
                fields.push(fits[frame].on(&grids(dataset))?);
            }
            for (dataset, fits) in estimated.clone() {
                fields.push(fits[frame].error_estimate_on(&grids(dataset))?);
            }
            if let Some(Planes { dataset, at, .. }) = &mut planes {
                let mut note = |fit: &Fit| {
                    add_edges(&mut edges, frame, fit.edges());
                    method = fit.method().name();
                    parameters.push(parameters_of(fit));
                };
                if is_streamed {
                    writer.append_with(t, |file| -> Result<(), AnalysisError> {
                        note(&at(frame, &mut |row, parts| {
                            Ok((0..2).try_for_each(|part| file.write(part, row, &parts[part]))?)
                        })?);
                        Ok(fields.iter().zip(2..).try_for_each(|(line, number)| {
                            file.write(number, 0, line.as_slice())
                        })?)
                    })?;
                    continue;
                }
                let fit = first.take().map_or_else(|| at(frame, &mut |_, _| Ok(())), Ok)?;
                let estimate =
                    is_estimated.then(|| fit.error_estimate_on(&grids(dataset))).transpose()?;
                fields.splice(0..0, [fit.on(&grids(dataset))?].into_iter().chain(estimate));
                note(&fit);
            }
            let size: usize = fields.iter().map(|field| field.as_slice().len()).sum();
            batch.push((t, fields));
            // Opening the file costs more than writing a line to it.
            if batch.len() * size >= 1 << 20 || frame + 1 == times.len() {
                writer.append_all(batch.iter().map(|(t, fields)| {
                    (*t, fields.iter().map(Field::as_slice).collect::<Vec<_>>())
                }))?;
                batch.clear();
            }
        }
        if let Some(Planes { dataset, .. }) = &planes {
            writer.annotate(&dataset.name, "method", method)?;
            writer.annotate(&dataset.name, "parameters", &Value::from(parameters).to_string())?;
            if !edges[0].1.is_empty() {
                let (indices, values) = edges.split_at(3);
                writer.add_table(&format!("{}_edges", dataset.name), indices, values)?;
            }
        }
        Ok(())
    })?;
    Ok(write_xdmf(path)?)
}

/// A row for each point.
fn add_edges(columns: &mut [(&str, Vec<f64>); 6], frame: usize, edges: &[Edge]) {
    for (part, edge) in edges.iter().enumerate() {
        for j in 0..edge.x.len() {
            let row =
                [frame as f64, edge.curve as f64, part as f64, edge.x[j], edge.y[j], edge.jump[j]];
            columns.iter_mut().zip(row).for_each(|((_, column), value)| column.push(value));
        }
    }
}
