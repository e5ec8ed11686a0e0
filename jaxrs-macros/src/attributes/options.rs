//! Parses an attribute's arguments: an optional string, followed by `name` or `name = value`
//! options. An example is `("q", encoded, default = 1)`.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Ident, LitStr, Token};

use crate::errors::{Errors, closest_name, one_of, refuse};
use crate::output::CratePath;

/// One option whose name has just been parsed. `input` continues right after the name.
pub(crate) struct Setting<'a> {
    pub(crate) name: &'a str,
    written: &'a Ident,
    input: ParseStream<'a>,
}

impl Setting<'_> {
    pub(crate) fn has_value(&self) -> bool {
        self.input.peek(Token![=])
    }

    /// Parses `= value`. `example` is a valid value to show in the error.
    pub(crate) fn value<T: Parse>(&self, example: &str) -> syn::Result<T> {
        let expected = format!("`{0}` needs a value, as in `{0} = {example}`", self.name);
        if self.input.parse::<Option<Token![=]>>()?.is_none() || self.input.is_empty() {
            return refuse(self.written, expected);
        }
        self.input
            .parse()
            .map_err(|error| syn::Error::new(error.span(), expected))
    }

    /// Checks that the option has no value, and returns `true`.
    pub(crate) fn flag(&self) -> syn::Result<bool> {
        match self.has_value() {
            true => refuse(
                self.written,
                format!(
                    "`{0}` takes no value\n\
                     help: write just `{0}` to turn it on, or leave it out",
                    self.name
                ),
            ),
            false => Ok(true),
        }
    }
}

/// Calls `set` for each option named in `known`, and returns the leading string, if any. After a
/// bad option, it records the error and continues at the next comma.
pub(crate) fn parse_options(
    arguments: TokenStream,
    known: &[&str],
    errors: &mut Errors,
    mut set: impl FnMut(Setting<'_>) -> syn::Result<()>,
) -> Option<LitStr> {
    let parser = |input: ParseStream<'_>| {
        let text: Option<LitStr> = input.parse()?;
        let (mut seen, mut follows_item) = (Vec::new(), text.is_some());
        while !input.is_empty() {
            let result = next_option(input, follows_item, known, &mut seen, &mut set);
            if errors.ok(result).is_none() {
                while !input.is_empty() && !input.peek(Token![,]) {
                    input.parse::<TokenTree>()?;
                }
            }
            follows_item = true;
        }
        Ok(text)
    };
    parser.parse2(arguments).ok().flatten()
}

