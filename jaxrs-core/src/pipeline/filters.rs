use std::sync::Arc;

use http::StatusCode;
use http::header::ALLOW;

use super::Stop;
use crate::provider::PreMatchingContext;
use crate::routing::{Refusal, Reply};
use crate::{Error, HttpError, RequestContext, Response};

fn go_on(cx: &mut RequestContext, result: Result<(), Error>) -> Result<(), Stop> {
    result.map_err(Stop::FilterFailed)?;
    cx.aborted
        .take()
        .map_or(Ok(()), |response| Err(Stop::Aborted(response)))
}

pub(super) async fn pre_matching(cx: &mut RequestContext) -> Result<(), Stop> {
    let app = cx.routing.app.clone();
    for filter in &app.0.providers.pre_matching {
        let result = filter.provider.run(&mut PreMatchingContext(cx)).await;
        go_on(cx, result)?;
    }
    Ok(())
}

pub(super) async fn authenticate(cx: &mut RequestContext) -> Result<(), Stop> {
    for authenticator in &cx.routing.app.0.providers.authenticators {
        let principal = authenticator
            .provider
            .run(cx)
            .await
            .map_err(Stop::FilterFailed)?;
        if let Some(principal) = principal {
            cx.principal = Some(Arc::new(principal));
            break;
        }
    }
    Ok(())
}

pub(super) async fn request(cx: &mut RequestContext) -> Result<(), Stop> {
    let chains = Arc::clone(cx.routing.chains());
    for filter in &chains.request_filters {
        let result = filter.provider.run(cx).await;
        go_on(cx, result)?;
    }
    Ok(())
}

pub(super) async fn response(
    cx: &mut RequestContext,
    response: &mut Response,
) -> Result<(), Error> {
    let chains = Arc::clone(cx.routing.chains());
    for filter in &chains.response_filters {
        filter.provider.run(cx, response).await?;
    }
    Ok(())
}

pub(super) async fn answer_without_method(
    cx: &mut RequestContext,
    mut stop: Stop,
) -> Result<Reply, Error> {
    // Automatic OPTIONS stands in for a method, so a CORS filter gets to answer it first.
    if matches!(stop, Stop::Refused(Refusal::Options(_))) {
        stop = request(cx).await.err().unwrap_or(stop);
    }
    cx.forget_negotiation();
    match stop {
        Stop::Aborted(response) => Ok(Reply::Response(*response)),
        Stop::Refused(Refusal::Options(allow)) => Ok(Reply::Response(
            Response::new(StatusCode::OK).header(ALLOW, (*allow)?),
        )),
        Stop::Refused(Refusal::NoMatch(error) | Refusal::Denied(error)) => Err(error.into()),
        Stop::Refused(Refusal::WrongType(cause)) => Err(HttpError::not_found(cause).into()),
        Stop::FilterFailed(error) | Stop::Failed(error) => Err(error),
    }
}
