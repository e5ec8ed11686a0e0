//! Builds the shop against the released jaxrs, which it takes from git.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use jaxrs::Result;

use crate::require;

const COMMIT: &str = "eb97d65";

const MANIFEST: &str = r#"
[package]
name = "released-shop"
edition = "2024"

[[bin]]
name = "released-shop"
path = "../../../endurance/src/overload/shop.rs"

[dependencies]
jaxrs = { path = "../jaxrs", features = ["gzip"] }
serde = { version = "1", features = ["derive"] }
serde_json = "1"
tokio = { version = "1", features = ["macros", "rt-multi-thread"] }

[workspace]
"#;

/// Returns the program's path.
pub fn build() -> Result<PathBuf> {
    let benches = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (target, place) = (benches.join("target"), benches.join("target").join(COMMIT));
    let (archive, package) = (place.join("jaxrs.tar"), place.join("shop"));
    fs::create_dir_all(&package)?;
    let mut git = Command::new("git");
    git.current_dir(benches.join(".."));
    run(git
        .args(["archive", "--prefix=jaxrs/", COMMIT, "-o"])
        .arg(&archive))?;
    run(Command::new("tar")
        .arg("-xf")
        .arg(&archive)
        .current_dir(&place))?;

    fs::write(package.join("Cargo.toml"), MANIFEST)?;
    // With the same versions of the dependencies, only jaxrs differs.
    fs::copy(benches.join("Cargo.lock"), package.join("Cargo.lock"))?;
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(package);
    run(cargo
        .args(["build", "--release", "--quiet", "--target-dir"])
        .arg(&target))?;
    Ok(target.join("release/released-shop"))
}

fn run(command: &mut Command) -> Result<()> {
    require(command.status()?.success(), format!("{command:?} failed"))
}
