//! Values at some points of a plane, summed over its tiles.

use std::collections::BTreeMap;

use super::side::Side;
use crate::plane::auto::Fitted;

/// What a tile gives at every pair of some x and y: its values, or their error estimate.
pub(super) type Quantity = fn(&Fitted, &[f64], &[f64]) -> Vec<f64>;

/// It holds only the rows that some tile has reached, until they are taken.
pub(super) struct Canvas<'a, const N: usize> {
    sides: &'a [Side; 2],
    points: [&'a [f64]; 2],
    quantities: [Quantity; N],
    rows: BTreeMap<usize, [Vec<f64>; N]>,
}

impl<'a, const N: usize> Canvas<'a, N> {
    pub fn new(sides: &'a [Side; 2], points: [&'a [f64]; 2], quantities: [Quantity; N]) -> Self {
        Self { sides, points, quantities, rows: BTreeMap::new() }
    }

    /// Adds the tile with these spans along x and y.
    pub fn add(&mut self, spans: [usize; 2], fitted: &Fitted) {
        let reached = [0, 1].map(|axis| {
            let on_span = |(j, &x)| Some((j, self.sides[axis].on_span(spans[axis], x)?));
            self.points[axis]
                .iter()
                .enumerate()
                .filter_map(on_span)
                .collect::<Vec<(usize, (f64, f64))>>()
        });
        let [x, y] = reached
            .each_ref()
            .map(|points| points.iter().map(|(_, (place, _))| *place).collect::<Vec<_>>());
        if x.is_empty() || y.is_empty() {
            return;
        }
        for (part, evaluate) in self.quantities.into_iter().enumerate() {
            for (values, &(row, (_, of_row))) in
                evaluate(fitted, &x, &y).chunks(x.len()).zip(&reached[1])
            {
                let zeros = || [(); N].map(|()| vec![0.0; self.points[0].len()]);
                let sums = &mut self.rows.entry(row).or_insert_with(zeros)[part];
                for (value, &(column, (_, weight))) in values.iter().zip(&reached[0]) {
                    sums[column] += of_row * weight * value;
                }
            }
        }
    }

    /// The first run of rows that no span after this one along y reaches, with the first one's number.
    pub fn take(&mut self, done: usize, most_rows: usize) -> Option<(usize, [Vec<f64>; N])> {
        let (side, y) = (&self.sides[1], self.points[1]);
        let is_done = |row: usize| {
            (done + 1..side.spans.len()).all(|span| side.on_span(span, y[row]).is_none())
        };
        let first = *self.rows.keys().find(|&&row| is_done(row))?;
        let mut run = [const { Vec::new() }; N];
        for row in (first..y.len()).take(most_rows).take_while(|&row| is_done(row)) {
            let Some(parts) = self.rows.remove(&row) else { break };
            run.iter_mut().zip(parts).for_each(|(run, part)| run.extend(part));
        }
        Some((first, run))
    }

    /// Every row, once all tiles are added.
    pub fn whole(mut self) -> [Vec<f64>; N] {
        self.take(self.sides[1].spans.len(), usize::MAX)
            .map_or([const { Vec::new() }; N], |(_, rows)| rows)
    }
}
