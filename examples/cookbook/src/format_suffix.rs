//! Lets a suffix choose the format, as in /sales.csv, for links and spreadsheets that cannot set an
//! Accept header.
//!
//! A `PreMatchingFilter` runs before a method is chosen. This one takes the suffix off the path and
//! sets Accept, so the resources need not know about suffixes.
//!
//! ```sh
//! cargo run -p example-cookbook format_suffix
//! curl 'localhost:3000/sales.csv?since=2024'
//! curl localhost:3000/sales.json
//! curl localhost:3000/sales -H 'Accept: text/csv'
//! ```
//!
//! The filter sees every path, so a path parameter that ends in `.csv` loses its suffix too. The
//! CSV here holds only numbers; for text, use the csv crate, which quotes it.

use jaxrs::http::HeaderValue;
use jaxrs::http::header::ACCEPT;
use jaxrs::prelude::*;
use serde::Serialize;
use tokio::net::TcpListener;

const SUFFIXES: [(&str, &str); 2] = [(".csv", "text/csv"), (".json", "application/json")];

#[provider]
struct FormatSuffix;

impl PreMatchingFilter for FormatSuffix {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        // The URI is still encoded, so an escaped `/` or `?` keeps its meaning.
        let uri = request.uri_info().request_uri();
        let query_start = uri.as_str().find('?').unwrap_or(uri.as_str().len());
        let (path, query) = uri.as_str().split_at(query_start);
        for (suffix, media_type) in SUFFIXES {
            if let Some(path) = path.strip_suffix(suffix) {
                request.set_request_uri(&format!("{path}{query}"))?;
                request
                    .headers_mut()
                    .insert(ACCEPT, HeaderValue::from_static(media_type));
            }
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct Total {
    year: u16,
    units: u32,
}

fn totals(since: u16) -> impl Iterator<Item = Total> {
    let all = [(2023, 120), (2024, 180)].map(|(year, units)| Total { year, units });
    all.into_iter().filter(move |total| total.year >= since)
}

#[jaxrs::path("/sales")]
struct Sales;

#[resource]
impl Sales {
    #[get]
    #[produces("application/json")]
    fn json(&self, #[query_param(default)] since: u16) -> Vec<Total> {
        totals(since).collect()
    }

    /// The lower `qs` makes JSON the default.
    #[get]
    #[produces("text/csv;qs=0.5")]
    fn csv(&self, #[query_param(default)] since: u16) -> String {
        let rows = totals(since).map(|total| format!("{},{}\r\n", total.year, total.units));
        format!("year,units\r\n{}", rows.collect::<String>())
    }
}

fn app() -> Result<Application, jaxrs::BuildError> {
    Application::builder()
        .provider::<FormatSuffix>()
        .resource::<Sales>()
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;

    use super::*;

    const CSV: &str = "year,units\r\n2024,180\r\n";
    const JSON: &str = r#"[{"year":2024,"units":180}]"#;

    #[tokio::test]
    async fn the_suffix_outranks_accept_and_the_query_is_kept() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        for (uri, accept, expected) in [
            ("/sales.csv?since=2024", "application/json", CSV),
            ("/sales.json?since=2024", "text/csv", JSON),
            ("/sales?since=2024", "text/csv", CSV),
            ("/sales?since=2024&note=.csv", "*/*", JSON),
        ] {
            let response = client.target(uri).accept(accept).get().await?;
            assert_eq!(response.read::<String>().await?, expected, "{uri}");
        }
        Ok(())
    }

    #[tokio::test]
    async fn an_unknown_suffix_or_path_is_a_404() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        for uri in [
            "/sales.xml",
            "/sales.csv.json",
            "/costs.csv",
            "/.csv",
            "/sales%3F.csv",
        ] {
            assert_eq!(client.target(uri).get().await?.status(), 404, "{uri}");
        }
        Ok(())
    }
}
