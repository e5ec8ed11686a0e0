//! A single-page app beside an API. tower-http serves the files, with their media types, ranges
//! and conditional requests, and refuses paths that lead out of the folder.
//!
//! The folder is laid out as Vite builds it: `index.html`, and files under `assets/` whose names
//! change with their content. Every path outside /api and /assets gets `index.html`, so that the
//! app can do its own routing.
//!
//! ```sh
//! export PUBLIC_DIR=$(mktemp -d) && mkdir $PUBLIC_DIR/assets
//! echo '<h1>Shop</h1>' > $PUBLIC_DIR/index.html
//! echo 'h1 { color: teal }' > $PUBLIC_DIR/assets/app-1f3a.css
//! cargo run -p example-cookbook static_files
//! curl -i localhost:3000/orders/7
//! curl -i localhost:3000/assets/app-1f3a.css
//! curl -i localhost:3000/api/greeting
//! ```
//!
//! Everything under `assets/` is public, including dotfiles and the targets of symbolic links.

use std::path::Path;

use axum::Router;
use axum::middleware::map_response;
use axum::response::Response;
use jaxrs::http::header::{CACHE_CONTROL, X_CONTENT_TYPE_OPTIONS};
use jaxrs::http::{HeaderValue, Uri};
use jaxrs::prelude::*;
use tokio::net::TcpListener;
use tower_http::services::{ServeDir, ServeFile};

#[jaxrs::path("/greeting")]
struct Greeting;

#[resource]
impl Greeting {
    #[get]
    fn show(&self) -> &'static str {
        "hello"
    }
}

/// Browsers may keep an asset for a year. They must ask again for the page, and after an error.
async fn add_file_headers(uri: Uri, mut response: Response) -> Response {
    let is_found = response.status().is_success() || response.status() == StatusCode::NOT_MODIFIED;
    let caching = match is_found && uri.path().starts_with("/assets/") {
        true => "public, max-age=31536000, immutable",
        false => "no-cache",
    };
    let headers = response.headers_mut();
    headers.insert(CACHE_CONTROL, HeaderValue::from_static(caching));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

fn app(folder: &Path) -> Result<Router, jaxrs::BuildError> {
    let assets = ServeDir::new(folder.join("assets")).append_index_html_on_directories(false);
    Ok(Router::new()
        .nest_service("/assets", assets)
        .fallback_service(ServeFile::new(folder.join("index.html")))
        // A layer covers only the routes that were added before it.
        .layer(map_response(add_file_headers))
        .mount(
            "/api",
            Application::builder().resource::<Greeting>().build()?,
        ))
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let folder = std::env::var_os("PUBLIC_DIR").ok_or("set PUBLIC_DIR")?;
    Ok(jaxrs::serve(listener, app(folder.as_ref())?).await?)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use jaxrs::client::Client;
    use tempfile::TempDir;

    use super::*;

    fn site() -> jaxrs::Result<(Client, TempDir)> {
        let folder = tempfile::tempdir()?;
        fs::create_dir(folder.path().join("assets"))?;
        fs::write(folder.path().join("index.html"), "<h1>Shop</h1>")?;
        fs::write(folder.path().join("assets/app.css"), "h1 {}")?;
        fs::write(folder.path().join("private.txt"), "private")?;
        Ok((
            Client::builder().service(app(folder.path())?).build()?,
            folder,
        ))
    }

    #[tokio::test]
    async fn an_asset_is_cached() -> jaxrs::Result<()> {
        let (client, _folder) = site()?;
        let asset = client.target("/assets/app.css");
        let response = asset.get().await?;
        assert_eq!(response.headers()["content-type"], "text/css");
        assert!(response.cache_control().unwrap().is_immutable());

        let date = response.headers()["last-modified"].clone();
        assert_eq!(response.read::<String>().await?, "h1 {}");
        assert_eq!(
            asset
                .header("if-modified-since", date)
                .get()
                .await?
                .status(),
            304
        );
        Ok(())
    }

    #[tokio::test]
    async fn other_paths_get_the_page() -> jaxrs::Result<()> {
        let (client, _folder) = site()?;
        for path in ["/", "/orders/7", "/private.txt"] {
            let response = client.target(path).get().await?;
            assert_eq!(response.headers()["cache-control"], "no-cache");
            assert_eq!(response.read::<String>().await?, "<h1>Shop</h1>");
        }
        assert_eq!(client.target("/orders").post("").await?.status(), 405);
        Ok(())
    }

    #[tokio::test]
    async fn a_path_that_names_no_asset_is_an_uncached_404() -> jaxrs::Result<()> {
        let (client, _folder) = site()?;
        for path in ["/assets/gone.css", "/assets/", "/assets/..%2Fprivate.txt"] {
            let response = client.target(path).get().await?;
            assert_eq!(response.status(), 404, "{path}");
            assert_eq!(response.headers()["cache-control"], "no-cache");
        }
        Ok(())
    }

    #[tokio::test]
    async fn the_api_keeps_its_own_404() -> jaxrs::Result<()> {
        let (client, _folder) = site()?;
        let greeting = client.target("/api/greeting").get().await?;
        assert_eq!(greeting.read::<String>().await?, "hello");

        let missing = client.target("/api/nothing").get().await?;
        assert_eq!(missing.status(), 404);
        assert_eq!(
            missing.headers()["content-type"],
            "application/problem+json"
        );
        Ok(())
    }
}
