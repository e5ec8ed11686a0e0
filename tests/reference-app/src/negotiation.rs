//! Choosing a method and a media type by Accept and Content-Type.

use jaxrs::prelude::*;

use crate::print::{list, opt};

/// Java writes `?` for what a charset cannot hold, where jaxrs would switch to UTF-8.
fn as_java_encodes(text: &str, charset: &str) -> String {
    let last = match charset.to_ascii_uppercase().as_str() {
        "US-ASCII" => '\x7F',
        "ISO-8859-1" => '\u{FF}',
        _ => char::MAX,
    };
    text.replace(|c| c > last, "?")
}

#[jaxrs::path("neg")]
struct Negotiation;

#[resource]
impl Negotiation {
    #[get("even")]
    #[produces("text/html")]
    fn even_html(&self) -> &'static str {
        "html"
    }

    #[get("even")]
    #[produces("text/plain")]
    fn even_text(&self) -> &'static str {
        "text"
    }

    #[get("even")]
    #[produces("application/xml")]
    fn even_xml(&self) -> &'static str {
        "xml"
    }

    #[get("ranked")]
    #[produces("text/plain;qs=0.4")]
    fn ranked_text(&self) -> &'static str {
        "text"
    }

    #[get("ranked")]
    #[produces("application/xml;qs=0.9")]
    fn ranked_xml(&self) -> &'static str {
        "xml"
    }

    #[get("ranked")]
    #[produces("text/html;qs=0.7")]
    fn ranked_html(&self) -> &'static str {
        "html"
    }

    #[get("several")]
    #[produces("text/plain;qs=0.5", "application/xml", "text/html;qs=0.8")]
    fn several(&self) -> &'static str {
        "several"
    }

    #[get("single")]
    #[produces("text/plain")]
    fn single(&self) -> &'static str {
        "single"
    }

    #[get("mixed")]
    #[produces("text/*")]
    fn mixed_any(&self) -> &'static str {
        "anyText"
    }

    #[get("mixed")]
    #[produces("text/html")]
    fn mixed_html(&self) -> &'static str {
        "html"
    }

    #[get("any-text")]
    #[produces("text/*")]
    fn any_text(&self) -> &'static str {
        "anyText"
    }

    #[get("any-application")]
    #[produces("application/*")]
    fn any_application(&self) -> &'static str {
        "anyApplication"
    }

    #[get("undeclared")]
    #[produces("text/x-shout", "*/*")]
    fn undeclared(&self) -> &'static str {
        "undeclared"
    }

    #[get("forced")]
    #[produces("text/plain")]
    fn forced(&self) -> Response<String> {
        Response::ok("forced").content_type("text/csv")
    }

    #[get("preferences")]
    #[produces("text/plain")]
    fn preferences(&self, #[context] request: &RequestContext) -> Result<String, HttpError> {
        let types = request.acceptable_media_types()?;
        Ok(format!(
            "types={}",
            list(types.iter().map(MediaType::essence))
        ))
    }

    #[get("languages")]
    #[produces("text/plain")]
    fn languages(&self, #[context] request: &RequestContext) -> Result<String, HttpError> {
        // Java's tag for the wildcard is "undetermined".
        let tags = list(request.acceptable_languages()?).replace('*', "und");
        Ok(format!("languages={}", tags.to_lowercase()))
    }

    #[post("in")]
    #[consumes("*/*")]
    #[produces("text/plain")]
    fn in_any(&self, body: String) -> String {
        format!("any {body}")
    }

    #[post("in")]
    #[consumes("text/*")]
    #[produces("text/plain")]
    fn in_any_text(&self, body: String) -> String {
        format!("anyText {body}")
    }

    #[post("in")]
    #[consumes("text/plain")]
    #[produces("text/plain")]
    fn in_text(&self, body: String) -> String {
        format!("text {body}")
    }

    #[post("in")]
    #[consumes("application/json", "application/xml")]
    #[produces("text/plain")]
    fn in_data(&self, body: String) -> String {
        format!("data {body}")
    }

    #[post("in-json")]
    #[consumes("application/json")]
    #[produces("text/plain")]
    fn in_json(&self, body: String) -> String {
        format!("json {body}")
    }

    #[post("cross")]
    #[consumes("text/plain")]
    #[produces("text/html")]
    fn cross_exact(&self, body: String) -> String {
        format!("exact {body}")
    }

    #[post("cross")]
    #[consumes("text/*")]
    #[produces("application/xml")]
    fn cross_loose(&self, body: String) -> String {
        format!("loose {body}")
    }

    #[post("code-points")]
    #[produces("text/plain")]
    fn code_points(&self, body: String) -> String {
        list(body.chars().map(|c| format!("{:x}", u32::from(c))))
    }

    #[get("latin1")]
    #[produces("text/plain;charset=ISO-8859-1")]
    fn latin1(&self, #[query_param] s: Option<&str>) -> String {
        as_java_encodes(&opt(s), "ISO-8859-1")
    }

    #[get("charset/{name}")]
    fn charset(
        &self,
        #[path_param] name: &str,
        #[query_param] s: Option<&str>,
    ) -> Response<String> {
        Response::ok(as_java_encodes(&opt(s), name))
            .content_type(format!("text/plain;charset={name}").as_str())
    }
}
