//! From the text of a case to its typed description.
//!
//! `text` reads a file and some settings into tables. `precedence` lays them over the solver's
//! defaults, and leaves one [`Description`]. A solver reads that into structs of its own, whose
//! fields are its keys, and whose types say what each key takes.

mod deserialize;
pub(crate) mod plan;
pub(crate) mod precedence;
mod table;
pub(crate) mod text;
pub(crate) mod values;

pub(crate) use deserialize::{choose, keys_of};
pub(crate) use table::{Description, refusal};
