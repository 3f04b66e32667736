//! What `page/worker.js` calls. It writes a request into the module's memory, and reads the answer
//! from there.
#![allow(unsafe_code, reason = "only to give the exports their names")]

use std::cell::RefCell;

use crate::{Explorer, ExplorerError};

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static EXPLORER: RefCell<Result<Explorer, ExplorerError>> =
        RefCell::new(Explorer::of_case("burgers_legendre", &[]));
}

/// Gives the buffer a length, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn ringless_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer in JSON, and gives that answer's length.
/// A request is a line `ROUTE?QUERY`; or a line `/file?NAME`, and then the bytes of that file.
#[unsafe(no_mangle)]
extern "C" fn ringless_answer() -> usize {
    let request = BUFFER.take();
    let mut parts = request.splitn(2, |&byte| byte == b'\n');
    let line = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let (path, query) = line.split_once('?').unwrap_or((&line, ""));
    let refusal = |cause: &str| serde_json::json!({ "error": cause }).to_string();
    let answer = EXPLORER.with_borrow_mut(|explorer| match explorer {
        Err(cause) => refusal(&cause.to_string()),
        Ok(explorer) if path == "/file" => {
            explorer.take(query, parts.next().unwrap_or_default());
            "{}".into()
        }
        Ok(explorer) => match explorer.route(path, query) {
            Some(Ok(json) | Err(json)) => json,
            None => refusal("there is no such route"),
        },
    });
    let length = answer.len();
    BUFFER.set(answer.into());
    length
}

/// Does one piece of the work that nobody waits for yet, and says whether there was any.
#[unsafe(no_mangle)]
extern "C" fn ringless_work_ahead() -> bool {
    crate::ahead::step()
}
