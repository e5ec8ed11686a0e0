//! Filters. Each notes its name in a trace, which ends up in the X-Trace header.

use jaxrs::http::header::{ACCEPT, CONTENT_TYPE};
use jaxrs::prelude::*;

use crate::errors::Conflict;
use crate::java::header;
use crate::print::{essence, opt, or_no_content, text};

pub(crate) struct Audited;
struct Signed;
struct Guarded;
struct Enveloped;

#[derive(Clone, Default)]
struct Trace(Vec<&'static str>);

/// Notes the stage. The X-Fail header may name a stage that fails.
fn note(request: &mut RequestContext, stage: &'static str) -> jaxrs::Result<()> {
    request
        .extensions_mut()
        .get_or_insert_default::<Trace>()
        .0
        .push(stage);
    if header(request.headers(), "x-fail").as_deref() == Some(stage) {
        return Err(Conflict::new(stage).into());
    }
    Ok(())
}

/// As `note`; the X-Abort header may also name a stage that answers by itself.
fn enter(request: &mut RequestContext, stage: &'static str) -> jaxrs::Result<()> {
    note(request, stage)?;
    if header(request.headers(), "x-abort").as_deref() == Some(stage) {
        request.abort_with(text(StatusCode::FORBIDDEN, format!("aborted at {stage}")));
    }
    Ok(())
}

/// X-Method replaces the method and X-Accept the Accept header. A leading `/old/` is cut off.
#[provider(priority = 7000)]
struct Rewrite;

impl PreMatchingFilter for Rewrite {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        if let Some(method) = header(request.headers(), "x-method") {
            request.set_method(method.parse()?);
        }
        if let Some(accept) = header(request.headers(), "x-accept") {
            request.headers_mut().insert(ACCEPT, accept.parse()?);
        }
        let (base, uri) = (
            request.uri_info().base_uri(),
            request.uri_info().request_uri(),
        );
        if let Some(rest) = uri.as_str().strip_prefix(&format!("{base}old/")) {
            request.set_request_uri(&format!("{base}{rest}"))?;
        }
        enter(request, "pre1")
    }
}

#[provider(priority = 8000)]
struct PreLate;

impl PreMatchingFilter for PreLate {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        enter(request, "pre2")
    }
}

macro_rules! traced {
    ($($filter:ident => $stage:literal),*) => {$(
        impl RequestFilter for $filter {
            async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
                enter(request, $stage)
            }
        }

        impl ResponseFilter for $filter {
            async fn filter(&self, request: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
                note(request, concat!("/", $stage))
            }
        }
    )*};
}

#[provider(priority = 900)]
struct Early;

#[provider]
struct Late;

#[provider(priority = 2000)]
#[name_binding(Audited)]
pub(crate) struct Audit;

#[provider(priority = 6000)]
#[name_binding(Audited, Signed)]
pub(crate) struct Both;

traced!(Early => "early", Late => "late", Audit => "audit", Both => "both");

/// Turns `Authorization: Token NAME` into the request header X-User.
#[provider(priority = 1000)]
#[name_binding(Guarded)]
pub(crate) struct Login;

impl RequestFilter for Login {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        note(request, "login")?;
        let credentials = header(request.headers(), "authorization").unwrap_or_default();
        match credentials.strip_prefix("Token ").map(str::parse) {
            Some(user) => drop(request.headers_mut().insert("x-user", user?)),
            None => request.abort_with(
                text(StatusCode::UNAUTHORIZED, "who?").header("www-authenticate", "Token"),
            ),
        }
        Ok(())
    }
}

/// Replaces the status and the entity.
#[provider(priority = 3000)]
#[name_binding(Enveloped)]
pub(crate) struct Envelope;

impl ResponseFilter for Envelope {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        let body = format!(
            "status={};type={};entity={}",
            response.status().as_u16(),
            essence(response.media_type().as_ref()),
            opt(response.entity_ref().and_then(Entity::as_text))
        );
        response.set_status(StatusCode::ACCEPTED);
        response
            .headers_mut()
            .insert(CONTENT_TYPE, "text/html".parse()?);
        *response.entity_mut() = Some(body.into());
        Ok(())
    }
}

#[provider(priority = 1)]
struct TraceHeader;

impl ResponseFilter for TraceHeader {
    async fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> jaxrs::Result<()> {
        let trace = request
            .extensions()
            .get::<Trace>()
            .map(|trace| trace.0.join(" "));
        response
            .headers_mut()
            .insert("x-trace", opt(trace).parse()?);
        Ok(())
    }
}

#[jaxrs::path("filters")]
pub(crate) struct Filtered;

#[resource]
#[produces("text/plain")]
impl Filtered {
    #[get("plain")]
    fn plain(&self) -> &'static str {
        "plain"
    }

    #[get("audited")]
    #[name_binding(Audited)]
    fn audited(&self) -> &'static str {
        "audited"
    }

    #[get("signed")]
    #[name_binding(Signed)]
    fn signed(&self) -> &'static str {
        "signed"
    }

    #[get("both")]
    #[name_binding(Audited, Signed)]
    fn both(&self) -> &'static str {
        "both"
    }

    #[get("guarded")]
    #[name_binding(Guarded)]
    fn guarded(&self, #[header_param("X-User")] user: Option<&str>) -> String {
        format!("user={}", opt(user))
    }

    #[get("enveloped")]
    #[name_binding(Enveloped)]
    fn enveloped(&self, #[query_param] s: Option<String>) -> Response<String> {
        or_no_content(s)
    }

    #[get("number/{n}")]
    #[name_binding(Audited)]
    fn number(&self, #[path_param] n: i32) -> String {
        format!("n={n}")
    }
}

#[jaxrs::path("audited")]
pub(crate) struct AuditedClass;

#[resource]
#[produces("text/plain")]
#[name_binding(Audited)]
impl AuditedClass {
    #[get]
    fn get(&self) -> &'static str {
        "class"
    }

    #[get("signed")]
    #[name_binding(Signed)]
    fn signed(&self) -> &'static str {
        "class+signed"
    }
}
