//! What the functions on one route take and return, for the OpenAPI document.

use crate::Application;
use crate::context::Deadline;
use crate::model::{Demands, ReturnModel, RouteModel};

/// A summary of a route's locators, method, root fields and request-scoped values.
#[derive(Debug)]
pub struct RouteNeeds<'a> {
    /// The return types of each locator, of the method, and of each value's `create` and `finish`.
    pub returns: Vec<&'a ReturnModel>,
    /// Whether any of those has an error type that another library turns into a response.
    pub has_foreign_error: bool,
    /// Whether another library's extractor may refuse the request.
    pub has_foreign_extractor: bool,
    /// Whether anything takes a `#[principal]` or a `SecurityContext`.
    pub reads_caller: bool,
    /// Whether anything takes a `RawBody`.
    pub reads_raw_body: bool,
    /// Whether a timeout applies to any stage of the request.
    pub may_time_out: bool,
    /// Whether the application has a cap on requests in flight.
    pub meets_cap: bool,
}

impl<'a> RouteNeeds<'a> {
    /// Summarises `route`, which must belong to `app`.
    pub fn of(app: &Application, route: &RouteModel<'a>) -> Self {
        let demands = || {
            let steps = route.steps();
            steps.flat_map(|(resource, step)| [&resource.demands, &step.demands])
        };
        let any = |has: fn(&Demands) -> bool| demands().any(has);
        let values = demands().flat_map(|demands| &demands.values);
        let returns: Vec<_> = (route.steps().map(|(_, step)| &step.returns))
            .chain(values.flat_map(|value| value.returns()))
            .collect();
        Self {
            has_foreign_error: returns.iter().any(|one| one.has_foreign_error),
            returns,
            has_foreign_extractor: any(|one| one.has_foreign_extractor),
            reads_caller: any(|one| one.reads_caller || one.reads_security),
            reads_raw_body: any(|one| one.reads_raw_body),
            may_time_out: may_time_out(app, route),
            meets_cap: app.limits().requests_in_flight.is_some(),
        }
    }
}

fn may_time_out(app: &Application, route: &RouteModel<'_>) -> bool {
    let own = || route.steps().map(|(_, step)| step.timeout);
    let mut contracts = app.model().providers().flat_map(|one| &one.contracts);
    // The default timeout applies until matching reaches a `#[timeout]`.
    let meets_default = own().next().flatten().is_none()
        || contracts.any(|one| matches!(*one, "PreMatchingFilter" | "Authenticator"));
    let default = app.limits().timeout.filter(|_| meets_default);
    let mut limits = own().chain([default]).flatten();
    limits.any(|allowed| Deadline::after(allowed).is_some())
}
