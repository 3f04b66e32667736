use ringless_basis::{Grid, Interval};

use super::Colours;

/// Finer fields are thinned to this many pixels a side.
const MOST_PIXELS: usize = 512;

/// A field on a plane, drawn in colours beside a colour bar.
#[derive(Debug, Clone)]
pub struct Picture {
    pub(super) label: String,
    /// Row by row, from the top.
    pub(super) pixels: Vec<f64>,
    pub(super) columns: usize,
    /// Left, right, bottom and top.
    pub(super) extent: [f64; 4],
    pub(super) range: (f64, f64),
    /// Whether that is drawn as it is, even if it nearly centres on zero.
    pub(super) is_exact: bool,
    pub(super) colours: Option<Colours>,
    pub(super) is_to_scale: bool,
}

impl Picture {
    /// A field that is stored row by row, with the values at the two ends of the colour scale.
    /// Each pixel shows the nearest node.
    ///
    /// # Panics
    /// If the field has fewer values than the grids have nodes.
    pub fn new(label: &str, x: &Grid, y: &Grid, field: &[f64], range: (f64, f64)) -> Self {
        Self::within(label, [(x, None), (y, None)], field, range)
    }

    /// The same for the part of it that lies within some limits along x and along y.
    pub fn within(
        label: &str,
        sides: [(&Grid, Option<Interval>); 2],
        field: &[f64],
        range: (f64, f64),
    ) -> Self {
        let (x, [(across, columns), (up, rows)]) = (sides[0].0, sides.map(nearest_nodes));
        let row = |&i: &usize| columns.iter().map(move |&j| field[i * x.points() + j]);
        Self {
            label: label.into(),
            pixels: rows.iter().rev().flat_map(row).collect(),
            columns: columns.len(),
            extent: [across.start(), across.end(), up.start(), up.end()],
            is_exact: false,
            colours: None,
            range: widened(range, 0.0),
            is_to_scale: true,
        }
    }

    /// For axes of different units, such as x and t: it fills its panel.
    #[must_use]
    pub fn stretched(self) -> Self {
        Self { is_to_scale: false, ..self }
    }
}

/// The part of a side that is shown, and the node of each pixel.
fn nearest_nodes((grid, limits): (&Grid, Option<Interval>)) -> (Interval, Vec<usize>) {
    let whole = grid.interval();
    let part = limits.and_then(|own| {
        Interval::new(own.start().max(whole.start()), own.end().min(whole.end())).ok()
    });
    let part = part.unwrap_or(whole);
    let centres = part.cell_centres(MOST_PIXELS.min(4 * grid.points()));
    (part, centres.into_iter().map(|x| grid.nearest(x)).collect())
}

/// A range with a margin, and with some width even if the data are constant.
pub(super) fn widened((low, high): (f64, f64), margin: f64) -> (f64, f64) {
    // Beyond this the width of a range would overflow.
    let [low, high] = [low, high].map(|end| end.clamp(-1e300, 1e300));
    let size = low.abs().max(high.abs());
    let pad = match high - low > 1e-13 * size {
        true => margin * (high - low),
        false if size > 0.0 => 0.1 * size,
        false => 1.0,
    };
    (low - pad, high + pad)
}
