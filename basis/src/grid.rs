use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use crate::quadrature::{self, Rule};
use crate::{BasisError, GridKind, Interval};

impl GridKind {
    pub(crate) fn rule(self, points: usize) -> Result<Rule, BasisError> {
        let most = self.most_points();
        if !(2..=most).contains(&points) {
            let kind = self;
            return Err(BasisError::PointCount { kind, points, most });
        }
        Ok(match self {
            Self::Fourier => quadrature::periodic(points),
            Self::Uniform => quadrature::uniform(points),
            Self::LegendreGauss => quadrature::legendre_gauss(points),
            Self::LegendreLobatto => quadrature::legendre_lobatto(points),
            Self::ChebyshevGauss => quadrature::chebyshev_gauss(points),
            Self::ChebyshevLobatto => quadrature::chebyshev_lobatto(points),
            Self::Elements => return Err(BasisError::Elements),
        })
    }
}

impl FromStr for GridKind {
    type Err = BasisError;

    fn from_str(text: &str) -> Result<Self, BasisError> {
        let name = text.trim().to_lowercase().replace('_', "-");
        let known = Self::ALL.iter().chain([&Self::Elements]).find(|kind| kind.name() == name);
        known.copied().ok_or_else(|| BasisError::UnknownGrid(text.to_owned()))
    }
}

/// Rising nodes on an interval, with their quadrature weights. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    kind: GridKind,
    interval: Interval,
    reference: Arc<Rule>,
    nodes: Arc<[f64]>,
    weights: Arc<[f64]>,
    elements: Option<Arc<[Grid]>>,
}

impl Grid {
    /// A grid of `points` nodes, at least two.
    pub fn new(kind: GridKind, points: usize, interval: Interval) -> Result<Self, BasisError> {
        Self::from_rule(kind, kind.rule(points)?, interval)
    }

    pub(crate) fn from_rule(
        kind: GridKind,
        rule: Rule,
        interval: Interval,
    ) -> Result<Self, BasisError> {
        let nodes: Arc<[f64]> = rule.nodes.iter().map(|&xi| interval.point(xi)).collect();
        if nodes.windows(2).any(|pair| pair[0] >= pair[1]) {
            return Err(BasisError::Crowded {
                start: interval.start(),
                end: interval.end(),
                points: nodes.len(),
            });
        }
        let half_length = 0.5 * interval.length();
        Ok(Self {
            kind,
            interval,
            nodes,
            weights: rule.weights.iter().map(|w| w * half_length).collect(),
            reference: Arc::new(rule),
            elements: None,
        })
    }

    /// The grid of elements between some rising faces, each with its own count of nodes of one kind.
    /// Lobatto nodes put two nodes on each inner face.
    pub fn of_elements(
        kind: GridKind,
        faces: &[f64],
        counts: &[usize],
    ) -> Result<Self, BasisError> {
        if !kind.is_polynomial() || counts.is_empty() || faces.len() != counts.len() + 1 {
            return Err(BasisError::Elements);
        }
        let (mut rules, mut elements) = (BTreeMap::new(), Vec::new());
        for (ends, &count) in faces.windows(2).zip(counts) {
            let rule = rules.entry(count).or_insert_with(|| kind.rule(count)).clone()?;
            elements.push(Self::from_rule(kind, rule, Interval::new(ends[0], ends[1])?)?);
        }
        let interval = Interval::new(faces[0], faces[counts.len()])?;
        let [nodes, weights]: [Arc<[f64]>; 2] = [Self::nodes, Self::weights]
            .map(|part| elements.iter().flat_map(part).copied().collect());
        let reference = Arc::new(Rule {
            nodes: nodes.iter().map(|&x| interval.reference(x)).collect(),
            weights: weights.iter().map(|w| 2.0 * w / interval.length()).collect(),
        });
        let (kind, elements) = (GridKind::Elements, Some(elements.into()));
        Ok(Self { kind, interval, reference, nodes, weights, elements })
    }

    /// Its elements from the left. Any other kind of grid is its own one element.
    pub fn elements(&self) -> &[Self] {
        self.elements.as_deref().unwrap_or(std::slice::from_ref(self))
    }

    /// Each element, with the numbers of its nodes.
    pub fn element_nodes(&self) -> impl Iterator<Item = (&Self, Range<usize>)> {
        self.elements().iter().scan(0, |end, element| {
            *end += element.points();
            Some((element, *end - element.points()..*end))
        })
    }

    /// The number of the element that holds x, or else of the nearest.
    pub fn element_at(&self, x: f64) -> usize {
        self.elements()[1..].partition_point(|element| element.interval.start() <= x)
    }

    /// The layout of the nodes.
    pub fn kind(&self) -> GridKind {
        self.kind
    }

    /// The domain. On a Fourier grid it is one period.
    pub fn interval(&self) -> Interval {
        self.interval
    }

    /// The number of nodes.
    pub fn points(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes xⱼ.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weights wⱼ, which sum to the interval's length.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The same nodes and weights on [−1, 1].
    pub fn reference(&self) -> &Rule {
        &self.reference
    }

    /// Whether the grid is one period of a periodic domain.
    pub fn is_periodic(&self) -> bool {
        self.kind == GridKind::Fourier
    }

    /// The number of the node that is nearest to x. Of two that are nearly as near, the first.
    pub fn nearest(&self, x: f64) -> usize {
        let nodes = self.nodes();
        let j = nodes.partition_point(|&node| node < x).clamp(1, nodes.len() - 1);
        j - usize::from(x - nodes[j - 1] <= 1.001 * (nodes[j] - x))
    }

    /// The least distance between two nodes of one element.
    pub fn least_spacing(&self) -> f64 {
        let pairs = self.elements().iter().flat_map(|element| element.nodes.windows(2));
        let gaps = pairs.map(|pair| pair[1] - pair[0]);
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// Σ wⱼ uⱼ.
    pub fn integrate(&self, values: &[f64]) -> f64 {
        self.weights.iter().zip(values).map(|(w, u)| w * u).sum()
    }

    /// Equally spaced points on the same domain: `points` of them, or four to each of our cells.
    /// The right end is left out on a periodic domain.
    pub fn uniform(&self, points: Option<usize>) -> Result<Self, BasisError> {
        let (kind, fourfold) = match self.kind {
            GridKind::Fourier => (GridKind::Fourier, 4 * self.points()),
            _ => (GridKind::Uniform, 4 * self.points() - 3),
        };
        Self::new(kind, points.unwrap_or(fourfold), self.interval)
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (points, kind, interval) = (self.points(), self.elements()[0].kind, self.interval);
        match &self.elements {
            Some(all) => {
                write!(f, "{points} {kind} points in {} elements on {interval}", all.len())
            }
            None => write!(f, "{points} {kind} points on {interval}"),
        }
    }
}
