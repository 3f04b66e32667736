//! The waves of Roe's matrix for a gas (Toro, section 11.2), along any axis.
//!
//! Sound is the first wave and the last. Between them is one for each axis: the contact for the
//! face's own, and a shear for the others.

use multiversion::multiversion;

use super::law::with_entropy_fix;

/// So many faces at once stay in the first cache.
const FACES: usize = 32;
type Values = [f64; FACES];

/// An array from an expression in its index. Each such loop runs on vectors.
macro_rules! each {
    (|$j:ident| $value:expr) => {{
        let mut values = [0.0; FACES];
        for $j in 0..FACES {
            values[$j] = $value;
        }
        values
    }};
}

/// The gas on one side of some faces. `root` is √ρ, and `h` the enthalpy (E + p)/ρ.
struct Side {
    root: Values,
    u: [Values; 3],
    h: Values,
    c: Values,
}

#[inline(always)]
fn side(gamma: f64, rank: usize, quantity: impl Fn(usize) -> Values) -> Side {
    let (rho, energy, mut u) = (quantity(0), quantity(rank + 1), [[0.0; FACES]; 3]);
    let volume = each!(|j| rho[j].recip());
    for (axis, u) in u.iter_mut().enumerate().take(rank) {
        let momentum = quantity(1 + axis);
        *u = each!(|j| momentum[j] * volume[j]);
    }
    let kinetic = kinetic_energy(&u);
    let p_over_rho = each!(|j| (gamma - 1.0) * (energy[j] * volume[j] - kinetic[j]));
    let (h, c) = (
        each!(|j| energy[j] * volume[j] + p_over_rho[j]),
        each!(|j| (gamma * p_over_rho[j]).max(0.0).sqrt()),
    );
    Side { root: each!(|j| rho[j].sqrt()), u, h, c }
}

#[inline(always)]
fn kinetic_energy([u, v, w]: &[Values; 3]) -> Values {
    each!(|j| 0.5 * (u[j] * u[j] + v[j] * v[j] + w[j] * w[j]))
}

/// As [`ConservationLaw::waves_along`](crate::ConservationLaw::waves_along).
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
#[allow(clippy::needless_range_loop, reason = "an index serves several arrays")]
pub(super) fn waves_of_gas(
    gamma: f64,
    direction: (usize, usize),
    sides: &[f64],
    waves: &mut [f64],
) {
    let ((axis, rank), n) = (direction, direction.1 + 2);
    let (count, last) = (sides.len() / (2 * n), n - 1);
    for first in (0..count).step_by(FACES) {
        // The last batch overlaps the one before, if there is one.
        let (first, faces) = (first.min(count.saturating_sub(FACES)), FACES.min(count));
        let quantity = |i: usize| {
            let values = &sides[i * count + first..][..faces];
            values.try_into().unwrap_or_else(|_| each!(|j| values[j.min(faces - 1)]))
        };
        let (a, b) = (side(gamma, rank, quantity), side(gamma, rank, |i| quantity(n + i)));
        let share = each!(|j| (a.root[j] + b.root[j]).recip());
        let mut u = [[0.0; FACES]; 3];
        for k in 0..rank {
            u[k] = each!(|j| share[j] * (a.root[j] * a.u[k][j] + b.root[j] * b.u[k][j]));
        }
        let h = each!(|j| share[j] * (a.root[j] * a.h[j] + b.root[j] * b.h[j]));
        let (kinetic, normal) = (kinetic_energy(&u), &u[axis]);
        let c = each!(|j| ((gamma - 1.0) * (h[j] - kinetic[j]).max(1e-14 * h[j])).sqrt());
        let s = each!(|j| 0.5 / c[j]);
        let by_energy = each!(|j| 2.0 * (gamma - 1.0) * s[j] * s[j]);

        let mut put = |entry: usize, values: &Values| {
            let place = &mut waves[entry * count + first..][..faces];
            if faces == FACES {
                place[..FACES].copy_from_slice(values)
            } else {
                place.copy_from_slice(&values[..faces])
            }
        };
        for k in 0..n {
            let sign = f64::from(k == last) - f64::from(k == 0);
            let speeds = each!(|j| with_entropy_fix([
                a.u[axis][j] + sign * a.c[j],
                normal[j] + sign * c[j],
                b.u[axis][j] + sign * b.c[j],
            ]));
            put(k, &speeds);
            for i in 0..n {
                // The change of p/2c² with quantity i; what a unit of mass carries of it;
                // and the changes of ρuₙ − uₙρ with it, and of it with uₙ.
                let (by_pressure, carried, [pulled, pushed]) = match i {
                    0 => (
                        each!(|j| by_energy[j] * kinetic[j]),
                        &[1.0; FACES],
                        [each!(|j| -normal[j]), [0.0; FACES]],
                    ),
                    _ if i == last => (
                        by_energy,
                        if sign == 0.0 { &kinetic } else { &h },
                        [[0.0; FACES], *normal],
                    ),
                    _ => (
                        each!(|j| -by_energy[j] * u[i - 1][j]),
                        &u[i - 1],
                        [[f64::from(i == 1 + axis); FACES]; 2],
                    ),
                };
                let own = [f64::from(i == k); FACES];
                let (left, right) = if sign != 0.0 {
                    (
                        each!(|j| by_pressure[j] + sign * s[j] * pulled[j]),
                        each!(|j| carried[j] + sign * c[j] * pushed[j]),
                    )
                } else if k == 1 + axis {
                    (each!(|j| f64::from(i == 0) - 2.0 * by_pressure[j]), *carried)
                } else {
                    (
                        if i == 0 { each!(|j| -u[k - 1][j]) } else { own },
                        if i == last { u[k - 1] } else { own },
                    )
                };
                put(n + k * n + i, &left);
                put(n + (n + k) * n + i, &right);
            }
        }
    }
}
