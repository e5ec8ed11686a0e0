//! Giving values to the builder's template variables.

use std::collections::{HashMap, HashSet};

use super::UriBuilder;
use crate::template::{Piece, pieces, variable_name};
use crate::{UriComponent, UriError, UriReference, UriText};

impl UriBuilder {
    /// The names of the variables that have no value yet, each once, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        let authority = [&self.scheme, &self.user_info, &self.host, &self.port];
        let mut seen = HashSet::new();
        (authority.into_iter().flatten())
            .chain([&self.path])
            .chain(&self.query)
            .chain(&self.fragment)
            .flat_map(|text| pieces(text))
            .filter_map(|piece| match piece {
                Piece::Variable(text) => Some(variable_name(text)),
                _ => None,
            })
            .filter(move |name| seen.insert(*name))
    }

    /// Gives a value to the variable `name`, everywhere that it occurs so far.
    ///
    /// The value is encoded for each place. In a path, a `/` is encoded too, unless the value is a
    /// [`UriText::path`].
    ///
    /// The value is not checked against the variable's regex. Unlike a [`segment`](Self::segment),
    /// it may also be empty, `.` or `..`.
    #[doc(alias = "resolveTemplate")]
    pub fn resolve_template(self, name: &str, value: impl Into<UriText>) -> Self {
        self.resolve_templates([(name, value)])
    }

    /// Gives values to several variables by name. Names that do not occur are ignored.
    #[doc(alias = "resolveTemplates", alias = "buildFromMap")]
    pub fn resolve_templates(
        self,
        values: impl IntoIterator<Item = (impl Into<String>, impl Into<UriText>)>,
    ) -> Self {
        let values = values
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()))
            .collect();
        self.edit(|builder| {
            let components = [
                (UriComponent::Scheme, builder.scheme.as_mut()),
                (UriComponent::UserInfo, builder.user_info.as_mut()),
                (UriComponent::Host, builder.host.as_mut()),
                (UriComponent::Port, builder.port.as_mut()),
                (UriComponent::Path, Some(&mut builder.path)),
                (UriComponent::Query, builder.query.as_mut()),
                (UriComponent::Fragment, builder.fragment.as_mut()),
            ];
            for (component, text) in components {
                if let Some(text) = text {
                    *text = substitute(text, component, &values)?;
                }
            }
            Ok(())
        })
    }

    /// Builds the URI with one value for each of the [`variables`](Self::variables), in order.
    /// Extra values are ignored.
    ///
    /// # Errors
    ///
    /// Fails as [`build`](Self::build) does. Also fails if you pass values but the only
    /// `{variables}` were given as plain text, where [`UriText::template`] was meant.
    pub fn build_with(
        self,
        values: impl IntoIterator<Item = impl Into<UriText>>,
    ) -> Result<UriReference, UriError> {
        let names: Vec<_> = self.variables().map(str::to_owned).collect();
        let mut values = values.into_iter().peekable();
        // An easy slip for someone who comes from Java, whose builder reads all text as a template.
        if names.is_empty()
            && values.peek().is_some()
            && let Some(name) = self.names_in_plain_text().next()
        {
            return Err(not_a_template(name));
        }
        self.resolve_templates(names.into_iter().zip(values))
            .build()
    }

    fn names_in_plain_text(&self) -> impl Iterator<Item = &str> {
        let texts = [&self.path].into_iter().chain(&self.query);
        texts
            .flat_map(|text| text.split("%7B").skip(1))
            .filter_map(|rest| rest.split_once("%7D")?.0.split(['%', ':']).next())
    }
}

fn not_a_template(name: &str) -> UriError {
    UriError::new(format!(
        "`{{{name}}}` was given as plain text, so it is no variable; wrap that text in `UriText::template(..)`"
    ))
}

fn substitute(
    template: &str,
    component: UriComponent,
    values: &HashMap<String, UriText>,
) -> Result<String, UriError> {
    let mut out = String::with_capacity(template.len());
    for piece in pieces(template) {
        match piece {
            Piece::Variable(text) => match values.get(variable_name(text)) {
                Some(value) => out.push_str(&value.encode_value(component)?),
                None => out.push_str(text),
            },
            Piece::Literal(text) | Piece::Unbalanced(text) => out.push_str(text),
        }
    }
    Ok(out)
}
