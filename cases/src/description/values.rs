//! What a key may take, beyond a number, a text, a flag, a pair or one of some words.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

use ringless_basis::Interval;
use ringless_solvers::Scheme;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::deserialize::choose;

/// A type that is read as another, and then checked.
macro_rules! checked {
    ($(#[$doc:meta])* $name:ident($inner:ty), |$value:ident: $from:ty| $check:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone)]
        pub(crate) struct $name(pub $inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let $value = <$from>::deserialize(from)?;
                $check.map(Self).map_err(serde::de::Error::custom)
            }
        }
    };
}

checked!(Positive(f64), |x: f64| (x > 0.0).then_some(x).ok_or("it must be greater than 0"));
checked!(NotNegative(f64), |x: f64| (x >= 0.0).then_some(x).ok_or("it must be zero or positive"));
checked!(FilterOrder(u32), |order: f64| count(order, 0..=1000).map(|order| order as u32));
checked!(Span(Interval), |ends: [f64; 2]| {
    Interval::new(ends[0], ends[1]).map_err(|_| "the left end must come first")
});
checked!(
    /// `None` for `auto`.
    SchemeName(Option<Scheme>),
    |name: String| {
        let schemes = Scheme::ALL.iter().map(|&scheme| (scheme.name(), Some(scheme)));
        choose(&name, schemes.chain([("auto", None)]))
    }
);
checked!(
    /// It becomes part of a dataset's name.
    Label(String),
    |label: String| {
        let is_fit = |label: &String| label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let label = Some(label).filter(|label| !label.is_empty()).filter(is_fit);
        label.ok_or("it must be made of letters, digits and _")
    }
);

/// A whole number within some bounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Count<const LEAST: usize, const MOST: usize>(pub usize);

impl<'de, const LEAST: usize, const MOST: usize> Deserialize<'de> for Count<LEAST, MOST> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        count(f64::deserialize(from)?, LEAST..=MOST).map(Self).map_err(serde::de::Error::custom)
    }
}

/// The same for bounds that depend on other keys.
pub(crate) fn count(number: f64, allowed: RangeInclusive<usize>) -> Result<usize, String> {
    let count = Some(number as usize).filter(|&n| n as f64 == number && allowed.contains(&n));
    count.ok_or(format!("it must be a whole number from {} to {}", allowed.start(), allowed.end()))
}

#[derive(Debug, Clone)]
pub(crate) enum OneOrList<T> {
    One(T),
    List(Vec<T>),
}

impl<T> OneOrList<T> {
    pub fn items(&self) -> &[T] {
        match self {
            Self::One(item) => std::slice::from_ref(item),
            Self::List(items) => items,
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrList<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Either(PhantomData))
    }
}

struct Either<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
    type Value = OneOrList<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or a list")
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<Self::Value, D::Error> {
        T::deserialize(value).map(OneOrList::One)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(items)).map(OneOrList::List)
    }
}
