//! A page with sliders for a case, a function or a file.
//!
//! An address's parameters name a view. The [`Explorer`] bounds them, computes the view and describes
//! it as JSON. With the default feature `server`, a `Server` hands that, and the page, to a browser
//! on the same machine. Compiled to WebAssembly, the crate answers the page from a web worker.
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
#![cfg_attr(
    not(any(feature = "server", target_family = "wasm")),
    allow(dead_code, reason = "nothing asks for a view")
)]

mod ahead;
mod choice;
mod derivative;
#[cfg(target_family = "wasm")]
mod dropped;
mod error;
mod explorer;
mod file;
mod form;
#[cfg(feature = "server")]
mod http;
mod map;
mod options;
mod plane;
mod reconstruction;
mod runs;
mod scene;
mod schemes;
#[cfg(feature = "server")]
mod server;
mod view;
#[cfg(target_family = "wasm")]
mod worker;

pub use error::ExplorerError;
pub use explorer::Explorer;
#[cfg(feature = "server")]
pub use server::Server;
