//! The places that lie near another, on a torus.

use crate::plane::torus::Point;

/// Numbered places, sorted into boxes as wide as the reach.
#[derive(Debug, Clone)]
pub(super) struct Neighbours {
    size: Point,
    reach: f64,
    counts: [usize; 2],
    boxes: Vec<Vec<(usize, Point)>>,
    total: usize,
}

impl Neighbours {
    pub fn new(size: Point, reach: f64, places: impl IntoIterator<Item = Point>) -> Self {
        let counts = [size.x, size.y].map(|length| ((length / reach) as usize).max(1));
        let mut all =
            Self { size, reach, counts, boxes: vec![Vec::new(); counts[0] * counts[1]], total: 0 };
        places.into_iter().for_each(|place| all.push(place));
        all
    }

    pub fn push(&mut self, place: Point) {
        let (place, [i, j]) = self.locate(place);
        self.boxes[j * self.counts[0] + i].push((self.total, place));
        self.total += 1;
    }

    /// Visits each place within reach, with its number and the way from it to `at`.
    pub fn around(&self, at: Point, mut visit: impl FnMut(usize, Point)) {
        let (at, own) = self.locate(at);
        let [columns, rows] = [0, 1].map(|axis| {
            let (own, last, length) = (own[axis], self.counts[axis] - 1, self.size[axis]);
            let before = if own > 0 { (own - 1, 0.0) } else { (last, length) };
            [before, (own, 0.0), if own < last { (own + 1, 0.0) } else { (0, -length) }]
        });
        for (j, dy) in rows {
            for (i, dx) in columns {
                for &(number, place) in &self.boxes[j * self.counts[0] + i] {
                    let way = at + Point::new(dx, dy) - place;
                    if way.norm_squared() < self.reach * self.reach {
                        visit(number, way);
                    }
                }
            }
        }
    }

    fn locate(&self, place: Point) -> (Point, [usize; 2]) {
        let place = place.zip_map(&self.size, |x, length| x - length * (x / length).floor());
        let index =
            |axis: usize| (place[axis] / self.size[axis] * self.counts[axis] as f64) as usize;
        (place, [0, 1].map(|axis| index(axis).min(self.counts[axis] - 1)))
    }
}
