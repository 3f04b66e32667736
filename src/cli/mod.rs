//! The `ringless` command.

mod commands;
mod failure;
mod input;
mod launch;
mod measures;
mod options;
mod terminal;

use std::ffi::OsString;
use std::sync::Arc;

use crate::analysis::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    case, cases, converge, derive, explore, info, plot, reconstruct, reproduce, spectrum,
};
use failure::Failure;
use launch::Team;

/// Spectral and finite-difference solvers with built-in removal of Gibbs oscillations.
#[derive(Parser)]
#[command(name = "ringless", version, after_help = "Example:\n  ringless case burgers_legendre")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The number of threads [default: one for each core, or for each rank of MPI]
    #[arg(long, global = true, value_name = "N", display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in cases, or print one's TOML
    #[command(after_help = "Example:\n  ringless cases burgers_legendre > mine.toml")]
    Cases(cases::Arguments),
    /// Solve a case, reconstruct it and write a report
    #[command(
        after_help = "Example:\n  ringless case burgers_legendre --set points=129 --set \"initial=exp(-20*x^2)\""
    )]
    Case(case::Arguments),
    /// Solve a case and store its snapshots, with no reconstruction
    #[command(
        after_help = "Example:\n  ringless solve burgers_legendre --set snapshots=20 --out runs/twenty"
    )]
    Solve(case::Arguments),
    /// Remove the ringing from a field, ours or another program's
    #[command(
        after_help = "Example:\n  ringless reconstruct runs/burgers_legendre/snapshots.h5 --out u.csv --plot u.png"
    )]
    Reconstruct(reconstruct::Arguments),
    /// Differentiate a field on any points, without ringing: also noisy data, and data with jumps or gaps
    #[command(
        after_help = "Example:\n  ringless derive runs/burgers_fd4_wave --time 0 --derivative 2 --out curvature.csv"
    )]
    Derive(derive::Arguments),
    /// Draw a field, ours or another program's
    #[command(
        after_help = "Example:\n  ringless plot runs/burgers_legendre/snapshots.h5 --out waves.png"
    )]
    Plot(plot::Arguments),
    /// List the fields, times and grids of a file
    #[command(after_help = "Example:\n  ringless info runs/burgers_legendre")]
    Info(info::Arguments),
    /// Run a case on finer and finer grids, and plot its errors with their orders
    #[command(after_help = "Example:\n  ringless converge burgers_fourier --set t_end=0.5")]
    Converge(converge::Arguments),
    /// Draw the eigenvalues of a case's scheme over the stability region of its time step
    #[command(
        after_help = "Example:\n  ringless spectrum advection --set stepper=rk4 --set points=32"
    )]
    Spectrum(spectrum::Arguments),
    /// Make the papers' tables and figures, and judge their claims
    #[command(
        after_help = "Examples:\n  ringless reproduce --quick\n  ringless reproduce pade-legendre --figure 6"
    )]
    Reproduce(reproduce::Arguments),
    /// Serve a page with sliders for a case, a function or a file, on this machine only
    #[command(
        after_help = "Examples:\n  ringless explore burgers_legendre\n  ringless explore my_data.csv --port 9000"
    )]
    Explore(explore::Arguments),
    /// Print the script that completes commands in a shell
    #[command(
        after_help = "Example:\n  ringless completions bash > ~/.local/share/bash-completion/completions/ringless"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `ringless` command, and returns its exit code. The first argument is the program's name.
///
/// It takes over the process's signals, panic hook and pool of threads, so call it once, and then exit.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => Arc::new(cli),
        Err(refusal) => {
            let _ = refusal.print();
            return refusal.exit_code() as u8;
        }
    };
    terminal::survive_file_limits();
    std::panic::set_hook(Box::new(|bug| terminal::tell("internal error", &bug.to_string())));
    let team = match (&cli.command, Arc::clone(&cli)) {
        (Command::Case(run) | Command::Solve(run), cli) if !run.alone => Team::find(
            &format!("{run:?}"),
            || run.can_be_split(),
            move |team| exit_code(&cli, team),
        ),
        _ => Team::Alone,
    };
    exit_code(&cli, team)
}

fn exit_code(cli: &Cli, team: Team) -> u8 {
    match std::panic::catch_unwind(|| run(cli, team)) {
        Ok(Ok(())) => 0,
        Ok(Err(Failure { kind: ErrorKind::Stopped, message })) => {
            terminal::tell("interrupted", &message);
            terminal::INTERRUPTED
        }
        Ok(Err(Failure { kind, message })) => {
            terminal::tell("error", &message);
            if kind == ErrorKind::BadInput { 2 } else { 1 }
        }
        Err(_) => 1,
    }
}

fn run(cli: &Cli, team: Team) -> Result<(), Failure> {
    let threads = cli.threads.map_or(usize::from(team.is_shared()), usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    // As one of the workers, this thread need not sleep and wake around each parallel sweep.
    // A server's is busy waiting for requests.
    let is_server = matches!(cli.command, Command::Explore(_));
    let pool = if is_server { pool } else { pool.use_current_thread() };
    pool.build_global().map_err(|cause| Failure::new(ErrorKind::Failed, cause, ""))?;
    if let Command::Reconstruct(_) | Command::Derive(_) | Command::Plot(_) | Command::Info(_) =
        cli.command
    {
        terminal::exit_on_signal();
    }
    match &cli.command {
        Command::Cases(arguments) => cases::run(arguments),
        Command::Case(arguments) => case::run(arguments, team),
        Command::Solve(arguments) => case::solve(arguments, team),
        Command::Reconstruct(arguments) => reconstruct::run(arguments),
        Command::Derive(arguments) => derive::run(arguments),
        Command::Plot(arguments) => plot::run(arguments),
        Command::Info(arguments) => info::run(arguments),
        Command::Converge(arguments) => converge::run(arguments),
        Command::Spectrum(arguments) => spectrum::run(arguments),
        Command::Reproduce(arguments) => reproduce::run(arguments),
        Command::Explore(arguments) => explore::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "ringless", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
