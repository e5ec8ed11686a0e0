//! The rules `min`, `max`, `min_length`, `max_length` and `pattern`. A failed check returns the
//! words that follow the parameter's name in the 400's message.

use std::cmp::Ordering;

use jaxrs_syntax::TextPattern;

use crate::model::parameter::ParamRules;
use crate::util::excerpt;

/// Compares a value with a bound. A closure hides the bound, because not every `E` is
/// `Send + Sync`.
pub(crate) type Comparison<E> = Box<dyn Fn(&E) -> Option<Ordering> + Send + Sync>;

/// Turns a bound into its [`Comparison`].
pub(crate) type Order<E> = fn(E) -> Comparison<E>;

pub(super) struct Rules<E> {
    pub(super) declared: ParamRules,
    pub(super) min: Option<Comparison<E>>,
    pub(super) max: Option<Comparison<E>>,
    pub(super) pattern: Option<TextPattern>,
    /// Whether the length rules count values rather than characters.
    pub(super) is_repeated: bool,
}

impl<E> Rules<E> {
    pub(super) fn check(&self, text: &str, value: &E) -> Result<(), String> {
        self.check_text(text)?;
        let breaks = |bound: &Option<Comparison<E>>, beyond| {
            let order = bound.as_ref().map(|compare| compare(value));
            order.is_some_and(|order| order.is_none_or(|order| order == beyond))
        };
        let is_below = breaks(&self.min, Ordering::Less);
        self.report_bounds(text, is_below, breaks(&self.max, Ordering::Greater))
    }

    /// Checks a text that did not parse, for a better message. `-1` is not a `u32`, but a client is
    /// better told that it is below the `min`.
    pub(super) fn check_unparsed(&self, text: &str) -> Result<(), String> {
        self.check_text(text)?;
        let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
        let order = |bound: &Option<String>| number(text)?.partial_cmp(&number(bound.as_ref()?)?);
        let is_below = order(&self.declared.min) == Some(Ordering::Less);
        let is_above = order(&self.declared.max) == Some(Ordering::Greater);
        self.report_bounds(text, is_below, is_above)
    }

    fn report_bounds(&self, text: &str, is_below: bool, is_above: bool) -> Result<(), String> {
        let rule = match (&self.declared.min, &self.declared.max) {
            (Some(min), _) if is_below => format!("be at least {min}"),
            (_, Some(max)) if is_above => format!("be at most {max}"),
            _ => return Ok(()),
        };
        Err(cannot_be(text, &rule))
    }

    fn check_text(&self, text: &str) -> Result<(), String> {
        if !self.is_repeated {
            let length = self.check_length(|| text.chars().count(), "character");
            length.map_err(|rule| cannot_be(text, &rule))?;
        }
        match (&self.pattern, self.declared.pattern) {
            (Some(pattern), Some(regex)) if !pattern.is_match(text) => {
                Err(cannot_be(text, &format!("match `{regex}`")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_count(&self, count: usize) -> Result<(), String> {
        let length = self.check_length(|| count, "value");
        length.map_err(|rule| format!("must {rule}, but has {count}"))
    }

    fn check_length(&self, length: impl Fn() -> usize, unit: &str) -> Result<(), String> {
        let (words, bound) = match (self.declared.min_length, self.declared.max_length) {
            (Some(least), _) if length() < least => ("at least", least),
            (_, Some(most)) if length() > most => ("at most", most),
            _ => return Ok(()),
        };
        let plural = if bound == 1 { "" } else { "s" };
        Err(format!("have {words} {bound} {unit}{plural}"))
    }
}

#[cold]
fn cannot_be(text: &str, rule: &str) -> String {
    match text {
        "" => format!("cannot be empty: it must {rule}"),
        _ => format!("cannot be `{}`: it must {rule}", excerpt(text)),
    }
}
