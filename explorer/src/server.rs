//! The explorer's web server. It listens on this machine alone, and serves only what is built in.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::http::{Request, Response};
use crate::{Explorer, ExplorerError};

const USUAL_PORT: u16 = 8765;
/// A browser opens six at most.
const MOST_CONNECTIONS: usize = 64;

/// The path, the type and the text of each file of the page.
const PAGE: [(&str, &str, &str); 6] = [
    ("/", "text/html", include_str!("page/index.html")),
    ("/explore.css", "text/css", include_str!("page/explore.css")),
    ("/explore.js", "text/javascript", include_str!("page/explore.js")),
    ("/ask.js", "text/javascript", include_str!("page/ask.js")),
    ("/controls.js", "text/javascript", include_str!("page/controls.js")),
    ("/map.js", "text/javascript", include_str!("page/map.js")),
];

/// A socket on 127.0.0.1.
pub struct Server {
    listener: TcpListener,
    port: u16,
}

impl Server {
    /// Takes a port: 0 for any free one, and by default 8765 if that is free.
    pub fn bind(port: Option<u16>) -> Result<Self, ExplorerError> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = match bind(port.unwrap_or(USUAL_PORT)) {
            Err(cause) if port.is_none() && cause.kind() == ErrorKind::AddrInUse => bind(0),
            bound => bound,
        };
        let server = listener
            .and_then(|listener| Ok(Self { port: listener.local_addr()?.port(), listener }));
        server.map_err(|cause| ExplorerError::Port(port.unwrap_or(USUAL_PORT), cause.into()))
    }

    /// What to open in a browser.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers requests until the process is stopped.
    pub fn serve(&self, explorer: &Explorer) {
        let open = &AtomicUsize::new(0);
        std::thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                let answer = move || {
                    self.answer(stream, explorer);
                    open.fetch_sub(1, Relaxed);
                };
                let is_taken = open.fetch_add(1, Relaxed) < MOST_CONNECTIONS
                    && std::thread::Builder::new().spawn_scoped(scope, answer).is_ok();
                if !is_taken {
                    open.fetch_sub(1, Relaxed);
                }
            }
        });
    }

    fn answer(&self, mut stream: TcpStream, explorer: &Explorer) {
        let respond = |request| {
            let routed = catch_unwind(AssertUnwindSafe(|| self.route(&request, explorer)));
            routed.unwrap_or_else(|_| {
                Response::refusal(
                    "500 Internal Server Error",
                    "an internal error; the terminal has its cause",
                )
            })
        };
        let response = Request::read(&mut stream).map_or_else(|refusal| refusal, respond);
        // A browser that has moved on is no error.
        let _ = response.send(stream);
    }

    fn route(&self, request: &Request, explorer: &Explorer) -> Response {
        // Another site's name may resolve to this machine, but its requests still carry that name.
        let (host, port) = request.host.split_once(':').unwrap_or((&request.host, "80"));
        if !["127.0.0.1", "localhost"].contains(&host) || port != self.port.to_string() {
            return Response::refusal(
                "403 Forbidden",
                &format!("this server answers only at {}", self.address()),
            );
        }
        if let Some(&(_, kind, text)) = PAGE.iter().find(|file| file.0 == request.path) {
            return Response { status: "200 OK", kind, body: text.into() };
        }
        if request.is_from_another_site {
            let cause = "only the explorer's own page may ask for this";
            return Response::refusal("403 Forbidden", cause);
        }
        let Some(answer) = explorer.route(&request.path, &request.query) else {
            return Response::refusal("404 Not Found", "there is no such page");
        };
        let (status, body) =
            answer.map_or_else(|json| ("400 Bad Request", json), |json| ("200 OK", json));
        Response { status, kind: "application/json", body }
    }
}
