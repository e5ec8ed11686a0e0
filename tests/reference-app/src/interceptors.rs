//! Reader and writer interceptors.

use jaxrs::Bytes;
use jaxrs::http::header::CONTENT_ENCODING;
use jaxrs::prelude::*;

use crate::entities::Table;
use crate::errors::Conflict;
use crate::print::{first, hex, or_no_content};

pub(crate) struct Wrapped;
struct Coded;

#[provider(priority = 200)]
#[name_binding(Wrapped)]
pub(crate) struct Outer;

#[provider(priority = 300)]
#[name_binding(Wrapped)]
pub(crate) struct Inner;

/// Hands on `name<input>`, and sends `name(output)`. The X-Fail header may name one that fails.
macro_rules! wrapping {
    ($($interceptor:ident => $name:literal),*) => {$(
        impl ReaderInterceptor for $interceptor {
            async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
                if first(cx.headers(), "x-fail") == Some($name) {
                    return Err(Conflict::new($name).into());
                }
                let input = cx.input().bytes().await?;
                cx.set_input(Bytes::from(format!("{}<{}>", $name, String::from_utf8_lossy(&input))));
                cx.proceed().await
            }
        }

        impl WriterInterceptor for $interceptor {
            async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
                let written = cx.proceed_to_bytes().await?;
                let wrapped = format!("{}({})", $name, String::from_utf8_lossy(&written));
                Ok(cx.output().send(wrapped).await?)
            }
        }
    )*};
}

wrapping!(Outer => "outer", Inner => "inner");

/// A content coding named `hex`: undone on input where declared, and always applied on output.
#[provider(priority = 100)]
#[name_binding(Coded)]
pub(crate) struct HexCoding;

fn from_hex(digits: &[u8]) -> Option<Bytes> {
    let value = |digit: u8| (0..16).find(|&value| b"0123456789abcdef"[usize::from(value)] == digit);
    digits
        .chunks(2)
        .map(|pair| Some(value(pair[0])? * 16_u8 + value(*pair.get(1)?)?))
        .collect()
}

impl ReaderInterceptor for HexCoding {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        if first(cx.headers(), "content-encoding") == Some("hex") {
            let decoded = from_hex(&cx.input().bytes().await?);
            cx.set_input(decoded.ok_or_else(|| HttpError::bad_request("the body is not hex"))?);
        }
        cx.proceed().await
    }
}

impl WriterInterceptor for HexCoding {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        cx.headers_mut().insert(CONTENT_ENCODING, "hex".parse()?);
        let written = cx.proceed_to_bytes().await?;
        Ok(cx.output().send(hex(&written)).await?)
    }
}

/// Global, and idle unless asked.
#[provider(priority = 400)]
struct Swap;

impl ReaderInterceptor for Swap {
    /// X-Read-As changes the media type by which the reader is chosen.
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        if let Some(media_type) = first(cx.headers(), "x-read-as").map(str::parse::<MediaType>) {
            cx.set_media_type(media_type?);
        }
        cx.proceed().await
    }
}

impl WriterInterceptor for Swap {
    /// Text that starts with `swap:` is replaced.
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        if let Some(rest) = cx
            .entity()
            .and_then(|entity| entity.as_text()?.strip_prefix("swap:"))
        {
            *cx.entity_mut() = Some(format!("swapped {rest}").into());
        }
        cx.proceed().await
    }
}

#[jaxrs::path("icept")]
pub(crate) struct Intercepted;

#[resource]
#[produces("text/plain")]
impl Intercepted {
    #[post("plain")]
    fn plain(&self, body: String) -> String {
        body
    }

    #[post("wrapped")]
    #[name_binding(Wrapped)]
    fn wrapped(&self, body: String) -> String {
        body
    }

    #[get("wrapped")]
    #[name_binding(Wrapped)]
    fn optional(&self, #[query_param] s: Option<String>) -> Response<String> {
        or_no_content(s)
    }

    #[post("coded")]
    #[name_binding(Coded)]
    fn coded(&self, body: String) -> String {
        format!("got {body}")
    }

    #[get("coded")]
    #[name_binding(Coded)]
    fn coded_optional(&self, #[query_param] s: Option<String>) -> Response<String> {
        or_no_content(s)
    }

    #[post("all")]
    #[name_binding(Coded, Wrapped)]
    fn all(&self, body: String) -> String {
        body
    }

    #[post("table")]
    #[name_binding(Coded)]
    #[produces("text/csv")]
    fn table(&self, table: Table) -> Table {
        table
    }
}
