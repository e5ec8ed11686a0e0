//! The `default` option of a parameter.

use std::str::FromStr;

use syn::{Expr, ExprLit, ExprUnary, Lit, Type, UnOp};

use crate::errors::refuse;
use crate::types;

pub(crate) enum DefaultValue {
    /// A literal. It is parsed as if the client had sent this text.
    Text(String),
    /// Any other expression. It must have the type of a single value of the parameter.
    Typed(Expr),
}

impl DefaultValue {
    /// Checks a literal now if the parameter has a primitive type. `build()` checks a literal for
    /// any other type, and a list with a `separator` (`is_list`).
    pub(crate) fn new(value: Expr, ty: &Type, is_list: bool) -> syn::Result<Self> {
        let text = match is_list {
            true => text_of(&value),
            false => checked_text("the default", &value, ty)?,
        };
        Ok(text.map_or(Self::Typed(value), Self::Text))
    }
}

/// If `value` is a literal, returns its text, after checking that it parses when `ty` is a
/// primitive. `what` names the value in the error, as in "the default".
pub(super) fn checked_text(what: &str, value: &Expr, ty: &Type) -> syn::Result<Option<String>> {
    let Some(text) = text_of(value) else {
        return Ok(None);
    };
    let name = types::name(types::element(ty));
    match check_primitive(&name, &text) {
        Ok(()) => Ok(Some(text)),
        Err(cause) => refuse(
            value,
            format!("{what} `{text}` is not a valid `{name}`: {cause}"),
        ),
    }
}

/// A literal as a client would write it: `1000` for `1_000u32`. `None` for other expressions.
pub(super) fn text_of(value: &Expr) -> Option<String> {
    match value {
        Expr::Group(group) => text_of(&group.expr),
        Expr::Unary(ExprUnary {
            op: UnOp::Neg(_),
            expr,
            ..
        }) => Some(format!("-{}", text_of(expr)?)),
        Expr::Lit(ExprLit { lit, .. }) => match lit {
            Lit::Str(text) => Some(text.value()),
            Lit::Char(character) => Some(character.value().to_string()),
            Lit::Int(number) => Some(number.base10_digits().to_owned()),
            Lit::Float(number) => Some(number.base10_digits().to_owned()),
            Lit::Bool(flag) => Some(flag.value.to_string()),
            _ => None,
        },
        _ => None,
    }
}

fn check_primitive(name: &str, text: &str) -> Result<(), String> {
    macro_rules! check {
        ($($primitive:ident)*) => {
            match name {
                $(stringify!($primitive) => $primitive::from_str(text).map(drop).map_err(|error| error.to_string()),)*
                _ => Ok(()),
            }
        };
    }
    check!(bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::ty;

    fn text(value: &str, of: &str, is_list: bool) -> syn::Result<Option<String>> {
        Ok(
            match DefaultValue::new(syn::parse_str(value).unwrap(), &ty(of), is_list)? {
                DefaultValue::Text(text) => Some(text),
                DefaultValue::Typed(_) => None,
            },
        )
    }

    #[test]
    fn a_literal_becomes_the_text_that_a_client_would_send() {
        for (value, of, expected) in [
            ("1_000u32", "u32", "1000"),
            ("0xff", "u8", "255"),
            ("-1.5", "f64", "-1.5"),
            ("'x'", "char", "x"),
            (r#""a\tb""#, "String", "a\tb"),
        ] {
            assert_eq!(text(value, of, false).unwrap().as_deref(), Some(expected));
        }
        assert_eq!(text("2 * LIMIT", "u32", false).unwrap(), None);
    }

    #[test]
    fn a_literal_is_checked_only_as_a_single_primitive() {
        let error = text("256", "Option<Vec<u8>>", false)
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("the default `256` is not a valid `u8`: "),
            "{error}"
        );
        assert_eq!(text("256", "Age", false).unwrap().as_deref(), Some("256"));
        assert_eq!(
            text(r#""1,2""#, "Vec<u8>", true).unwrap().as_deref(),
            Some("1,2")
        );
    }
}
