//! Finds the method that a request was meant for, even if the request was stopped before it.
//!
//! An error should be answered with that method's mappers and error format, whether an
//! authenticator, a locator or the method raised it. So this module follows the path through the
//! tables by the locators' declared return types, without running any locator.

use std::sync::Arc;

use jaxrs_syntax::Captures;

use super::Route;
use super::table::Found;
use crate::RequestContext;
use crate::model::TypeModel;

#[derive(Default)]
pub(crate) struct Destination<'a> {
    /// The locators on the way, and then the method if there is one.
    pub(crate) steps: Vec<&'a Route>,
    /// If no method serves the request, the methods and locators where matching gave up.
    nearby: &'a [Arc<Route>],
}

impl<'a> Destination<'a> {
    pub(crate) fn of(cx: &'a RequestContext) -> Self {
        let taken = || Self {
            steps: cx.routing.routes().collect(),
            nearby: &[],
        };
        if cx.routing.endpoint_route().is_some() {
            return taken();
        }
        match Self::by_types(cx) {
            // Real matching got further, through a locator whose type is known only at run time.
            found if found.steps.len() < cx.routing.routes().len() && found.nearby.is_empty() => {
                taken()
            }
            found => found,
        }
    }

    fn by_types(cx: &'a RequestContext) -> Self {
        let (router, path) = (cx.application().router(), cx.routing.bare_path());
        let (mut found, captures) = (Self::default(), &mut Captures::new());
        // The path may have failed normalisation, so check what matching takes for granted.
        if !path.is_ascii() || !(path.is_empty() || path.starts_with('/')) {
            return found;
        }
        let root = router.roots().0.find(path, 0, captures);
        let mut next = root.map(|(root, end)| (&root.target, end));
        while let Some((table, start)) = next.take() {
            match table.find(path, start, captures) {
                None => found.nearby = table.routes(),
                Some((Found::Methods(endpoints), _)) => match endpoints.verb(cx.method()) {
                    Some(verb) => found.steps.extend(chosen_or_first(cx, verb.routes())),
                    None => found.nearby = &endpoints.routes,
                },
                Some((Found::Locator(locator), end)) => {
                    found.steps.push(locator);
                    let located = locator.method().returns.sub_resource;
                    next = located
                        .filter(|_| found.steps.len() <= cx.limits().nesting)
                        .and_then(|located| Some((router.known_table(located)?, end)));
                }
            }
        }
        found
    }

    /// The name bindings of every step, and those that all the `nearby` routes have in common.
    pub(crate) fn bindings(&self) -> Vec<TypeModel> {
        let mut nearby = self.nearby.iter().map(|route| &route.method().bindings);
        let mut bindings = nearby.next().cloned().unwrap_or_default();
        nearby.for_each(|other| bindings.retain(|binding| other.contains(binding)));
        bindings.extend(self.steps.iter().flat_map(|step| &step.method().bindings));
        bindings
    }
}

/// Picks among methods that differ only by media type: the one that matching chose, or the first if
/// matching did not get that far.
fn chosen_or_first<'a>(cx: &RequestContext, routes: &'a [Arc<Route>]) -> Option<&'a Route> {
    let last = cx.routing.routes().next_back();
    let mut routes = routes.iter().map(|route| &**route);
    let is_chosen = |route: &&Route| last.is_some_and(|last| std::ptr::eq(last, *route));
    routes.clone().find(is_chosen).or_else(|| routes.next())
}

/// The name bindings by which the request's mappers and error format are chosen.
#[inline]
pub(crate) fn error_bindings(cx: &RequestContext) -> Vec<TypeModel> {
    match cx.providers().binds_errors {
        true => Destination::of(cx).bindings(),
        false => Vec::new(),
    }
}
