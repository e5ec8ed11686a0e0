use regex_lite::Regex;

use super::expression;

/// The compiled regex of a parameter's `pattern` option, which must match the whole value.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct TextPattern(Regex);

impl TextPattern {
    /// Compiles `regex`. The error says what is wrong with it.
    pub fn parse(regex: &str) -> Result<Self, String> {
        if let Some((syntax, _)) = expression::java_only_syntax(regex) {
            return Err(format!("it uses {syntax}, which is not supported"));
        }
        let anchored = expression::anchored(regex);
        anchored.map(Self).map_err(|error| error.to_string())
    }

    /// Whether the whole of `text` matches. The time taken is linear in the length of `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}
