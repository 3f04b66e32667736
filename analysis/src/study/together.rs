//! The study of all fields of a plane or a volume, reconstructed together.

use ringless_basis::{Axis, Field, Grid, NamedCut, range_of, rounded};
use ringless_output::figure::{Colours, Figure, Panel, Role, Style, Trace};
use ringless_output::snapshots::Dataset;
use ringless_reconstruct::{Method, Options};
use serde_json::json;

use super::findings::Findings;
use super::plane::{Quantity, extrema_table, judge_whole_field, table_row};
use super::setup::Study;
use crate::files::store::{self, Planes};
use crate::frames::{Frames, Piece};
use crate::large::{LargePlane, PICTURED};
use crate::plots::{self, at_time, picture};
use crate::{AnalysisError, Fit, reconstruct};

/// The first field for every combination of some places along x, y and perhaps z, x fastest.
type Truth<'a> = &'a dyn Fn(&[&[f64]]) -> Option<Vec<f64>>;

/// A schlieren picture spans so many decades of the gradient, below a rise by the whole range in a cell.
const DECADES: f64 = 3.0;

impl Study<'_> {
    /// Reconstructs every snapshot of some fields, writes the output, and shows the last. The first
    /// field lends its edges to the others, and is also shown along some cuts of a plane. Returns its
    /// last fit, if the main method takes it whole and it is not too large to hold.
    pub fn together(
        &self,
        of: &[Quantity],
        cuts: &[(String, NamedCut)],
        truth: Truth,
        findings: &mut Findings,
    ) -> Result<Option<Fit>, AnalysisError> {
        let all: Vec<_> =
            of.iter().map(|own| self.source.data(Some(own.field))).collect::<Result<_, _>>()?;
        let drivers =
            all.iter().map(|data| Frames::new(data, &[], &self.recipes[0].options, self.observer));
        let drivers: Vec<Frames> = drivers.collect::<Result<_, _>>()?;
        let (Some(first), Some(data)) = (drivers.first(), all.first()) else { return Ok(None) };
        let middle = match &first.axes[..] {
            [z, _, _] => Some(NamedCut::new(z.name(), z.grid().interval().point(0.0))),
            _ => None,
        };
        let place = middle.as_ref().map_or(String::new(), |cut| {
            format!(", on the plane z = {}", rounded(cut.position, 6))
        });
        let caption = format!("The {} at the nodes{place}, on one colour scale.", of[0].noun);
        findings.show(
            of[0].noun,
            plots::pictures(data, middle.as_slice(), 0..=data.frame_at(None)?, &Style::default())?,
            &caption,
        );
        if middle.is_none() && !first.method().takes_planes() {
            return self.plane(of[0], cuts, findings).map(|()| None);
        }

        let grids = match first.large() {
            Some(_) => LargePlane::grids(&first.axes, None)?,
            None => crate::fit::uniform_grids(&first.axes, None)?,
        };
        let (time, mut panels, mut main) = (self.last_time(), Vec::new(), None);
        let mut entries = serde_json::Map::new();
        extrema_table(findings, "each field");
        let visit = &mut |number: usize, Piece { fit, frame, measured, .. }: Piece| {
            if frame + 1 < first.numbers.len() {
                return Ok(());
            }
            let (own, plane) = (of[number], drawn(fit)?);
            let ranges = measured
                .map_or([fit.raw(), &plane].map(|u| range_of(u.as_slice()).into()), |it| it.ranges);
            // A field may vanish on the middle plane of a volume, but for rounding.
            let (shown, [low, high]) = (range_of(plane.as_slice()), ranges[0]);
            let shown = if shown.1 - shown.0 < 1e-4 * (high - low) { (low, high) } else { shown };
            let edges = fit.edge_traces().filter(|_| number == 0);
            panels.push(picture(&plane, shown).titled(own.symbol).with(edges));
            if number == 0 {
                findings.remarks.push(format!("For {}: {}", own.symbol, fit.explanation()));
                let raw = drawn(&reconstruct(fit.raw(), &Options::new(Method::None))?)?;
                findings.show("schlieren", schlieren(fit, [&raw, &plane], time)?, &format!(
                    "The size of the {}'s gradient{place}, on a logarithmic scale. It shows weak waves, and ringing too.", own.noun
                ));
                main = Some(fit.clone()).filter(|_| measured.is_none());
            }
            if number == 0 && middle.is_none() {
                judge_whole_field(fit, measured, own, time, findings)?;
                findings.table[1][0] = own.symbol.into();
            } else {
                findings.table.push(table_row(own.symbol, ranges));
                findings
                    .warnings
                    .extend(fit.warnings().iter().map(|text| format!("for {}, {text}", own.field)));
            }
            entries.insert(
                own.field.into(),
                json!({"raw_range": ranges[0], "range": ranges[1], "edges": fit.edges().len()}),
            );
            Ok(())
        };
        let fields = of.iter().map(|own| Dataset::new(own.field)).zip(&drivers).collect();
        store::write_fits(
            self.output,
            store::layout_on(&grids, self.source),
            first,
            Some(Planes { fields, visit }),
            &[],
        )?;
        if self.recipes.len() > 1 && (main.is_none() || cuts.is_empty()) {
            findings.warnings.push("the comparisons are left out: they are drawn only along the cuts of a plane that is reconstructed whole".into());
        }
        findings.record("fields", &entries);
        let caption = format!(
            "All fields{place}. The edges of the first are drawn on it, and the others jump at the same places."
        );
        let caption = if main.as_ref().is_some_and(|fit| !fit.edges().is_empty()) {
            caption
        } else {
            format!("All fields{place}.")
        };
        findings.show(
            "fields",
            Figure::new(format!("Reconstructed fields{}", at_time(Some(time))), panels),
            &caption,
        );
        findings.exhibits[1..].rotate_right(1);
        for (fit, (number, (name, cut))) in main.iter().cycle().zip(cuts.iter().enumerate()) {
            let figure = self.cut_figure(fit, (name, cut), of[0], truth)?;
            findings.show(
                &format!("cut{}", number + 1),
                figure,
                "The line through the reconstructed plane.",
            );
        }
        Ok(main)
    }

    fn cut_figure(
        &self,
        fit: &Fit,
        (name, cut): (&str, &NamedCut),
        of: Quantity,
        truth: Truth,
    ) -> Result<Figure, AnalysisError> {
        let raw = fit.raw().cut(cut)?;
        let (along, samples) = (&raw.axes()[0], raw.to_samples()?);
        let (x, across) = (along.grid().interval().cell_centres(2000), [cut.position]);
        let is_along_x = cut.across(fit.raw().axes())? == 0;
        let places: [&[f64]; 2] = if is_along_x { [&x, &across] } else { [&across, &x] };
        let mut traces = vec![
            Trace::line("raw", Role::Raw, &x, &samples.interpolate(&x)),
            Trace::line("reconstructed", Role::Main, &x, &fit.at(&[places[1], places[0]])?),
        ];
        for (number, recipe) in self.recipes[1..].iter().enumerate() {
            let values = reconstruct(&raw, &recipe.options)?.at(&[&x])?;
            traces.push(Trace::line(&recipe.title, Role::Other(number), &x, &values));
        }
        traces.extend(truth(&places).map(|u| Trace::line("reference", Role::Exact, &x, &u)));
        Ok(Figure::new(
            format!("{} along {name}", of.symbol),
            [Panel::new(along.name(), of.symbol).with(traces)],
        ))
    }
}

