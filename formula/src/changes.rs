//! Where a formula jumps, and where it changes quickly.
//!
//! Samples alone would miss a narrow feature. But that is made of broad parts, which cross zero or
//! turn where it lies: x − c does so in exp(−((x − c)/ε)²). So each part of the formula is examined
//! in turn, the innermost first, and its zeros, turns and jumps join the samples.

use super::tree::Node;

const SAMPLES: usize = 1024;
const MOST_SAMPLES: usize = 1 << 18;
/// The parts of a huge formula are examined only until so many values have been taken.
const MOST_VALUES: usize = 1 << 22;
/// The two sides of a jump are so far from it, relative to the size of the variable.
const MARGIN: f64 = 2e-14;
/// A change under this share of a function's size is taken for rounding.
const NOISE: f64 = 1e-9;

/// A jump, or a stretch over which a formula only rises or only falls.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// Where it is half done.
    pub at: f64,
    /// The distance over which its middle half happens. It is zero for a jump.
    pub width: f64,
    /// The values before and after it.
    pub values: [f64; 2],
    /// Their difference over the range of the whole formula.
    share: f64,
}

impl Change {
    /// A jump at a place, between two values.
    pub fn jump(at: f64, values: [f64; 2]) -> Self {
        Self { at, width: 0.0, values, share: 1.0 }
    }

    /// Whether samples at a spacing would not resolve it. A smooth wave may also have a short
    /// stretch, between an extremum and an end, but its height is then as the square of its width.
    pub fn is_sharper_than(&self, spacing: f64) -> bool {
        self.share > 1.5 * (self.width / spacing).powi(2)
    }
}

type Function<'a> = &'a dyn Fn(f64) -> f64;
/// A formula's tree or a part of it, at a value of the variable.
type Value<'a> = &'a dyn Fn(&Node, f64) -> f64;

/// Those of `whole`, in the order of their places.
pub(super) fn find(
    whole: Function,
    (tree, value): (&Node, Value),
    variable: usize,
    range: [f64; 2],
) -> Vec<Change> {
    let mut count = SAMPLES;
    loop {
        // An even spacing might be a whole number of periods.
        let inner = (0..count).map(|j| {
            (j as f64 + 0.25 + 0.5 * ((j * j) as f64 * 0.618_033_988_75).fract()) / count as f64
        });
        let x = [range[0]]
            .into_iter()
            .chain(inner.map(|share| range[0] + share * (range[1] - range[0])))
            .chain([range[1]]);
        let mut survey = Survey {
            x: x.collect(),
            range,
            margin: MARGIN * range[1].abs().max(range[0].abs()),
            values: 0,
            most_turns: 0,
        };
        survey.visit(tree, value, variable);
        let changes = survey.changes(whole);
        if 8 * survey.most_turns < count || count >= MOST_SAMPLES {
            return changes;
        }
        count *= 16;
    }
}

struct Survey {
    /// The samples' places, rising.
    x: Vec<f64>,
    range: [f64; 2],
    margin: f64,
    values: usize,
    /// The most turns that any part has had.
    most_turns: usize,
}

impl Survey {
    /// Returns whether a part depends on the variable.
    fn visit(&mut self, node: &Node, value: Value, variable: usize) -> bool {
        let mut varies = matches!(node, Node::Variable(own) if *own == variable);
        for child in node.children() {
            varies |= self.visit(child, value, variable);
        }
        if varies && self.values < MOST_VALUES {
            if let Node::Comparisons(..) = node {
                for pair in node.children().windows(2) {
                    self.add_landmarks(&|x| value(pair[0], x) - value(pair[1], x));
                }
            } else {
                self.add_landmarks(&|x| value(node, x));
            }
        }
        varies
    }

    fn add_landmarks(&mut self, f: Function) {
        let u = self.sample(f);
        let crosses =
            |j: &usize| (u[j - 1] < 0.0 && u[*j] >= 0.0) || (u[j - 1] > 0.0 && u[*j] <= 0.0);
        let zeros = (1..u.len())
            .filter(crosses)
            .map(|j| bisect([self.x[j - 1], self.x[j]], &|x| f(x) * u[j - 1].signum() <= 0.0));
        let edges = zeros.chain(self.jumps(f, &u).into_iter().map(|jump| jump.at));
        let sides: Vec<f64> = edges.flat_map(|x| self.sides(x, 1.0)).collect();
        let turns = self.turns(f, &u);
        self.x.extend(sides.into_iter().chain(turns));
        self.x.sort_by(f64::total_cmp);
        self.x.dedup();
    }

    fn sample(&mut self, f: Function) -> Vec<f64> {
        self.values += self.x.len();
        self.x.iter().map(|&x| f(x)).collect()
    }

    fn sides(&self, x: f64, margins: f64) -> [f64; 2] {
        [
            (x - margins * self.margin).max(self.range[0]),
            (x + margins * self.margin).min(self.range[1]),
        ]
    }

