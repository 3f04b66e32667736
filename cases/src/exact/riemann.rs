//! The exact solutions of Riemann's problem, for a gas and for shallow water (after Toro, chapter 4).
//!
//! A shock or a rarefaction leads from each side to a middle state, whose pressure, or depth, gives
//! both sides the same velocity. The right side is solved as the mirror image of a left one.

use crate::flux::bisect;

/// The value at which an increasing function of a positive number is zero; about 0 for a vacuum.
fn root(function: impl Fn(f64) -> f64, scale: f64) -> f64 {
    scale * bisect(-200.0, 50.0, |log| function(scale * log.exp()) > 0.0).exp()
}

/// (ρ, u, p) as a function of x/t.
pub(crate) fn gas(gamma: f64, left: [f64; 3], right: [f64; 3]) -> impl Fn(f64) -> [f64; 3] {
    let mirrored = |[rho, u, p]: [f64; 3]| [rho, -u, p];
    let sound = move |[rho, _, p]: [f64; 3]| (gamma * p / rho).sqrt();
    let (mu, z) = ((gamma - 1.0) / (gamma + 1.0), (gamma - 1.0) / (2.0 * gamma));
    // The velocity behind a left wave to the pressure p*.
    let behind = move |side @ [rho, u, p]: [f64; 3], p_star: f64| match p_star > p {
        true => u - (p_star - p) * (2.0 / ((gamma + 1.0) * rho * (p_star + mu * p))).sqrt(),
        false => u - 2.0 * sound(side) / (gamma - 1.0) * ((p_star / p).powf(z) - 1.0),
    };
    let p_star = root(|p| -behind(mirrored(right), p) - behind(left, p), left[2].max(right[2]));
    let left_of_contact = move |side @ [rho, u, p]: [f64; 3], xi: f64| {
        let (c, u_star, ratio) = (sound(side), behind(side, p_star), p_star / p);
        if ratio > 1.0 {
            let shock = u - c * ((gamma + 1.0) / (2.0 * gamma) * ratio + z).sqrt();
            return if xi < shock {
                side
            } else {
                [rho * (ratio + mu) / (mu * ratio + 1.0), u_star, p_star]
            };
        }
        // In the fan u − c = x/t, and u + 2c/(γ − 1) keeps its value.
        let share = ((1.0 - mu) + mu * (u - xi) / c).clamp(ratio.powf(z), 1.0);
        let velocity = u + 2.0 * c * (1.0 - share) / (gamma - 1.0);
        [rho * share.powf(2.0 / (gamma - 1.0)), velocity, p * share.powf(1.0 / z)]
    };
    move |xi| match xi < behind(left, p_star) {
        true => left_of_contact(left, xi),
        false => mirrored(left_of_contact(mirrored(right), -xi)),
    }
}

/// (h, u) as a function of x/t.
pub(crate) fn water(g: f64, left: [f64; 2], right: [f64; 2]) -> impl Fn(f64) -> [f64; 2] {
    let mirrored = |[h, u]: [f64; 2]| [h, -u];
    let behind = move |[h, u]: [f64; 2], h_star: f64| match h_star > h {
        true => u - (h_star - h) * (0.5 * g * (h_star + h) / (h_star * h)).sqrt(),
        false => u - 2.0 * ((g * h_star).sqrt() - (g * h).sqrt()),
    };
    let h_star = root(|h| -behind(mirrored(right), h) - behind(left, h), left[0].max(right[0]));
    let left_of_middle = move |side @ [h, u]: [f64; 2], xi: f64| {
        if h_star > h {
            let bore = u - (0.5 * g * (h_star + h) * h_star / h).sqrt();
            return if xi < bore { side } else { [h_star, behind(side, h_star)] };
        }
        // In the fan u − c = x/t, and u + 2c keeps its value.
        let own = (g * h).sqrt();
        let c = ((u + 2.0 * own - xi) / 3.0).clamp((g * h_star).sqrt(), own);
        [c * c / g, u + 2.0 * (own - c)]
    };
    move |xi| match xi < behind(left, h_star) {
        true => left_of_middle(left, xi),
        false => mirrored(left_of_middle(mirrored(right), -xi)),
    }
}

#[cfg(test)]
mod tests {
    use ringless_solvers::ConservationLaw;
    use ringless_solvers::shallow_water::ShallowWater;

    /// The pressure, the velocity and both densities of the middle states: Toro's tests 1 to 4.
    #[test]
    fn the_gas_has_the_published_middle_states() {
        for (left, right, [p, u, rho_left, rho_right]) in [
            ([1.0, 0.0, 1.0], [0.125, 0.0, 0.1], [0.30313, 0.92745, 0.42632, 0.26557]),
            ([1.0, -2.0, 0.4], [1.0, 2.0, 0.4], [0.00189, 0.0, 0.02185, 0.02185]),
            ([1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], [460.894, 19.5975, 0.57506, 5.99924]),
            ([1.0, 0.0, 0.01], [1.0, 0.0, 100.0], [46.0950, -6.19633, 5.99242, 0.57511]),
        ] {
            let solution = super::gas(1.4, left, right);
            for (xi, rho) in [(u - 0.01, rho_left), (u + 0.01, rho_right)] {
                let mut pairs = solution(xi).into_iter().zip([rho, u, p]);
                assert!(pairs.all(|(a, b)| (a - b).abs() < 5e-6 * (1.0 + b.abs())), "{left:?}");
            }
        }
    }

    /// Over |x/t| < S, ∫ q = S (q_left + q_right) + f_left − f_right.
    #[test]
    fn the_water_conserves_mass_and_momentum() {
        let (law, conserved) = (ShallowWater::new(2.0).unwrap(), |[h, u]: [f64; 2]| [h, h * u]);
        for [left, right] in
            [[[1.0, 0.0], [0.1, 0.0]], [[0.5, 2.0], [1.0, -1.0]], [[1.0, -4.0], [1.0, 3.0]]]
        {
            let solution = super::water(2.0, left, right);
            let [left, right] = [left, right].map(conserved);
            let [mut f, mut g] = [[0.0; 2]; 2];
            law.flux_along(0, &left, &mut f);
            law.flux_along(0, &right, &mut g);
            for i in 0..2 {
                let cells =
                    (-80_000..80_000).map(|j| conserved(solution(1e-4 * (f64::from(j) + 0.5)))[i]);
                let expected = 8.0 * (left[i] + right[i]) + f[i] - g[i];
                assert!((1e-4 * cells.sum::<f64>() - expected).abs() < 2e-4);
            }
        }
    }
}
