//! Parameters that have validation rules or a separator. They get a type of their own, so that
//! plain parameters pay nothing for these features.

use http::StatusCode;
use jaxrs_syntax::TextPattern;

use super::rules::{Order, Rules};
use super::{Arity, Default, Param};
use crate::model::parameter::ParamRules;
use crate::model::{ParamSource, TypeModel};
use crate::{Error, HttpError, RequestContext};

/// Reads one parameter from each request, and checks it against its rules.
pub struct Ruled<T, E> {
    param: Param<T, E>,
    rules: Rules<E>,
}

impl<T, E: 'static> Ruled<T, E> {
    /// The result checks only lengths until [`prepare`](Self::prepare) has been called.
    pub(crate) fn new(param: Param<T, E>, declared: ParamRules) -> Self {
        let rules = Rules {
            declared,
            min: None,
            max: None,
            pattern: None,
            is_repeated: param.source.is_repeated,
        };
        Self { param, rules }
    }

    /// Parses the bounds and the pattern. An error is a mistake for `build()` to report.
    pub(crate) fn prepare(
        &mut self,
        order: Option<Order<E>>,
        value_type: TypeModel,
    ) -> Result<(), String> {
        self.check_fit(value_type)?;
        let Self { param, rules } = self;
        let ParamRules {
            min, max, pattern, ..
        } = &rules.declared;
        let bound = |option, text: &Option<String>| {
            let parse = |text| param.parse_literal(option, text, value_type);
            text.as_deref().map(parse).transpose()
        };
        let (least, most) = (bound("min", min)?, bound("max", max)?);
        rules.min = order.zip(least).map(|(order, least)| order(least));
        if let (Some(compare), Some(most)) = (&rules.min, &most)
            && compare(most).is_none_or(|order| order.is_lt())
        {
            return Err("its `min` is greater than its `max`".to_owned());
        }
        rules.max = order.zip(most).map(|(order, most)| order(most));
        rules.pattern = pattern.map(TextPattern::parse).transpose()?;
        self.check_default(value_type)
    }

    /// Checks that the rules suit the type. The macros cannot do this fully: they see only how a
    /// type is spelled, and not the value of a constant.
    fn check_fit(&self, value_type: TypeModel) -> Result<(), String> {
        let (parser, rules) = (&self.param.parser, &self.rules.declared);
        if let Some(misuse) = parser.misuse(self.param.source.kind, value_type) {
            return Err(misuse);
        }
        let has_bound = rules.min.is_some() || rules.max.is_some();
        let has_length = rules.min_length.or(rules.max_length).is_some();
        let needs_text = has_bound
            || (has_length && !self.rules.is_repeated)
            || rules.pattern.is_some()
            || rules.separator.is_some();
        let mistake = match (rules.min_length, rules.max_length) {
            (Some(least), Some(most)) if least > most => {
                "its `min_length` is greater than its `max_length`"
            }
            _ if needs_text && !parser.takes_text() => {
                "its type is not parsed from text, so only the length of a collection can have a rule"
            }
            _ if rules.separator.is_some() && !self.rules.is_repeated => {
                "it has a `separator`, but holds one value\nhelp: make it a `Vec`"
            }
            _ if has_bound && value_type.is::<String>() => {
                "`min` and `max` would compare text alphabetically\nhelp: write `min_length` or `max_length`"
            }
            _ => return Ok(()),
        };
        Err(mistake.to_owned())
    }

    /// Checks a literal default against the rules, since it stands in for a client's value.
    fn check_default(&self, value_type: TypeModel) -> Result<(), String> {
        let Some(Default::Text(text)) = self.param.default else {
            return Ok(());
        };
        let broken = |breach| format!("its default {breach}");
        let mut values = Vec::new();
        for item in self.items(text) {
            let value = self.param.parse_literal("default", item, value_type)?;
            self.rules.check(item, &value).map_err(broken)?;
            values.push(value);
        }
        match self.param.arity {
            Arity::Many { collect, count } => {
                self.check_count(count(&collect(values))).map_err(broken)
            }
            Arity::One { .. } => Ok(()),
        }
    }

    fn check_count(&self, count: Option<usize>) -> Result<(), String> {
        count.map_or(Ok(()), |count| self.rules.check_count(count))
    }

    /// Whether a request without this parameter is refused.
    pub(crate) fn is_required(&self) -> bool {
        self.param.default.is_none()
            && match self.param.arity {
                Arity::One { absent, .. } => absent.is_none(),
                Arity::Many { collect, count } => {
                    self.check_count(count(&collect(Vec::new()))).is_err()
                }
            }
    }

    pub fn extract(&self, cx: &RequestContext) -> Result<T, Error> {
        let source = &self.param.source;
        match self.param.arity {
            Arity::One { present, absent } => {
                let mut first = None;
                self.each_value(cx, &mut |value| first = Some(value))?;
                if first.is_none() {
                    first = self.param.default(cx)?;
                }
                let value = first.map(present).or_else(|| absent.map(|absent| absent()));
                value.ok_or_else(|| source.missing(cx))
            }
            Arity::Many { collect, count } => {
                let mut all = Vec::new();
                self.each_value(cx, &mut |value| all.push(value))?;
                if all.is_empty() {
                    all = self.defaults(cx)?;
                }
                let all = collect(all);
                self.check_count(count(&all))
                    .map_err(|breach| source.broken(&breach))?;
                Ok(all)
            }
        }
    }

    fn each_value(&self, cx: &RequestContext, take: &mut dyn FnMut(E)) -> Result<(), Error> {
        let Self { param, rules } = self;
        if !param.parser.takes_text() {
            return param.each_value(cx, take);
        }
        let broken = |breach: String| param.source.broken(&breach);
        let mut accept = |text: &str, value: E| {
            rules.check(text, &value).map_err(broken)?;
            take(value);
            Ok(())
        };
        let mut count = 0;
        param.source.each_text(cx, &mut |text| {
            self.items(text).try_for_each(|item| {
                // One text may hold millions of separated items, yet counts as a single parameter
                // of the request. So count the items against the limit here.
                count += usize::from(rules.declared.separator.is_some());
                if count > cx.limits().parameters {
                    return Err(self.too_many(cx));
                }
                let failure = match param.parser.parse(item, cx) {
                    Ok(value) => return accept(item, value),
                    Err(failure) => failure,
                };
                if !item.is_empty() && !param.source.is_header_list() {
                    rules.check_unparsed(item).map_err(broken)?;
                }
                param.recover(item, failure, cx, &mut accept)
            })
        })
    }

    /// Splits `text` at the separator and skips empty items. Without a separator, yields `text`
    /// itself.
    fn items<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        let separator = self.rules.declared.separator;
        let is_padded = self.param.source.kind == ParamSource::Header;
        let items = separator
            .into_iter()
            .flat_map(move |separator| text.split(separator));
        let items = items.map(move |item| if is_padded { item.trim_ascii() } else { item });
        let whole = separator.is_none().then_some(text);
        items.filter(|item| !item.is_empty()).chain(whole)
    }

    fn defaults(&self, cx: &RequestContext) -> Result<Vec<E>, Error> {
        let Some(Default::Text(text)) = self.param.default else {
            return Ok(self.param.default(cx)?.into_iter().collect());
        };
        let parse = |item| Ok(self.param.parser.parse_declared(item, cx)?);
        self.items(text).map(parse).collect()
    }

    #[cold]
    fn too_many(&self, cx: &RequestContext) -> Error {
        let (source, limit) = (&self.param.source, cx.limits().parameters);
        let detail = format!(
            "the {} parameter `{}` passes the limit of {limit} values",
            source.kind, source.name
        );
        HttpError::past_limit(StatusCode::BAD_REQUEST, "parameters", detail).into()
    }
}