fn next_option(
    input: ParseStream<'_>,
    follows_item: bool,
    known: &[&str],
    seen: &mut Vec<Ident>,
    set: &mut impl FnMut(Setting<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    if follows_item {
        input.parse::<Token![,]>()?;
    }
    if input.is_empty() {
        return Ok(());
    }
    if !input.peek(Ident::peek_any) {
        return Err(input.error(format!("expected an option: {}", one_of(known))));
    }
    let written = Ident::parse_any(input)?;
    let name = written.to_string();
    if !known.contains(&name.as_str()) {
        return refuse(written, unknown_option_message(&name, known));
    }
    if seen.contains(&written) {
        return refuse(written, format!("the option `{name}` is given twice"));
    }
    seen.push(written.clone());
    set(Setting {
        name: &name,
        written: &written,
        input,
    })
}

/// Option names from other frameworks, each with its jaxrs equivalent.
const FOREIGN_NAMES: &[(&str, &str)] = &[
    ("delimiter", "separator"),
    ("ge", "min"),
    ("le", "max"),
    ("max_items", "max_length"),
    ("max_len", "max_length"),
    ("min_items", "min_length"),
    ("min_len", "min_length"),
    ("regex", "pattern"),
];

/// The error message for an unknown option, with a guess at what the user meant.
fn unknown_option_message(name: &str, known: &[&str]) -> String {
    let starts = known
        .iter()
        .copied()
        .filter(|option| name.starts_with(option));
    let extended = starts.max_by_key(|option| option.len());
    let foreign = FOREIGN_NAMES
        .iter()
        .find(|(other, ours)| *other == name && known.contains(ours));
    // Allow a short name only one edit: two would turn almost any short word into `min` or `max`.
    let max_edits = if name.len() > 4 { 2 } else { 1 };
    let help = match foreign
        .map(|(_, ours)| *ours)
        .or(closest_name(name, known, max_edits))
        .or(extended)
    {
        Some(meant) => format!("write `{meant}`"),
        None if known.contains(&"default") && matches!(name, "name" | "rename" | "value") => {
            format!(
                "remove `{name} =`, and write the parameter's name first, as in \
                     `#[query_param(\"q\")]`"
            )
        }
        None if known.contains(&"default") && matches!(name, "required" | "optional") => {
            "a parameter is required unless it is an `Option` or has a `default`".to_owned()
        }
        None if known.contains(&"default") => {
            format!(
                "expected {}, or a name in quotes: `\"{name}\"`",
                one_of(known)
            )
        }
        None => format!("expected {}", one_of(known)),
    };
    format!("unknown option `{name}`\nhelp: {help}")
}

/// Reads the `#[jaxrs(crate = ..)]` attribute of a derive macro.
pub(crate) fn crate_of_derive(attributes: &[Attribute], errors: &mut Errors) -> CratePath {
    let mut krate = CratePath::default();
    for attribute in attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("jaxrs"))
    {
        let Some(list) = errors.ok(attribute.meta.require_list()) else {
            continue;
        };
        parse_options(list.tokens.clone(), &["crate"], errors, |option| {
            option.value("rest").map(|path| krate = path)
        });
    }
    krate
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{headlines, tokens};

    /// Parses the arguments of an attribute that has a flag, `manual`, and a number, `max`.
    fn parse(arguments: &str) -> (Option<String>, Vec<String>, Vec<String>) {
        let (mut errors, mut options) = (Errors::default(), Vec::new());
        let text = parse_options(
            tokens(arguments),
            &["manual", "max"],
            &mut errors,
            |option| {
                options.push(match option.name {
                    "manual" => format!("manual: {}", option.flag()?),
                    _ => format!("max: {}", option.value::<syn::LitInt>("1")?),
                });
                Ok(())
            },
        );
        (text.map(|text| text.value()), options, headlines(errors))
    }

    #[test]
    fn a_string_is_followed_by_options_and_an_optional_comma() {
        let (text, options, errors) = parse(r#""q", max = 3, manual,"#);
        assert_eq!(text.as_deref(), Some("q"));
        assert_eq!(options, ["max: 3", "manual: true"]);
        assert_eq!(errors, [""; 0]);
    }

    #[test]
    fn parsing_continues_after_each_bad_option() {
        let (text, options, errors) = parse("size = f(1, 2), 7, manual = true, max = 3, max = 4");
        assert_eq!(text, None);
        assert_eq!(options, ["max: 3"]);
        assert_eq!(
            errors,
            [
                "unknown option `size`",
                "expected an option: `manual` or `max`",
                "`manual` takes no value",
                "the option `max` is given twice",
            ]
        );
    }

    #[test]
    fn a_missing_or_mistyped_value_gets_an_example() {
        for arguments in ["max", "max =", "max = many"] {
            assert_eq!(parse(arguments).2, ["`max` needs a value, as in `max = 1`"]);
        }
    }

    #[test]
    fn an_unknown_option_gets_the_likeliest_suggestion() {
        let known = ["min", "max", "max_length", "pattern"];
        for (written, help) in [
            ("regex", "write `pattern`"),
            ("maxLength", "write `max_length`"),
            ("patern", "write `pattern`"),
            ("minimum", "write `min`"),
            ("max_length_bytes", "write `max_length`"),
            // Two edits from `min`, but too short to guess at.
            ("len", "expected `min`, `max`, `max_length` or `pattern`"),
            // Its equivalent, `separator`, is not an option here.
            (
                "delimiter",
                "expected `min`, `max`, `max_length` or `pattern`",
            ),
        ] {
            assert_eq!(
                unknown_option_message(written, &known),
                format!("unknown option `{written}`\nhelp: {help}")
            );
        }
    }
}
