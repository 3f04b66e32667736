//! Time steps, and the loop that takes them.

pub(crate) mod control;
pub(crate) mod damping;
pub(crate) mod etdrk4;
pub(crate) mod events;
pub(crate) mod evolution;
pub(crate) mod explicit;
pub(crate) mod imex;
pub(crate) mod radau;
pub(crate) mod spectrum;
pub(crate) mod ssprk3;
pub(crate) mod stability;
mod survey;
pub(crate) mod time_loop;