/// A plane, or the middle plane of a volume, on the points of a picture.
fn drawn(fit: &Fit) -> Result<Field, AnalysisError> {
    let (across, sides) = fit.raw().axes().split_at(fit.raw().axes().len() - 2);
    let side = |axis: &Axis| Ok(axis.with_grid(axis.grid().uniform(Some(PICTURED))?));
    let sides: Vec<Axis> = sides.iter().map(side).collect::<Result<_, AnalysisError>>()?;
    let middle: Vec<f64> = across.iter().map(|z| z.grid().interval().point(0.0)).collect();
    let places: Vec<&[f64]> =
        middle.chunks(1).chain(sides.iter().map(|axis| axis.grid().nodes())).collect();
    let values = fit.at(&places)?;
    Ok(fit.raw().with_values(sides, values)?)
}

fn schlieren(fit: &Fit, planes: [&Field; 2], time: f64) -> Result<Figure, AnalysisError> {
    let spacing = |grid: &Grid| grid.interval().length() / grid.points() as f64;
    let ((low, high), axes) = (range_of(planes[1].as_slice()), fit.raw().axes());
    let top = ((high - low).max(1e-12 * high.abs()).max(1e-300)
        / spacing(axes[axes.len() - 1].grid()))
    .log10();
    let panel = |(plane, title): (&Field, &str)| {
        let (u, [dy, dx]) =
            (plane.as_slice(), [0, 1].map(|axis| spacing(plane.axes()[axis].grid())));
        let slope = |j: usize, stride: usize| {
            let own = j / stride % PICTURED;
            let [before, after] = [own > 0, own + 1 < PICTURED].map(usize::from);
            (u[j + after * stride] - u[j - before * stride]) / (before + after) as f64
        };
        let decades = (0..u.len())
            .map(|j| (slope(j, 1) / dx).hypot(slope(j, PICTURED) / dy).log10().max(top - DECADES));
        let decades = plane
            .with_values(plane.axes().into(), decades.collect())?
            .renamed(format!("log10 |grad {}|", plane.name()));
        Ok::<_, AnalysisError>(
            picture(&decades, (top - DECADES, top)).coloured(Colours::SCHLIEREN).titled(title),
        )
    };
    let panels: Result<Vec<Panel>, _> =
        planes.into_iter().zip(["raw", "reconstructed"]).map(panel).collect();
    Ok(Figure::new(format!("Schlieren picture{}", at_time(Some(time))), panels?))
}
