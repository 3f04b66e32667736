//! First guesses: the lines along which a residual is steepest.

use std::f64::consts::PI;

use ringless_basis::{Complex64, Sort, jobs, range_of};

use super::layers::{self, WIDTH};
use super::neighbours::Neighbours;
use super::spline::{Node, Spline, right_of};
use crate::plane::torus::{Point, Torus, gaussian, low_pass};
use crate::plane::values::median;

/// The length of a step along an edge, in cells.
const STRIDE: f64 = 0.5;
/// The cosine of the sharpest turn in one step.
const TURN: f64 = 0.6;
/// Lesser jumps, as a share of the data's range, are not looked for.
pub(super) const LEAST_JUMP: f64 = 4e-3;
/// Open lines that are shorter, in cells, are dropped.
pub(super) const SHORTEST: f64 = 6.0;
/// A line ends where its jump has fallen to this share of that at its start.
const FADE: f64 = 0.04;
/// Within this many cells of a line, lesser ones are its side lobes.
const SHADOW: f64 = 6.0;
/// Their share of its jump, before and after it has been fitted and taken out.
const LOBES: f64 = 0.55;
const LEFTOVERS: f64 = 0.04;
/// A line starts at this many times the residual's typical slope, unless edges are all there is.
const CONTRAST: f64 = 4.0;
/// The residual is filtered around this wavenumber, so that it hardly rings.
const BLUR: f64 = 2.2;
/// Slopes that are wider than this, in cells, are not edges.
const SMOOTH: f64 = 3.2;

/// A point of some line.
struct Mark {
    normal: Point,
    jump: f64,
    is_fitted: bool,
}

struct Tracer<'a> {
    torus: &'a Torus,
    /// The residual's short waves, scaled so that the slope on an edge is its jump.
    field: Vec<f64>,
    marks: Vec<Mark>,
    neighbours: Neighbours,
    echoes: f64,
}

/// New edges, the largest first, up to a length in all. Beside a known edge, a parallel one needs the
/// share `echoes` of its jump.
pub(super) fn edges(
    torus: &Torus,
    residual: &[Complex64],
    known: &[Spline],
    echoes: f64,
    mut length: f64,
) -> Vec<Spline> {
    let filter = |k: f64| low_pass(k, BLUR, 0.8) * (1.0 - gaussian(k, SMOOTH)).powi(2);
    let slope = (0..100).map(|j| filter((f64::from(j) + 0.5) * PI / 100.0)).sum::<f64>() / 100.0;
    let field = torus.filtered(
        residual,
        &torus.radial(|k| filter(k) / (slope * gaussian(k, WIDTH)) * f64::from(k < PI)),
    );
    let (seeds, least) = seeds(torus, &field, LEAST_JUMP);
    let neighbours = Neighbours::new(torus.size, SHADOW, []);
    let mut tracer = Tracer { torus, field, marks: Vec::new(), neighbours, echoes };
    for source in known.iter().flat_map(|spline| spline.sources(4)) {
        let jump = source.node.jump;
        tracer.mark(
            source.node.at,
            Mark { normal: source.normal * jump.signum(), jump: jump.abs(), is_fitted: true },
        );
    }
    let mut splines = Vec::new();
    for (seed, _) in seeds {
        if length < 0.0 {
            break;
        }
        let Some((line, lap)) = tracer.line_from(seed, least) else { continue };
        for &(node, normal) in &line {
            tracer.mark(node.at, Mark { normal, jump: node.jump, is_fitted: false });
        }
        length -= STRIDE * line.len() as f64;
        if lap.is_some() || STRIDE * line.len() as f64 >= SHORTEST {
            splines.push(Spline::along(
                &line.iter().map(|point| point.0).collect::<Vec<_>>(),
                lap,
                0.0,
            ));
        }
    }
    splines
}

