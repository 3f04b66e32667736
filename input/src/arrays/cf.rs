//! The attributes of the CF conventions, which netCDF files and many HDF5 files have.

use std::collections::HashMap;
use std::rc::Rc;

use ringless_basis::Interval;

use super::Array;
use super::numbers::{Kind, Number};
use crate::roles::Role;
use crate::variable::{Content, MISSING};
use crate::{Fault, table};

/// What netCDF stores where no float was written, to the digits of an f32.
const FLOAT_FILL: f32 = 9.969_21e36;

pub(crate) enum Attribute {
    Text(String),
    Numbers(Vec<f64>, Number),
}

impl Attribute {
    pub fn of_bytes(bytes: &[u8], number: Number) -> Self {
        let mut values = Vec::new();
        number.decode_into(&mut values, bytes, number.bytes);
        Self::Numbers(values, number)
    }
}

#[derive(Default)]
pub(crate) struct Attributes(pub HashMap<String, Attribute>);

impl Attributes {
    pub fn text(&self, key: &str) -> Option<&str> {
        match self.0.get(key)? {
            Attribute::Text(text) => {
                Some(text.trim_matches(['\0', ' '])).filter(|text| !text.is_empty())
            }
            Attribute::Numbers(..) => None,
        }
    }

    /// Some programs store them as text, perhaps with the letter of their type, as in `0.01f`.
    pub fn numbers(&self, key: &str) -> Vec<f64> {
        if let Some(Attribute::Numbers(values, _)) = self.0.get(key) {
            return values.clone();
        }
        let words = self.text(key).unwrap_or_default().split([' ', ',', '[', ']']);
        let parse = |word: &str| {
            table::number(word).or_else(|| table::number(word.strip_suffix(char::is_alphabetic)?))
        };
        words.filter(|word| !word.is_empty()).map(parse).collect::<Option<_>>().unwrap_or_default()
    }

    fn is_float(&self, key: &str) -> bool {
        matches!(self.0.get(key), Some(Attribute::Numbers(_, number)) if !number.is_integer())
            || self.text(key).is_some_and(|text| text.contains('.'))
    }

    /// Notes what they say of an array, and unpacks its values. Only netCDF gives integers a
    /// default fill.
    pub fn apply(&self, mut array: Array, number: Number, is_netcdf: bool) -> Array {
        let (text, stated) = (|key| self.text(key).map(String::from), &mut array.stated);
        stated.units = text("units").or(text("unit"));
        (stated.calendar, stated.bounds, stated.role) =
            (text("calendar"), text("bounds"), self.role());
        stated.auxiliaries = self
            .text("coordinates")
            .unwrap_or_default()
            .split_whitespace()
            .map(Into::into)
            .collect();
        if let (Some(Ok(kind)), &[start, end]) =
            (self.text("grid").map(str::parse), &self.numbers("interval")[..])
        {
            stated.grid = Interval::new(start, end).ok().map(|interval| (kind, interval));
        }
        for key in ["scale_factor", "add_offset"] {
            if let Some(text) = self.text(key).filter(|_| self.numbers(key).len() != 1) {
                let cause = format!("its {key} is `{text}`, which is no number");
                array.content = Content::Unusable(Fault::Damaged(cause));
            }
        }
        if matches!(array.content, Content::Values) {
            let (packing, read) = (Packing::of(self, number, is_netcdf), array.read);
            array.read = Rc::new(move |ranges| {
                let mut values = read(ranges)?;
                values.iter_mut().for_each(|value| *value = packing.unpack(*value));
                Ok(values)
            });
        }
        array
    }

    pub fn role(&self) -> Option<Role> {
        let lower = |key: &str| self.text(key).unwrap_or_default().to_lowercase();
        let by_axis = match lower("axis").as_str() {
            "t" => Some(Role::Time),
            "x" => Some(Role::X),
            "y" => Some(Role::Y),
            "z" => Some(Role::Z),
            "e" => Some(Role::Member),
            _ => None,
        };
        let by_name = match lower("standard_name").as_str() {
            "time" | "forecast_period" | "forecast_reference_time" => Some(Role::Time),
            "longitude" | "grid_longitude" | "projection_x_coordinate" => Some(Role::X),
            "latitude" | "grid_latitude" | "projection_y_coordinate" => Some(Role::Y),
            "height" | "altitude" | "depth" => Some(Role::Z),
            "realization" => Some(Role::Member),
            _ => None,
        };
        let units = lower("units");
        let direction = units.strip_prefix("degrees").or(units.strip_prefix("degree"));
        let by_units = match direction.map(|rest| rest.trim_start_matches('_')) {
            Some("east" | "e") => Some(Role::X),
            Some("north" | "n") => Some(Role::Y),
            _ if units.contains(" since ") || TIME_UNITS.contains(&units.trim_end_matches('s')) => {
                Some(Role::Time)
            }
            _ if units == "s" => Some(Role::Time),
            _ => self.text("positive").map(|_| Role::Z),
        };
        by_axis.or(by_name).or(by_units)
    }
}

