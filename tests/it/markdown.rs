//! The repository's Markdown files: the manual's index, hidden doctest lines, and links.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn markdown_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_ours =
            !name.starts_with('.') && !["target", "node_modules", "wip"].contains(&&*name);
        if is_ours && entry.file_type().unwrap().is_dir() {
            files.extend(markdown_files(&entry.path()));
        } else if name.ends_with(".md") {
            files.push(entry.path());
        }
    }
    files
}

/// Each line but the fences, with the info string of its code block if it is in one.
fn lines(markdown: &str) -> Vec<(Option<&str>, &str)> {
    let mut block = None;
    let mut lines = Vec::new();
    for line in markdown.lines() {
        match line.trim_start().strip_prefix("```") {
            Some(info) => block = block.xor(Some(info)),
            None => lines.push((block, line)),
        }
    }
    lines
}

fn prose(markdown: &str) -> impl Iterator<Item = &str> {
    let lines = lines(markdown).into_iter();
    lines.filter_map(|(block, line)| block.is_none().then_some(line))
}

fn hidden_lines(markdown: &str) -> Vec<&str> {
    // Rustdoc takes a block that names no language for Rust.
    let is_rust = |info: &str| {
        let first = info.split(',').next().unwrap();
        [
            "rust",
            "",
            "no_run",
            "ignore",
            "should_panic",
            "compile_fail",
        ]
        .contains(&first)
    };
    let is_hidden = |line: &str| line.split_whitespace().next() == Some("#");
    lines(markdown)
        .into_iter()
        .filter(|(block, line)| block.is_some_and(is_rust) && is_hidden(line))
        .map(|(_, line)| line)
        .collect()
}

fn link_targets(markdown: &str) -> Vec<String> {
    let prose = prose(markdown).collect::<Vec<_>>().join("\n");
    let without_code: String = prose.split('`').step_by(2).collect();
    let tails = without_code.split("](").skip(1);
    tails
        .map(|tail| tail.split(')').next().unwrap().to_owned())
        .collect()
}

/// The ids that git hosts and rustdoc give to the headings.
fn anchors(markdown: &str) -> HashSet<String> {
    let mut anchors = HashSet::new();
    for heading in prose(markdown).filter(|line| line.starts_with('#')) {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        let mut slug = words.replace(' ', "-");
        slug.retain(|c| c.is_alphanumeric() || c == '-' || c == '_');
        let mut id = slug.clone();
        let mut repeats = 0;
        while !anchors.insert(id) {
            repeats += 1;
            id = format!("{slug}-{repeats}");
        }
    }
    anchors
}

fn resolves(from: &Path, target: &str) -> bool {
    let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
    let file = if path.is_empty() {
        from.to_owned()
    } else if let Some(page) = path.strip_prefix("manual::") {
        Path::new(ROOT).join(format!("docs/{page}.md"))
    } else if path.contains(':') || from.ends_with("src/tour.md") {
        // A URL, or a link to an item, which rustdoc checks.
        return true;
    } else {
        from.with_file_name(path)
    };
    if anchor.is_empty() {
        return file.exists();
    }
    fs::read_to_string(file).is_ok_and(|markdown| anchors(&markdown).contains(anchor))
}

/// Fails with all that `find` reports in any Markdown file.
fn assert_no_file_has(what: &str, find: impl Fn(&Path, &str) -> Vec<String>) {
    let files = markdown_files(Path::new(ROOT));
    assert!(files.iter().any(|file| file.ends_with("docs/resources.md")));
    let mut report = String::new();
    for file in files {
        for found in find(&file, &fs::read_to_string(&file).unwrap()) {
            report += &format!("\n{}: {found}", file.strip_prefix(ROOT).unwrap().display());
        }
    }
    assert!(report.is_empty(), "{what}:{report}");
}

#[test]
fn every_page_is_in_the_manuals_index() {
    // Rustdoc refuses a row of the index whose module is not declared.
    let index = include_str!("../../src/manual.rs");
    assert_no_file_has("pages that src/manual.rs does not list", |file, _| {
        let link = format!("](crate::manual::{})", file.file_stem().unwrap().display());
        let is_page = file.starts_with(Path::new(ROOT).join("docs"));
        Vec::from_iter((is_page && !index.contains(&link)).then_some(link))
    });
}

#[test]
fn no_rust_block_has_a_hidden_line() {
    assert_no_file_has("lines that only rustdoc hides", |_, markdown| {
        hidden_lines(markdown)
            .into_iter()
            .map(String::from)
            .collect()
    });
}

#[test]
fn every_relative_link_resolves() {
    assert_no_file_has("dead links", |file, markdown| {
        let targets = link_targets(markdown).into_iter();
        targets.filter(|target| !resolves(file, target)).collect()
    });
}

#[test]
fn the_checks_find_mistakes() {
    let page = "# A `b`, c\n# A b c\n[`x`](y.md) `[i](j)`\n```rust\n#[get]\n  # let a;\n```\n```sh\n# [k](l)\n```";
    assert_eq!(hidden_lines(page), ["  # let a;"]);
    assert_eq!(link_targets(page), ["y.md"]);
    assert_eq!(anchors(page), ["a-b-c".into(), "a-b-c-1".into()].into());

    let readme = Path::new(ROOT).join("README.md");
    assert!(resolves(&readme, "docs/resources.md#resources"));
    for dead in [
        "docs/lost.md",
        "docs/resources.md#lost",
        "#lost",
        "manual::resources#lost",
    ] {
        assert!(!resolves(&readme, dead), "{dead}");
    }
}
