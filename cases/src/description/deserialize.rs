//! Reads TOML values as people write them: a number may be a formula, and a word has any spelling.

use std::fmt;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};
use serde::forward_to_deserialize_any;
use toml::{Table, Value};

use crate::words;

/// Why a value is refused, with its key once that is known.
#[derive(Debug, Default, thiserror::Error)]
#[error("{cause}")]
pub(super) struct Refused {
    pub key: String,
    pub cause: String,
    /// The fields of the struct that was asked for.
    fields: &'static [&'static str],
}

impl de::Error for Refused {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self { cause: cause.to_string(), ..Self::default() }
    }

    fn missing_field(key: &'static str) -> Self {
        Self { key: key.into(), ..Self::custom("it has no default") }
    }
}

/// The keys that a struct reads.
pub(crate) fn keys_of<T: DeserializeOwned>() -> &'static [&'static str] {
    T::deserialize(Keys(&Table::new(), false)).err().unwrap_or_default().fields
}

/// One of a few words, in any letter case and with any spacing.
pub(crate) fn choose<T>(
    word: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, String> {
    let (word, mut names) = (word.to_lowercase().replace(' ', "").replace('_', "-"), Vec::new());
    let found =
        choices.into_iter().inspect(|(name, _)| names.push(*name)).find(|(name, _)| *name == word);
    found.map(|(_, choice)| choice).ok_or_else(|| format!("it must be one of {}", names.join(", ")))
}

/// A table, as a struct that takes some of its keys; or, if the flag is off, only to learn them.
pub(super) struct Keys<'a>(pub &'a Table, pub bool);

impl<'de> Deserializer<'de> for Keys<'de> {
    type Error = Refused;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refused> {
        match self {
            Self(table, true) => visitor.visit_map(Entries { table, fields, key: "" }),
            _ => Err(Refused { fields, ..Refused::default() }),
        }
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Refused> {
        Err(de::Error::custom("a description is a struct"))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

struct Entries<'a> {
    table: &'a Table,
    /// Those that are still to come.
    fields: &'static [&'static str],
    key: &'static str,
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Refused;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Refused> {
        let Some(next) = self.fields.iter().position(|&key| self.table.contains_key(key)) else {
            return Ok(None);
        };
        (self.key, self.fields) = (self.fields[next], &self.fields[next + 1..]);
        seed.deserialize(StrDeserializer::new(self.key)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Refused> {
        let value = seed.deserialize(Entry(&self.table[self.key]));
        value.map_err(|refused| Refused { key: self.key.into(), ..refused })
    }
}

/// The value of one key.
pub(super) struct Entry<'a>(pub &'a Value);

impl Entry<'_> {
    fn text(&self) -> Result<String, Refused> {
        match self.0 {
            Value::String(text) => Ok(text.clone()),
            Value::Float(number) => Ok(format!("{number:?}")),
            Value::Array(_) | Value::Table(_) => {
                Err(de::Error::custom("one value is needed here; a decimal mark is a point"))
            }
            other => Ok(other.to_string()),
        }
    }

    fn word<T>(&self, choices: impl IntoIterator<Item = (&'static str, T)>) -> Result<T, Refused> {
        choose(&self.text().unwrap_or_default(), choices).map_err(de::Error::custom)
    }
}

struct Items<'a>(std::slice::Iter<'a, Value>);

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Refused;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Refused> {
        self.0.next().map(|item| seed.deserialize(Entry(item))).transpose()
    }
}

impl<'de> Deserializer<'de> for Entry<'de> {
    type Error = Refused;

    /// A list, or else some one value, which the visitor then asks for by its type.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        match self.0 {
            Value::Array(items) => visitor.visit_seq(Items(items.iter())),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        visitor.visit_some(self)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        visitor.visit_string(self.text()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        visitor.visit_f64(words::number(&self.text()?).map_err(<Refused as de::Error>::custom)?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        visitor.visit_bool(self.word([("true", true), ("false", false)])?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refused> {
        visitor.visit_enum(StrDeserializer::new(self.word(names.iter().map(|&name| (name, name)))?))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Refused> {
        match self.0 {
            Value::Array(items) if items.len() == 2 => self.deserialize_any(visitor),
            _ => Err(de::Error::custom("it must be a list of two numbers")),
        }
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 char str bytes byte_buf unit unit_struct newtype_struct
        seq tuple_struct map struct identifier ignored_any
    }
}