/// The points at which a field is steeper than all round, steepest first, and the least slope among them.
fn seeds(torus: &Torus, field: &[f64], least: f64) -> (Vec<(Point, f64)>, f64) {
    let (width, height, step) = (torus.width, torus.height, torus.step());
    let beside = |j: usize, count: usize| {
        [if j > 0 { j - 1 } else { count - 1 }, j, if j + 1 < count { j + 1 } else { 0 }]
    };
    let mut slopes = vec![0.0; field.len()];
    jobs::map(slopes.chunks_mut(width).enumerate(), |(j, slopes)| {
        let [below, row, above] = beside(j, height).map(|j| &field[j * width..][..width]);
        for (i, slope) in slopes.iter_mut().enumerate() {
            let [left, _, right] = beside(i, width);
            *slope = 0.45
                * Point::new(row[right] - row[left], above[i] - below[i])
                    .component_div(&step)
                    .norm();
        }
    });
    let (typical, steepest) = (median(slopes.iter().copied().step_by(7)), range_of(&slopes).1);
    let least = least.max((CONTRAST * typical).min(0.7 * steepest));
    let in_row = |j: usize| {
        let (rows, slopes) = (
            beside(j, height).map(|j| &slopes[j * width..][..width]),
            &slopes[j * width..][..width],
        );
        let is_peak = move |&i: &usize| {
            slopes[i] > least
                && rows
                    .iter()
                    .all(|row| beside(i, width).iter().all(|&other| row[other] <= slopes[i]))
        };
        (0..width)
            .filter(is_peak)
            .map(move |i| (Point::new(i as f64, j as f64).component_mul(&step), slopes[i]))
    };
    let mut seeds: Vec<_> =
        jobs::map(0..height, |j| Vec::from_iter(in_row(j))).into_iter().flatten().collect();
    seeds.sort_with(|a, b| b.1.total_cmp(&a.1));
    (seeds, least)
}

type Line = Vec<(Node, Point)>;

impl Tracer<'_> {
    fn mark(&mut self, at: Point, mark: Mark) {
        self.neighbours.push(at);
        self.marks.push(mark);
    }

    /// The points of the line through a seed with their normals, and its lap if it closes.
    fn line_from(&self, seed: Point, least: f64) -> Option<(Line, Option<Point>)> {
        let start = self.settle(
            seed,
            layers::read(self.torus, &self.field, seed).gradient.try_normalize(1e-300)?,
        )?;
        if !self.is_free(start, 1.0) {
            return None;
        }
        let least = (0.5 * least).max(FADE * start.0.jump);
        let (mut line, mut own) = (vec![start], std::collections::HashMap::new());
        let cell_of =
            |at: Point| [0, 1].map(|axis| at[axis].rem_euclid(self.torus.size[axis]) as u32);
        for sense in [1.0, -1.0] {
            loop {
                let (node, normal) = line[line.len() - 1];
                let next = self.settle(node.at - sense * STRIDE * right_of(normal), normal);
                let Some(next) = next.filter(|next| {
                    next.0.jump > least && next.1.dot(&normal) > TURN && self.is_free(*next, 0.5)
                }) else {
                    break;
                };
                let way = next.0.at - line[0].0.at;
                let lap =
                    way.zip_map(&self.torus.size, |way, length| length * (way / length).round());
                if line.len() > 6 && (way - lap).norm() < STRIDE && next.1.dot(&line[0].1) > 0.0 {
                    if sense < 0.0 {
                        line.reverse();
                    }
                    return Some((line, Some(sense * lap)));
                }
                // It has run into itself elsewhere than at its start.
                let (visits, earlier) = own.entry(cell_of(next.0.at)).or_insert((0, next.1));
                *visits += usize::from(earlier.dot(&next.1) > 0.0);
                if *visits > 4 {
                    break;
                }
                line.push(next);
            }
            line.reverse();
        }
        Some((line, None))
    }

    /// The point near a guess, along a normal, at which the Laplacian falls through zero.
    fn settle(&self, guess: Point, normal: Point) -> Option<(Node, Point)> {
        let read = |by: f64| layers::read(self.torus, &self.field, guess + by * normal);
        let [before, after] = [-0.35, 0.35].map(|by| read(by).laplacian);
        let by = 0.35 * (before + after) / (before - after);
        if !(before > after && by.abs() < 0.7) {
            return None;
        }
        let gradient = read(by).gradient;
        let node = Node { at: guess + by * normal, jump: gradient.norm(), ..Node::default() };
        Some((node, gradient.try_normalize(1e-300)?))
    }

    /// Whether a point is neither on a known line, nor an echo of one.
    fn is_free(&self, (node, normal): (Node, Point), margin: f64) -> bool {
        let mut is_free = true;
        self.neighbours.around(node.at, |number, way| {
            let mark = &self.marks[number];
            let (cosine, distance) = (mark.normal.dot(&normal), way.norm());
            let is_same = if mark.is_fitted {
                distance < 1.5 * margin && cosine.abs() > 0.8
            } else {
                distance < margin && cosine > 0.5
            };
            let share = match mark.is_fitted {
                true if cosine.abs() > 0.8 => self.echoes,
                true => LEFTOVERS.max(0.2 * self.echoes),
                false => LOBES,
            };
            is_free &= !is_same && node.jump > margin * share * mark.jump;
        });
        is_free
    }
}
