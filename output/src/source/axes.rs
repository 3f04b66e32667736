//! Which axis of an array is which, and where its coordinates are.

use std::rc::Rc;

use super::arrays::{Array, Collection};
use super::variable::{Axis, Content, Coordinates, MOST_POINTS, Nodes, last_part};

pub(super) const TIMES: [&str; 5] = ["t", "time", "times", "sim_time", "tt"];
/// An array with such a name is a coordinate even if nothing says so. The faster axis comes first.
pub(super) const PLACES: [&str; 14] =
    ["x", "y", "z", "r", "xx", "yy", "xs", "xi", "theta", "lon", "lat", "grid", "nodes", "mesh"];
pub(super) const WAVENUMBERS: [&str; 7] = ["k", "kx", "ky", "kz", "mode", "modes", "wavenumber"];

pub(super) fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// An axis of an array, once it has been looked up.
pub(super) struct Dimension<'a> {
    pub number: usize,
    pub name: Option<String>,
    pub coordinate: Option<&'a Array>,
}

impl Collection<'_> {
    /// Each axis with its name and coordinate: as the user says, as the file says, or by its length.
    pub fn dimensions<'b>(
        &self,
        array: &Array,
        coordinates: &[&'b Array],
        assumptions: &mut Vec<String>,
    ) -> Result<Vec<Dimension<'b>>, String> {
        let (rank, mut names) = (array.shape.len(), array.labels.clone());
        let mut users_order: Vec<usize> = (0..rank).collect();
        if array.is_reversed {
            users_order.reverse();
        }
        if !self.hints.axes.is_empty() {
            users_order.retain(|&number| self.hints.axes.len() == rank || array.shape[number] != 1);
            if users_order.len() != self.hints.axes.len() {
                return Err(format!(
                    "it has {} axes, and --axes names {}",
                    users_order.len(),
                    self.hints.axes.len()
                ));
            }
            users_order.iter().zip(&self.hints.axes).for_each(|(&number, name)| {
                names[number] = Some(name.trim_start_matches('/').into())
            });
        }
        let shared_path = |other: &&Array| {
            array.path.split('/').zip(other.path.split('/')).take_while(|(a, b)| a == b).count()
        };
        let by_name = |name: &str, length: usize| {
            let named = coordinates
                .iter()
                .copied()
                .filter(|other| other.path == name || other.name().eq_ignore_ascii_case(name));
            named
                .filter(|other| other.length() == Some(length) || is_among(other.name(), &TIMES))
                .max_by_key(shared_path)
        };
        let dimension = |(number, name): (usize, Option<String>)| {
            let coordinate = name.as_ref().and_then(|name| by_name(name, array.shape[number]));
            Dimension { number, name: name.map(|name| last_part(&name).into()), coordinate }
        };
        let mut dimensions: Vec<Dimension> = names.into_iter().enumerate().map(dimension).collect();

        // From the fastest axis to the slowest, each takes the first name of its length that is left.
        let mut is_guess = false;
        for &number in users_order.iter().rev().filter(|&&number| array.shape[number] > 1) {
            let is_free = |other: &&Array| {
                other.length() == Some(array.shape[number])
                    && dimensions.iter().all(|taken| taken.name.as_deref() != Some(other.name()))
            };
            let mut fitting = PLACES
                .iter()
                .chain(&TIMES)
                .chain(&WAVENUMBERS)
                .filter_map(|name| by_name(name, array.shape[number]))
                .filter(is_free);
            let (first, has_rival) = (fitting.next(), fitting.next().is_some());
            if let (None, Some(coordinate)) = (&dimensions[number].name, first) {
                is_guess |= has_rival && array.length().is_none();
                dimensions[number] =
                    Dimension { number, name: Some(coordinate.name().into()), coordinate: first };
            }
        }
        if is_guess {
            let names: Vec<&str> = users_order
                .iter()
                .filter_map(|&number| dimensions[number].name.as_deref())
                .collect();
            assumptions.push(format!("its axes are equally long and have no names, so they were taken as ({}); --axes names them", names.join(", ")));
        }
        Ok(dimensions)
    }

    pub fn axis(
        &self,
        dimension: &Dimension,
        length: usize,
        usual_name: &str,
    ) -> Result<Axis, String> {
        let coordinates = match dimension.coordinate {
            Some(array)
                if length <= MOST_POINTS && !matches!(array.content, Content::Unusable(_)) =>
            {
                let origin = format!("its coordinate `{}`", array.path);
                Coordinates::Nodes(Rc::new(Nodes {
                    x: array.line()?,
                    origin,
                    lines: Vec::new(),
                    are_spectral: self.is_spectral,
                }))
            }
            _ => Coordinates::Unknown,
        };
        Ok(Axis { name: dimension.name.clone().unwrap_or(usual_name.into()), length, coordinates })
    }
}
