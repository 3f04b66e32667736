//! Results go to standard output; progress, warnings and errors to standard error.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::analysis::{ErrorKind, Observer};
use crate::input::Temporary;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
#[cfg(windows)]
use signal_hook::consts::SIGBREAK as TERMINATE;
use signal_hook::consts::SIGINT;
#[cfg(not(windows))]
use signal_hook::consts::SIGTERM as TERMINATE;
use signal_hook::flag;

use crate::cli::failure::Failure;

/// The shell's exit code for Ctrl-C.
pub const INTERRUPTED: u8 = 130;

/// Prints a result. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Failure::new(
            ErrorKind::Failed,
            format!("cannot write to standard output: {cause}"),
            "",
        )),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    let text = serde_json::to_string_pretty(value);
    print(&text.map_err(|cause| Failure::new(ErrorKind::Failed, cause, ""))?)
}

/// One line on standard error, whatever characters the input has put in the message.
pub fn tell(kind: &str, message: &str) {
    let message = message.replace(char::is_control, " ");
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Rows in aligned columns: the first to the left, the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match (column, width(column)) {
        (0, width) => format!("{text:<width$}"),
        (_, width) => format!("   {text:>width$}"),
    };
    let lines = rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>());
    lines.collect::<Vec<_>>().join("\n")
}

/// Turns the signal for a file that outgrows its limit into an ordinary error.
pub fn survive_file_limits() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// For work that has nothing to save: Ctrl-C or a request to terminate ends it at once, and leaves
/// no half-written file behind.
pub fn exit_on_signal() {
    let stop = watch_signals();
    std::thread::spawn(move || {
        while !stop.load(Relaxed) {
            std::thread::sleep(Duration::from_millis(20));
        }
        tell("interrupted", "unfinished files were removed");
        Temporary::exit(INTERRUPTED)
    });
}

/// A flag that Ctrl-C and a request to terminate raise. On Windows that request is Ctrl-Break.
fn watch_signals() -> Arc<AtomicBool> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, TERMINATE] {
        // Without a handler the signal kills the process, which loses no complete file either.
        let _ = flag::register(signal, Arc::clone(&stop));
    }
    stop
}

/// A progress bar, shown only on a terminal, and the watch for Ctrl-C or a request to terminate.
pub struct Progress {
    bar: ProgressBar,
    position: AtomicU64,
    stop: Arc<AtomicBool>,
}

const BAR_STEPS: u64 = 1000;

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:>14} [{bar:40}] {percent:>3} %, {eta} left");
        let style = style.expect("the template is valid").progress_chars("=> ");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style);
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            position: AtomicU64::new(u64::MAX),
            stop: watch_signals(),
        }
    }

    /// Only the watch.
    #[cfg(feature = "mpi")]
    pub fn hidden() -> Self {
        Self { bar: ProgressBar::hidden(), ..Self::new() }
    }

    /// A line on standard error, above the bar.
    pub fn tell(&self, kind: &str, message: &str) {
        self.bar.suspend(|| tell(kind, message));
    }
}

impl Observer for Progress {
    fn progress(&self, stage: &'static str, share: f64) {
        let position = (share * BAR_STEPS as f64) as u64;
        let before = self.position.swap(position, Relaxed);
        if position != before {
            self.bar.set_message(stage);
            self.bar.set_position(position);
        }
        if position < before {
            self.bar.reset_eta();
        }
    }

    fn should_stop(&self) -> bool {
        self.stop.load(Relaxed)
    }
}
