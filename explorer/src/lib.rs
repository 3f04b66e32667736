//! A local page with sliders for a case, a function or a file.
//!
//! An address's parameters name a view. The [`Explorer`] bounds them, computes the view and describes
//! it as JSON; the [`Server`] hands that, and the page, to a browser on the same machine.
//!
//! ```no_run
//! use ringless_explorer::{Explorer, Server};
//!
//! let explorer = Explorer::of_case("burgers_fourier", &["points=128".into()])?;
//! let server = Server::bind(None)?;
//! println!("Open {}", server.address());
//! server.serve(&explorer);
//! # Ok::<(), ringless_explorer::ExplorerError>(())
//! ```

mod choice;
mod derivative;
mod error;
mod explorer;
mod file;
mod form;
mod http;
mod map;
mod options;
mod plane;
mod reconstruction;
mod runs;
mod scene;
mod schemes;
mod server;
mod view;

pub use error::ExplorerError;
pub use explorer::Explorer;
pub use server::Server;
