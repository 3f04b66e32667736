//! `cargo run -p ringless-site -- FOLDER` fills a folder that any web server can serve.

mod files;
mod manual;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use crate::files::{Outcome, read, write};

const TARGET: &str = "wasm32-unknown-unknown";
const MODULE: &str = "explorer.wasm";

fn main() -> ExitCode {
    let built = match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [folder] if !folder.to_string_lossy().starts_with('-') => build(folder.as_ref()),
        _ => Err("name one folder, as in: cargo run -p ringless-site -- public".into()),
    };
    built.map_or_else(
        |cause| {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn build(folder: &Path) -> Outcome<()> {
    let is_taken = fs::read_dir(folder).is_ok_and(|mut files| files.next().is_some());
    if is_taken && !folder.join(MODULE).exists() {
        return Err(format!("{} holds other files; name a new folder", folder.display()).into());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    write(&folder.join(MODULE), &read(&compile(&root)?)?)?;
    for file in fs::read_dir(root.join("explorer/src/page"))? {
        let file = file?;
        let text = String::from_utf8(read(&file.path())?)?;
        let text = text.replace("<body>", &format!("<body data-module=\"{MODULE}\">"));
        write(&folder.join(file.file_name()), text.as_bytes())?;
    }
    manual::publish(&root, folder)?;
    let folder = folder.display();
    println!("Wrote {folder}. To try it: python -m http.server --directory \"{folder}\"");
    Ok(())
}

/// Compiles the explorer, and says where its module is.
fn compile(root: &Path) -> Outcome<PathBuf> {
    // This program is TARGET_DIR/PROFILE/ringless-site.
    let target_dir = env::current_exe()?.ancestors().nth(2).ok_or("no target folder")?.to_owned();
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(root)
        .args(["rustc", "--package=ringless-explorer", "--lib", "--crate-type=cdylib"])
        .args(["--no-default-features", "--profile=web", "--target", TARGET, "--target-dir"])
        .arg(&target_dir)
        .env("RUSTFLAGS", "-C target-feature=+simd128")
        .status()?;
    if !status.success() {
        let advice = format!("if the target is missing, run: rustup target add {TARGET}");
        return Err(format!("the explorer did not compile; {advice}").into());
    }
    Ok(target_dir.join(TARGET).join("web/ringless_explorer.wasm"))
}