    /// Halves each cell that is steeper than a neighbour. A jump keeps its size as the cell shrinks.
    fn jumps(&self, f: Function, u: &[f64]) -> Vec<Change> {
        let (x, least) = (&self.x, 100.0 * noise(u));
        let slope = |j: usize| u.get(j + 1).map_or(0.0, |next| (next - u[j]) / (x[j + 1] - x[j]));
        let stands_out = |&j: &usize| {
            let beside = [if j > 0 { slope(j - 1) } else { 0.0 }, slope(j + 1)];
            (u[j + 1] - u[j]).abs() > least
                && beside.iter().any(|other| (slope(j) - other).abs() > 0.2 * slope(j).abs())
        };
        let jump = |j: usize| {
            let (mut left, mut right) = ((x[j], u[j]), (x[j + 1], u[j + 1]));
            while right.0 - left.0 > 0.01 * self.margin && (right.1 - left.1).abs() > least {
                let middle = 0.5 * (left.0 + right.0);
                if middle == left.0 || middle == right.0 {
                    break;
                }
                let middle = (middle, f(middle));
                *if (middle.1 - left.1).abs() > (right.1 - middle.1).abs() {
                    &mut right
                } else {
                    &mut left
                } = middle;
            }
            // A pole or a root has no such plateau beside it.
            let at = 0.5 * (left.0 + right.0);
            let [values, wider] = [1.0, 30.0].map(|margins| self.sides(at, margins).map(f));
            let size = values[1] - values[0];
            (size.abs() > least
                && (0..2).all(|side| (wider[side] - values[side]).abs() < 0.1 * size.abs()))
            .then_some(Change::jump(at, values))
        };
        let mut jumps: Vec<Change> = (0..u.len() - 1).filter(stands_out).filter_map(jump).collect();
        jumps.dedup_by(|a, b| a.at - b.at <= 2.0 * self.margin);
        jumps
    }

    /// The places of the maxima and the minima.
    fn turns(&mut self, f: Function, u: &[f64]) -> Vec<f64> {
        let (x, least, mut turns) = (&self.x, noise(u), Vec::new());
        let (mut best, mut sign) = (0, 0.0);
        for j in (1..u.len()).filter(|&j| u[j].is_finite()) {
            let rise = u[j] - u[best];
            if sign * rise > 0.0 || !rise.is_finite() {
                best = j;
            } else if rise.abs() > least {
                if sign != 0.0 {
                    // The sample before may lie within rounding of it.
                    let before = (0..best).rfind(|&k| (u[k] - u[best]).abs() > least).unwrap_or(0);
                    let top = summit([x[before], x[j]], &|x| sign * f(x));
                    turns.push(if sign * (f(top) - u[best]) > 0.0 { top } else { x[best] });
                }
                (best, sign) = (j, rise.signum());
            }
        }
        self.most_turns = self.most_turns.max(turns.len());
        turns
    }

    fn changes(&mut self, f: Function) -> Vec<Change> {
        let u = self.sample(f);
        let (mut changes, turns) = (self.jumps(f, &u), self.turns(f, &u));
        let finite = u.iter().copied().chain(turns.iter().map(|&x| f(x))).filter(|u| u.is_finite());
        let (low, high) =
            finite.fold((f64::MAX, f64::MIN), |(low, high), u| (u.min(low), u.max(high)));
        let (jumps, least) = (changes.len(), 1e3 * noise(&u));
        for ends in [&self.range[..1], &turns, &self.range[1..]].concat().windows(2) {
            let values = [f(ends[0]), f(ends[1])];
            let reaching = |share: f64| {
                bisect([ends[0], ends[1]], &|x| {
                    (f(x) - values[0]) / (values[1] - values[0]) >= share
                })
            };
            let [early, at, late] = [0.25, 0.5, 0.75].map(reaching);
            let next = changes[..jumps].partition_point(|jump| jump.at < early - 2.0 * self.margin);
            let has_jump = changes[next..jumps]
                .first()
                .is_some_and(|jump| jump.at <= late + 2.0 * self.margin);
            let share = (values[1] - values[0]).abs() / (high - low);
            if (values[1] - values[0]).abs() > least && !has_jump && late > early {
                changes.push(Change { at, width: late - early, values, share });
            }
        }
        changes.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
        changes
    }
}

fn noise(u: &[f64]) -> f64 {
    NOISE * u.iter().filter(|u| u.is_finite()).fold(0.0, |most, u| u.abs().max(most))
}

/// Where a condition begins to hold.
fn bisect([mut from, mut to]: [f64; 2], holds: &dyn Fn(f64) -> bool) -> f64 {
    for _ in 0..52 {
        let middle = 0.5 * (from + to);
        *if holds(middle) { &mut to } else { &mut from } = middle;
    }
    to
}

/// Where a function is greatest.
fn summit([mut from, mut to]: [f64; 2], f: Function) -> f64 {
    for _ in 0..32 {
        let [left, right] = [0.49, 0.51].map(|share| from + share * (to - from));
        if f(left) < f(right) { from = left } else { to = right }
    }
    0.5 * (from + to)
}
