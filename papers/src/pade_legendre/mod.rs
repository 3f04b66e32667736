//! Hesthaven, Kaber and Lurati.

mod computed;
mod functions;

use crate::experiment::{Entry, Paper};

pub(crate) const PAPER: Paper = Paper {
    name: "pade-legendre",
    authors: "Hesthaven, Kaber and Lurati",
    title: "Padé–Legendre interpolants for Gibbs reconstruction",
    symbols: "The data have N + 1 points, and a fit (M, L) has a numerator of degree M and a denominator of degree L. Each figure is drawn and judged on the paper's own uniform points: 200 for the functions, 400 for Burgers' equation and 500 for the Euler equations. A pole between them gets a verdict of its own.",
    entries,
};

fn entries() -> Vec<Entry> {
    vec![
        Entry::new(
            "table-1",
            "errors of the interpolants",
            "Six functions, from a polynomial to one with three jumps, are sampled at Gauss nodes and interpolated with M + L = N. Each row is the max error on 200 uniform points.",
            functions::table,
        ),
        Entry::new(
            "1",
            "|x| next to its kink",
            "The polynomial rounds the kink off. A denominator of degree 2 turns more sharply.",
            functions::kink,
        ),
        Entry::new(
            "2",
            "errors for |x|, N = 63",
            "The polynomial's error is spread over the whole domain. The rational fits keep theirs near the kink.",
            functions::kink_errors,
        ),
        Entry::new(
            "3",
            "interpolants of sign x",
            "On the left, polynomials ring however many points they have. On the right, the same samples with a denominator of degree 2.",
            functions::step,
        ),
        Entry::new(
            "4",
            "errors for sign x, N = 63",
            "The pointwise error as the denominator's degree goes from 0 to 4.",
            functions::step_errors,
        ),
        Entry::new(
            "5",
            "three jumps, N = 127",
            "The function u₆ and its interpolants. Each jump needs a pair of poles, so L = 4 is too few and L = 6 is enough.",
            functions::three_jumps,
        ),
        Entry::new(
            "6",
            "Burgers' equation, N = 256",
            "The filtered Legendre solution at t = π/2 rings around its shock, and a fit to its low modes is to take that away.",
            computed::burgers,
        ),
        Entry::new(
            "7",
            "errors for Burgers' equation",
            "The pointwise error of the same solution's fits with M = 20, as L rises.",
            computed::burgers_errors,
        ),
        Entry::new(
            "8",
            "shock and entropy wave, one fit",
            "The density of the Euler equations with N = 256, against a WENO5 run on 1,200 cells. One fit has to serve the fine waves behind the shock and the smooth wave ahead of it.",
            computed::global_fit,
        ),
        Entry::new(
            "9",
            "shock and entropy wave, patched",
            "The same density, with one fit left of the shock and another right of it. They meet where the data put the shock. On its other side a fit may add oscillations, as the paper says of its own.",
            computed::patched_fit,
        ),
    ]
}
