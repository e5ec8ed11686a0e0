//! Runs the filters and authenticators, each kind in its order.

use std::sync::Arc;

use super::deadline::within;
use super::{Stop, format_error};
use crate::provider::{Chains, PreMatchingContext};
use crate::{Application, Error, RequestContext, Response};

#[inline]
fn stop_if_aborted(cx: &mut RequestContext, result: Result<(), Error>) -> Result<(), Stop> {
    result.map_err(Stop::FilterFailed)?;
    cx.aborted
        .take()
        .map_or(Ok(()), |response| Err(Stop::Aborted(response)))
}

#[inline]
pub(super) async fn pre_matching(app: &Application, cx: &mut RequestContext) -> Result<(), Stop> {
    for filter in &app.providers().pre_matching {
        let result = within(
            cx.deadline,
            filter.provider.run(&mut PreMatchingContext(cx)),
        )
        .await;
        stop_if_aborted(cx, result)?;
    }
    Ok(())
}

#[inline]
pub(super) async fn authenticate(app: &Application, cx: &mut RequestContext) -> Result<(), Stop> {
    for authenticator in &app.providers().authenticators {
        let principal = within(cx.deadline, authenticator.provider.run(cx)).await;
        if let Some(principal) = principal.map_err(Stop::FilterFailed)? {
            cx.principal = Some(Arc::new(principal));
            break;
        }
    }
    Ok(())
}

#[inline]
pub(super) async fn request(app: &Application, cx: &mut RequestContext) -> Result<(), Stop> {
    let chains = cx.routing.hold_chains(app);
    for filter in &chains.request_filters {
        let result = within(cx.deadline, filter.provider.run(cx)).await;
        stop_if_aborted(cx, result)?;
    }
    Ok(())
}

#[inline]
pub(super) async fn response(
    app: &Application,
    chains: &Chains,
    cx: &mut RequestContext,
    response: &mut Response,
) -> Result<(), Error> {
    // A provider may have called `abort_with` and then failed. The error has been answered, so
    // discard the aborting response.
    cx.aborted = None;
    for filter in &chains.response_filters {
        filter.provider.run(cx, response).await?;
        if let Some(replacement) = cx.aborted.take() {
            *response = *replacement;
        }
        format_error::apply(app, cx, response);
    }
    Ok(())
}