const TIME_UNITS: [&str; 11] = [
    "nanosecond",
    "microsecond",
    "millisecond",
    "second",
    "sec",
    "minute",
    "min",
    "hour",
    "day",
    "month",
    "year",
];

/// How stored numbers become values (CF conventions, sections 2.5.1 and 8.1).
struct Packing {
    /// Integers of the wrong sign are brought into a range by adding or taking its width.
    wrap: Option<(f64, f64)>,
    missing: Vec<f64>,
    is_float: bool,
    valid_stored: (f64, f64),
    valid_unpacked: (f64, f64),
    factor: f64,
    offset: f64,
}

impl Packing {
    fn of(attributes: &Attributes, number: Number, is_netcdf: bool) -> Self {
        let first = |key: &str| attributes.numbers(key).first().copied();
        let width = 256f64.powi(number.bytes as i32);
        let wrap =
            match (attributes.text("_Unsigned").map(str::to_lowercase).as_deref(), number.kind) {
                (Some("true"), Kind::Signed) => Some((0.0, width)),
                (Some("false"), Kind::Unsigned) => Some((-0.5 * width, width)),
                _ => None,
            };
        // An attribute may be wider than the variable, and then has more digits.
        let as_stored = |value: f64| match (number.kind, number.bytes) {
            (Kind::Float, 4) => f64::from(value as f32),
            _ => wrapped(value, wrap),
        };
        let default_fill = match (number.kind, number.bytes) {
            // Any value of a byte may be meant.
            _ if !is_netcdf || number.bytes == 1 || first("_FillValue").is_some() => None,
            (Kind::Signed, _) => Some(1.0 - 0.5 * width),
            (Kind::Unsigned, _) => Some(width - 1.0),
            _ => None,
        };
        let marks =
            ["_FillValue", "missing_value"].into_iter().flat_map(|key| attributes.numbers(key));
        let valid = match attributes.numbers("valid_range")[..] {
            [low, high] => (Some(low), Some(high)),
            _ => (first("valid_min"), first("valid_max")),
        };
        let range = |as_is: &dyn Fn(f64) -> f64| {
            (valid.0.map_or(f64::NEG_INFINITY, as_is), valid.1.map_or(f64::INFINITY, as_is))
        };
        let (all, keys) =
            ((f64::NEG_INFINITY, f64::INFINITY), ["valid_range", "valid_min", "valid_max"]);
        // Older files bound packed integers by floats, in the unpacked units.
        let is_unpacked = number.is_integer() && keys.iter().any(|key| attributes.is_float(key));
        Self {
            wrap,
            missing: marks.chain(default_fill).map(as_stored).collect(),
            is_float: !number.is_integer(),
            valid_stored: if is_unpacked { all } else { range(&as_stored) },
            valid_unpacked: if is_unpacked { range(&|bound| bound) } else { all },
            factor: first("scale_factor").unwrap_or(1.0),
            offset: first("add_offset").unwrap_or(0.0),
        }
    }

    fn unpack(&self, stored: f64) -> f64 {
        let stored = wrapped(stored, self.wrap);
        let value = stored * self.factor + self.offset;
        let is_outside = |value: f64, (low, high): (f64, f64)| value < low || value > high;
        let is_missing =
            self.missing.iter().any(|&mark| mark == stored || (mark.is_nan() && stored.is_nan()))
                || (self.is_float && stored as f32 == FLOAT_FILL)
                || is_outside(stored, self.valid_stored)
                || is_outside(value, self.valid_unpacked);
        if is_missing { MISSING } else { value }
    }
}

fn wrapped(value: f64, wrap: Option<(f64, f64)>) -> f64 {
    match wrap {
        Some((low, width)) if value < low => value + width,
        Some((low, width)) if value >= low + width => value - width,
        _ => value,
    }
}
