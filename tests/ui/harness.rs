//! Each file under `fail/` has a mistake, and the `.stderr` beside it is what its author is told.
//! What must compile is in the packages under `pass/`.
//!
//! To record: `TRYBUILD=overwrite cargo test -p ui`, and then read what changed.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The compiler that wrote the `.stderr` files. Others word their part differently.
const RECORDED_WITH: &str = "rustc 1.95.";

/// Set for a second run of this binary, to a copy of the cases that has no `.stderr` files.
const SCRATCH_CASES: &str = "JAXRS_UI_SCRATCH_CASES";

#[test]
fn mistakes_stop_the_build() {
    match env::var(SCRATCH_CASES) {
        Ok(folder) => trybuild::TestCases::new().compile_fail(format!("{folder}/*.rs")),
        _ if compiler().starts_with(RECORDED_WITH) => {
            trybuild::TestCases::new().compile_fail("fail/*/*.rs");
            check_recordings();
        }
        _ => fail_in_any_words(),
    }
}

/// trybuild always compares, unless it is recording; so it records, into a folder that nobody reads.
fn fail_in_any_words() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui");
    fs::remove_dir_all(&scratch).ok();
    fs::create_dir_all(&scratch).unwrap();
    for case in cases() {
        let name = case.to_string_lossy().replace(['/', '\\'], "-");
        fs::copy(&case, scratch.join(name)).unwrap();
    }
    let run = Command::new(env::current_exe().unwrap())
        .args(["--exact", "mistakes_stop_the_build"])
        .env(SCRATCH_CASES, &scratch)
        .env("TRYBUILD", "overwrite")
        .output()
        .unwrap();
    assert!(
        run.status.success(),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
}

fn compiler() -> String {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output().unwrap();
    String::from_utf8_lossy(&version.stdout).into_owned()
}

fn cases() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|one| one.unwrap().path());
    entries("fail".into())
        .flat_map(entries)
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

/// A mistake gets one short message, in the user's terms. The cases under `several/` have more,
/// either for as many mistakes, or because rustc has its own say.
fn check_recordings() {
    for case in cases() {
        let output = fs::read_to_string(case.with_extension("stderr")).unwrap();
        let is_headline = |line: &&str| line.starts_with("error") || line.starts_with("warning");
        let headlines: Vec<&str> = output.lines().filter(is_headline).collect();
        let is_internal = |line: &&str| line.contains("__") || line.contains("glue");
        let place = output.lines().find(|line| line.contains("--> "));
        let flaws = [
            (headlines.iter().any(is_internal), "names our internals"),
            (
                !place.unwrap().contains("--> fail/"),
                "points outside the case",
            ),
            (
                output.contains("$RUST"),
                "differs where rust-src is installed",
            ),
        ];
        let excesses = [
            (headlines.len() != 1, "is not one message"),
            (output.lines().count() > 25, "is too long"),
        ];
        let is_single = !case.starts_with("fail/several");
        for (is_so, flaw) in flaws.iter().chain(excesses.iter().filter(|_| is_single)) {
            assert!(!is_so, "the output for {} {flaw}", case.display());
        }
    }
}
