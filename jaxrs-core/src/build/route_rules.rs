//! Checks every route against the rules that the application has set for its routes.

use crate::application::Mistakes;
use crate::model::{ApplicationModel, RouteModel, SourceLocation};

type Check = dyn Fn(&RouteModel<'_>) -> bool + Send + Sync;

pub(super) struct RouteRule {
    pub(super) text: String,
    pub(super) location: SourceLocation,
    pub(super) holds: Box<Check>,
}

pub(super) fn check(rules: &[RouteRule], model: &ApplicationModel, mistakes: &mut Mistakes) {
    // Do not list the routes needlessly: resources that locate each other have a great many.
    if rules.is_empty() {
        return;
    }
    for route in model.routes() {
        for RouteRule { text, location, .. } in rules.iter().filter(|rule| !(rule.holds)(&route)) {
            let (verb, path) = route.verb_and_path();
            let what = format!("{verb} {path} breaks the rule \"{text}\" ({location})");
            mistakes.add(route.name(), route.method().location, what);
        }
    }
}
