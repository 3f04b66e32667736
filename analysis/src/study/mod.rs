//! The second stage of a whole run: reconstruct every snapshot on disk, and judge the last.
//!
//! Each method of a [`Study`] adds to the [`Findings`], from which a report is made.

mod findings;
mod line;
mod plane;
mod rival;
mod setup;
mod space_time;
mod together;

pub use findings::{Exhibit, Findings};
pub use line::Judged;
pub use plane::Quantity;
pub use setup::{Recipe, Study};
