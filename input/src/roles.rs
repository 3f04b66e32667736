//! What an axis stands for, and the names that tell it.

use ringless_basis::Sort;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    X,
    Y,
    Z,
    /// A direction in space, but no telling which.
    Space,
    /// The modes of a series.
    Mode,
    /// The members of an ensemble, the runs of a batch or the components of a vector.
    Member,
}

use Role::{Member, Mode, Space, Time, X, Y, Z};

/// An array with such a name may be a coordinate even if nothing says so. Of two equally long ones,
/// the earlier goes to the later axis.
const COORDINATES: [(&[&str], Role); 7] = [
    (&["x", "xx", "xs", "xc", "lon", "longitude"], X),
    (&["y", "yy", "ys", "yc", "lat", "latitude"], Y),
    (&["z", "zz", "zs", "zc"], Z),
    (&["r", "xi", "grid", "nodes", "mesh"], Space),
    (&["t", "time", "times", "sim_time", "tt", "ts", "tspan"], Time),
    (&["theta"], Space),
    (&["k", "kx", "ky", "kz", "mode", "modes", "wavenumber"], Mode),
];

/// These tell only where a file already gives them to an axis.
const AXES: [(&[&str], Role); 5] = [
    (&["x0"], X),
    (&["x1"], Y),
    (&["x2", "x3", "depth", "height", "altitude", "lev", "level", "plev"], Z),
    (&["step", "frame", "snapshot", "iteration", "date", "nt"], Time),
    (
        &[
            "member",
            "members",
            "ensemble",
            "ens",
            "realization",
            "number",
            "sample",
            "batch",
            "run",
            "component",
        ],
        Member,
    ),
];

/// Words that add nothing to the name of a coordinate, as in `x-coordinate` or `tgrid`.
const FILLERS: [&str; 16] = [
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "grid",
    "axis",
    "nodes",
    "points",
    "values",
    "vals",
    "centers",
    "centres",
    "mesh",
    "star",
    "vec",
    "array",
];

/// The role that an array's name suggests, and its place in the order of preference.
pub(crate) fn of_array(name: &str) -> Option<(usize, Role)> {
    let lower = name.to_lowercase();
    let stems =
        FILLERS.iter().flat_map(|filler| [lower.strip_suffix(filler), lower.strip_prefix(filler)]);
    let stems = stems.flatten().map(|stem| stem.trim_matches(['_', '-', ' ', '.']));
    let find = |stem: &str| COORDINATES.iter().position(|(names, _)| names.contains(&stem));
    let rank = [lower.as_str()].into_iter().chain(stems).find_map(find)?;
    // A capital T is more often a temperature.
    Some((2 * rank + usize::from(name == "T"), COORDINATES[rank].1))
}

/// Whether such an array is a coordinate even if its values are out of order.
pub(crate) fn is_plain(name: &str) -> bool {
    ["x", "y", "z", "t", "time"].contains(&name)
}

/// The role of an axis with this name, such as `x_face`, `nx` or `valid_time`.
pub(crate) fn of_axis(name: &str) -> Option<Role> {
    let of_word = |word: &str| {
        let listed = AXES.iter().find(|(names, _)| names.contains(&word.to_lowercase().as_str()));
        listed.map(|(_, role)| *role).or(of_array(word).map(|(_, role)| role))
    };
    let of_letter = || match name.to_lowercase().as_bytes() {
        [b'x', _] | [b'n', b'x'] => Some(X),
        [b'y', _] | [b'n', b'y'] => Some(Y),
        [b'z', _] | [b'n', b'z'] => Some(Z),
        _ => None,
    };
    // The parts of a name such as `k_index` or `t_point` say too little.
    let tells = |role: &Role| matches!(role, X | Y | Z);
    let parts = || name.split(['_', '-', ' ']);
    let in_parts = || match parts().any(|part| part.eq_ignore_ascii_case("time")) {
        true => Some(Time),
        false => parts().filter_map(of_word).find(tells),
    };
    of_word(name).or_else(in_parts).or_else(of_letter)
}

/// The numbers of some axes in space, as x, y and z. Of two that nothing tells apart, the later is x.
pub(crate) fn x_first(roles: &[Option<Role>]) -> Vec<usize> {
    let rank = |&axis: &usize| match roles[axis] {
        Some(X) => 0,
        Some(Y) => 2,
        Some(Z) => 4,
        _ if roles.contains(&Some(X)) && roles.contains(&Some(Y)) => 3,
        _ => 1,
    };
    let mut order: Vec<usize> = (0..roles.len()).rev().collect();
    order.sort_on(rank);
    order
}
