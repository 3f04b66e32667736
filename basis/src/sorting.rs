use std::cmp::Ordering;

/// Stable sorts that share one copy of the algorithm. Those of the standard library are compiled
/// again for each comparison.
pub trait Sort<T> {
    /// Sorts by a comparison.
    fn sort_with(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Sorts by a key, which is computed once for each item.
    fn sort_on<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn sort_with(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps(self.len(), &|i, j| compare(&self[i], &self[j]));
        swaps.into_iter().enumerate().for_each(|(i, j)| self.swap(i, j));
    }

    fn sort_on<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let swaps = swaps(self.len(), &|i, j| keys[i].cmp(&keys[j]));
        swaps.into_iter().enumerate().for_each(|(i, j)| self.swap(i, j));
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&i, &j| compare(i, j));
    for place in 0..count {
        // An earlier swap has moved the item on.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}
