//! Each file under `fail/` has a mistake, and the `.stderr` beside it is what its author is told.
//! What must compile is in the packages under `pass/`.
//!
//! The compiler that recorded them must repeat them exactly. Any compiler must say each case's key
//! phrases: the headlines of the recorded errors, unless the case ends in `// Key phrase: ..` lines.
//! Add those where rustc's own wording differs between versions.
//!
//! To record: `TRYBUILD=overwrite cargo test -p ui`, and then read what changed.

mod key_phrases;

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
            check_key_phrases(|case| case.with_extension("stderr"));
        }
        _ => {
            let scratch = record_afresh();
            check_key_phrases(|case| copy_in(&scratch, case).with_extension("stderr"));
        }
    }
}

/// trybuild always compares, unless it is recording; so it records, into the folder that is returned.
fn record_afresh() -> PathBuf {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui");
    fs::remove_dir_all(&scratch).ok();
    fs::create_dir_all(&scratch).unwrap();
    for case in cases() {
        fs::copy(&case, copy_in(&scratch, &case)).unwrap();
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
    scratch
}

fn copy_in(scratch: &Path, case: &Path) -> PathBuf {
    scratch.join(case.to_string_lossy().replace(['/', '\\'], "-"))
}

/// Each case must have failed for its own mistake. `output_of` finds what the compiler said.
fn check_key_phrases(output_of: impl Fn(&Path) -> PathBuf) {
    let read = |file: &Path| fs::read_to_string(file).unwrap();
    let mut report = String::new();
    for case in cases() {
        let phrases = key_phrases::of(&read(&case), &read(&case.with_extension("stderr")));
        assert!(!phrases.is_empty(), "{} has no key phrase", case.display());
        let output = read(&output_of(&case));
        let missing = key_phrases::missing(&phrases, &output);
        if !missing.is_empty() {
            report += &format!("\n{} does not say {missing:?}:\n{output}", case.display());
        }
    }
    assert!(report.is_empty(), "{report}");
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
