//! Figures, described as data and drawn as PNG, SVG, PDF or GIF.

mod animation;
mod colours;
mod data;
mod draw;
mod frame;
mod parts;
mod picture;
mod raster_pdf;
mod style;

pub use animation::save_animation;
pub use colours::Colours;
pub use parts::{Figure, Format, Panel, Role, Trace};
pub use picture::Picture;
pub use style::Style;
