//! The shared loops and sorts, against those of the standard library.

use ringless_basis::{Sort, jobs};

#[test]
fn sorts_are_stable() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in [0, 1, 2, 7, 100, 5000] {
        let items: Vec<(u8, usize)> = (0..count).map(|j| (random.u8(..20), j)).collect();
        let [mut plain, mut by_key, mut compared] = [(); 3].map(|()| items.clone());
        plain.sort_by_key(|item| item.0);
        by_key.sort_on(|item| item.0);
        compared.sort_with(|a, b| a.0.cmp(&b.0));
        assert!(by_key == plain && compared == plain);
    }
}

#[test]
fn every_job_is_done_once_and_keeps_its_place() {
    for count in [0, 1, 2, 3, 10_000] {
        let mut squares = jobs::map(0..count, |j| j * j);
        jobs::update(&mut squares, |j, square| *square -= j * j);
        assert_eq!(squares, vec![0; count]);
    }
}
