//! The builder's query and matrix parameters.

use super::{UriBuilder, non_empty};
use crate::template::mask_variables;
use crate::{UriComponent, UriText, percent_decode_lossy};

impl UriBuilder {
    /// Appends a query parameter, after any others of the same name.
    #[doc(alias = "queryParam")]
    pub fn query_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let name = name.into().encode(UriComponent::QueryParam)?;
            let value = value.into().encode(UriComponent::QueryParam)?;
            let query = builder.query.get_or_insert_default();
            let separator = if query.is_empty() { "" } else { "&" };
            query.extend([separator, &name, "=", &value]);
            Ok(())
        })
    }

    /// Replaces every query parameter called `name` with one that has `value`.
    #[doc(alias = "replaceQueryParam")]
    pub fn replace_query_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        let name = name.into();
        self.without_query_param(name.clone())
            .query_param(name, value)
    }

    /// Removes every query parameter called `name`, however its name is encoded.
    pub fn without_query_param(self, name: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let name = name.into().encode(UriComponent::QueryParam)?;
            let query = builder.query.take().unwrap_or_default();
            builder.query = non_empty(other_pairs(&query, '&', &name).join("&"));
            Ok(())
        })
    }

    /// Replaces the whole query; empty text removes it. `&`, `=` and `+` in the text are not
    /// encoded, so they keep their meaning.
    #[doc(alias = "replaceQuery")]
    pub fn replace_query(self, query: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            builder.query = non_empty(query.into().encode(UriComponent::Query)?);
            Ok(())
        })
    }

    /// Appends a matrix parameter to the path's current last segment.
    #[doc(alias = "matrixParam")]
    pub fn matrix_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let name = name.into().encode(UriComponent::MatrixParam)?;
            let value = value.into().encode(UriComponent::MatrixParam)?;
            let equals = if value.is_empty() { "" } else { "=" };
            builder.path.extend([";", &name, equals, &value]);
            Ok(())
        })
    }

    /// Replaces the last segment's matrix parameters called `name` with one that has `value`.
    #[doc(alias = "replaceMatrixParam")]
    pub fn replace_matrix_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        let name = name.into();
        self.without_matrix_param(name.clone())
            .matrix_param(name, value)
    }

    /// Removes the last segment's matrix parameters called `name`.
    pub fn without_matrix_param(self, name: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let name = name.into().encode(UriComponent::MatrixParam)?;
            let matrix = builder.take_matrix();
            for pair in other_pairs(&matrix, ';', &name) {
                builder.path.extend([";", pair]);
            }
            Ok(())
        })
    }

    /// Replaces the last segment's matrix parameters with text such as `a=1;b`; empty text
    /// removes them. Parameters just before a final `/` count as the last segment's.
    #[doc(alias = "replaceMatrix")]
    pub fn replace_matrix(self, matrix: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let matrix = matrix.into().encode_matrix()?;
            let segments = mask_variables(&builder.path, '0');
            let slash_follows = (segments
                .strip_suffix('/')
                .and_then(|path| path.rsplit('/').next()))
            .is_some_and(|last| last.contains(';'));
            let final_slash = if slash_follows {
                builder.path.pop()
            } else {
                None
            };
            builder.take_matrix();
            if !matrix.is_empty() {
                builder.path.extend([";", &matrix]);
            }
            builder.path.extend(final_slash);
            Ok(())
        })
    }

    /// Removes the matrix parameters from the last segment, and returns them.
    fn take_matrix(&mut self) -> String {
        let masked = mask_variables(&self.path, '0');
        let segment = masked.rfind('/').unwrap_or(0);
        let start = masked[segment..]
            .find(';')
            .map_or(masked.len(), |at| segment + at);
        self.path.split_off(start)
    }
}

/// The `name=value` pairs of `list` that are not called `name`, as they are written.
fn other_pairs<'a>(list: &'a str, separator: char, name: &str) -> Vec<&'a str> {
    let plus_is_space = separator == '&';
    let name = percent_decode_lossy(name, plus_is_space);
    let mut others = Vec::new();
    let mut start = 0;
    for masked in mask_variables(list, '0').split(separator) {
        let pair = &list[start..start + masked.len()];
        start += masked.len() + 1;
        let key = &pair[..masked.find('=').unwrap_or(pair.len())];
        if !pair.is_empty() && percent_decode_lossy(key, plus_is_space) != name {
            others.push(pair);
        }
    }
    others
}
