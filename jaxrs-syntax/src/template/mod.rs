//! JAX-RS's `{name: regex}` templates, both as written and in the form that routing uses.

mod expand;
mod expression;
mod matcher;
mod pattern;
mod syntax;
mod text_pattern;
mod uri_template;
mod variable;

pub use matcher::Captures;
pub use pattern::{IndexSegment, PathPattern};
pub use text_pattern::TextPattern;
pub use uri_template::UriTemplate;
pub use variable::PatternVariable;

pub(crate) use syntax::{Piece, mask_variables, parse_variable, pieces, unbalanced, variable_name};
