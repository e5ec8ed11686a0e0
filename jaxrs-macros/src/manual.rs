//! Prepares a page of the manual for rustdoc.
//!
//! The pages in `docs/` are written for a git host, where they link to each other and to the
//! repository's files by relative paths. Those paths lead nowhere in rustdoc's output.

use std::path::{Path, PathBuf};
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

/// Rustdoc uses these ids itself, so it appends `-1` to the id of a heading with the same name.
const RESERVED_IDS: &[&str] = &[
    "fields",
    "help",
    "implementations",
    "implementors",
    "layout",
    "search",
    "settings",
    "variants",
];

/// Expands `name` to the text of `docs/name.md` in the calling crate, as a string literal.
pub(crate) fn page(name: TokenStream) -> TokenStream {
    let expand = || {
        let name: Ident = syn::parse2(name)?;
        let docs =
            PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("docs");
        read(&docs.join(format!("{name}.md")))
            .and_then(|markdown| rewrite(&markdown, &docs))
            .map_err(|message| syn::Error::new(name.span(), message))
    };
    expand().map_or_else(syn::Error::into_compile_error, String::into_token_stream)
}

fn read(file: &Path) -> Result<String, String> {
    fs::read_to_string(file).map_err(|error| format!("cannot read {}: {error}", file.display()))
}

fn rewrite(markdown: &str, docs: &Path) -> Result<String, String> {
    let mut page = String::new();
    let mut prose = String::new();
    let mut is_code = false;
    for line in markdown.split_inclusive('\n') {
        if line.trim_start().starts_with("```") {
            is_code = !is_code;
            page += &rewrite_links(&std::mem::take(&mut prose), docs)?;
            // Rustdoc would label the tutorial's code as untested, but a script tests it.
            page += &line.replace("rust,ignore", "rust");
        } else if is_code {
            page += line;
        } else {
            prose += line;
        }
    }
    Ok(page + &rewrite_links(&prose, docs)?)
}

fn rewrite_links(mut prose: &str, docs: &Path) -> Result<String, String> {
    let mut rewritten = String::new();
    while let Some((before, text, target, after)) = split_at_link(prose) {
        rewritten += before;
        rewritten += &link(text, target, docs)?;
        prose = after;
    }
    Ok(rewritten + prose)
}

/// Splits `before[text](target)after` into those four parts.
fn split_at_link(prose: &str) -> Option<(&str, &str, &str, &str)> {
    let (head, tail) = prose.split_once("](")?;
    let (target, after) = tail.split_once(')')?;
    // The text can hold brackets too, as in the name of an attribute.
    let mut depth = 1;
    let start = head.rfind(|character| {
        depth += i32::from(character == ']') - i32::from(character == '[');
        depth == 0
    })?;
    Some((&head[..start], &head[start + 1..], target, after))
}

fn link(text: &str, target: &str, docs: &Path) -> Result<String, String> {
    let (file, anchor) = match target.split_once('#') {
        Some((file, id)) if RESERVED_IDS.contains(&id) => (file, format!("#{id}-1")),
        Some((file, id)) => (file, format!("#{id}")),
        None => (target, String::new()),
    };
    Ok(if let Some(path) = file.strip_prefix("../") {
        // The repository has no public URL to link to.
        if text.trim_matches('`') == path {
            format!("{text} (in the repository)")
        } else {
            format!("{text} (`{path}` in the repository)")
        }
    } else if file.contains(':') {
        format!("[{text}]({target})")
    } else if let Some(page) = file.strip_suffix(".md") {
        format!("[{text}](crate::manual::{page}{anchor})")
    } else if file.ends_with(".svg") {
        // Rustdoc copies no images into its output.
        let image = read(&docs.join(file))?;
        let escaped: String = image.bytes().map(|byte| format!("%{byte:02X}")).collect();
        format!("[{text}](data:image/svg+xml,{escaped})")
    } else {
        format!("[{text}]({file}{anchor})")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(markdown: &str) -> String {
        rewrite(markdown, Path::new("../docs")).unwrap()
    }

    #[test]
    fn links_between_pages_lead_to_modules() {
        assert_eq!(
            rewritten(
                "[a] [`#[get]`\nand](api.md#the-trait), [b](client.md#settings), [c](#files)"
            ),
            "[a] [`#[get]`\nand](crate::manual::api#the-trait), \
             [b](crate::manual::client#settings-1), [c](#files)"
        );
    }

    #[test]
    fn links_to_the_repository_become_text() {
        assert_eq!(
            rewritten("[hello](../examples/hello), [`README.md`](../README.md#limits)"),
            "hello (`examples/hello` in the repository), `README.md` (in the repository)"
        );
    }

    #[test]
    fn code_and_urls_are_left_alone() {
        let page = "[a](https://example.com/a.md#help)\n```text\n[b](b.md)\n```\n";
        assert_eq!(rewritten(page), page);
    }

    #[test]
    fn images_are_embedded() {
        let page = rewritten("![chart](performance-served.svg)");
        assert!(page.starts_with("![chart](data:image/svg+xml,%3C%73%76%67"));
        let error = rewrite("![chart](lost.svg)", Path::new("docs")).unwrap_err();
        assert!(error.contains("lost.svg"), "{error}");
    }
}
