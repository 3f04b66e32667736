//! As much of HTTP as the page needs: one GET request and one response for each connection.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

/// Browsers send every cookie that any other local server has set.
const MOST_REQUEST_BYTES: usize = 64 << 10;
const PATIENCE: Duration = Duration::from_secs(10);

/// The page may load nothing from elsewhere, and no other page may frame it.
const HEADERS: &str = "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'\r\n\
    X-Content-Type-Options: nosniff\r\nCache-Control: no-store\r\nAllow: GET\r\nConnection: close\r\n";

pub struct Request {
    pub host: String,
    pub path: String,
    pub query: String,
    pub is_from_another_site: bool,
}

pub struct Response {
    pub status: &'static str,
    pub kind: &'static str,
    pub body: String,
}

impl Request {
    pub fn read(stream: &mut TcpStream) -> Result<Self, Response> {
        let (mut bytes, mut filled, deadline) =
            (vec![0; MOST_REQUEST_BYTES], 0, Instant::now() + PATIENCE);
        while filled < bytes.len() {
            let time_left = deadline.saturating_duration_since(Instant::now());
            match stream
                .set_read_timeout(Some(time_left))
                .and_then(|()| stream.read(&mut bytes[filled..]))
            {
                Ok(count @ 1..) => filled += count,
                _ => {
                    return Err(Response::refusal(
                        "408 Request Timeout",
                        "the request did not end",
                    ));
                }
            }
            if let Some(request) = Self::parse(&bytes[..filled])? {
                return Ok(request);
            }
        }
        Err(Response::refusal("431 Request Header Fields Too Large", "the request is too long"))
    }

    /// `None` while more is to come.
    fn parse(bytes: &[u8]) -> Result<Option<Self>, Response> {
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        let status = request
            .parse(bytes)
            .map_err(|cause| Response::refusal("400 Bad Request", &cause.to_string()))?;
        if status.is_partial() {
            return Ok(None);
        } else if request.method != Some("GET") {
            return Err(Response::refusal("405 Method Not Allowed", "this server takes only GET"));
        }
        // A header that stands twice is joined, and then matches nothing that is allowed.
        let header = |name: &str| {
            let named =
                request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            let values: Vec<_> =
                named.map(|header| String::from_utf8_lossy(header.value)).collect();
            values.join(",").to_ascii_lowercase()
        };
        let target = request.path.unwrap_or_default();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        Ok(Some(Self {
            host: header("host"),
            path: path.into(),
            query: query.into(),
            is_from_another_site: !["", "none", "same-origin"]
                .contains(&header("sec-fetch-site").as_str()),
        }))
    }
}

impl Response {
    pub fn refusal(status: &'static str, cause: &str) -> Self {
        Self { status, kind: "text/plain", body: format!("{cause}\n") }
    }

    pub fn send(&self, mut stream: TcpStream) -> io::Result<()> {
        let Self { status, kind, body } = self;
        let length = body.len();
        let text = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {length}\r\n{HEADERS}\r\n{body}"
        );
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(text.as_bytes())?;
        stream.shutdown(Shutdown::Write)?;
        // Closing with unread bytes would reset the connection, and could lose a refusal.
        stream.set_read_timeout(Some(Duration::from_millis(200)))?;
        io::copy(&mut stream.take(MOST_REQUEST_BYTES as u64), &mut io::sink()).map(drop)
    }
}
