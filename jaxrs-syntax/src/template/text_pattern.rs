use regex_lite::Regex;

use super::expression;

/// The regex of a parameter's `pattern`, which has to match a whole value.
#[derive(Clone, Debug)]
pub struct TextPattern(Regex);

impl TextPattern {
    /// Compiles `regex`, or says what is wrong with it.
    pub fn parse(regex: &str) -> Result<Self, String> {
        if let Some((syntax, _)) = expression::java_only_syntax(regex) {
            return Err(format!("it uses {syntax}, which is not supported"));
        }
        let whole = expression::whole(regex);
        whole.map(Self).map_err(|error| error.to_string())
    }

    /// Whether all of `text` matches. It takes time in proportion to the text.
    pub fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}
