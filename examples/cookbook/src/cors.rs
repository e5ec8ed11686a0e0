//! CORS for an API that needs a role, with tower-http's `CorsLayer`.
//!
//! A browser sends its preflight without credentials. The layer is outside the application, so it
//! answers the preflight before any role is checked. It also adds its headers to a 401 or a 403,
//! which lets the page read the error.
//!
//! ```sh
//! ADMIN_TOKEN=sesame cargo run -p example-cookbook cors
//! curl -i localhost:3000/api/motto -X OPTIONS -H 'Origin: https://app.example' \
//!     -H 'Access-Control-Request-Method: PUT' -H 'Access-Control-Request-Headers: authorization'
//! curl -i localhost:3000/api/motto -X PUT -H 'Origin: https://app.example' \
//!     -H 'Authorization: Bearer sesame' -H 'Content-Type: text/plain' -d 'festina lente'
//! ```
//!
//! The layer takes every OPTIONS request for a preflight, so jaxrs's own answer to OPTIONS is never
//! sent. CORS only instructs browsers: the role is what protects the route.

use std::sync::Mutex;
use std::time::Duration;

use axum::Router;
use jaxrs::http::HeaderValue;
use jaxrs::http::header::{AUTHORIZATION, CONTENT_TYPE, WWW_AUTHENTICATE};
use jaxrs::prelude::*;
use subtle::ConstantTimeEq;
use tokio::net::TcpListener;
use tower_http::cors::CorsLayer;

#[jaxrs::path("/motto")]
struct Motto {
    text: Mutex<String>,
}

#[resource]
impl Motto {
    #[get]
    fn show(&self) -> String {
        self.text.lock().unwrap().clone()
    }

    #[put]
    #[roles_allowed("admin")]
    fn replace(&self, text: String) {
        *self.text.lock().unwrap() = text;
    }
}

#[provider]
struct AdminToken {
    token: String,
}

impl Authenticator for AdminToken {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let is_right = |sent: &str| sent.as_bytes().ct_eq(self.token.as_bytes()).into();
        let is_admin = request.bearer_token().is_some_and(is_right);
        Ok(is_admin.then(|| Principal::new("admin").with_role("admin")))
    }
}

fn app(token: String) -> Result<Router, jaxrs::BuildError> {
    let cors = CorsLayer::new()
        .allow_origin([HeaderValue::from_static("https://app.example")])
        .allow_methods([Method::GET, Method::PUT])
        .allow_headers([AUTHORIZATION, CONTENT_TYPE])
        // Scripts see only a few basic response headers unless you list the others.
        .expose_headers([WWW_AUTHENTICATE])
        .max_age(Duration::from_secs(3600));
    let api = Application::builder()
        .resource::<Motto>()
        .provider_instance(AdminToken { token });
    Ok(Router::new().mount("/api", api.build()?).layer(cors))
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let token = std::env::var("ADMIN_TOKEN").map_err(|_| "set ADMIN_TOKEN")?;
    Ok(jaxrs::serve(listener, app(token)?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, Target};

    use super::*;

    const ALLOW_ORIGIN: &str = "access-control-allow-origin";

    fn motto_from(origin: &str) -> jaxrs::Result<Target> {
        let client = Client::builder().service(app("sesame".into())?).build()?;
        Ok(client.target("/api/motto").header("origin", origin))
    }

    fn preflight(target: Target) -> Target {
        target
            .header("access-control-request-method", "PUT")
            .header("access-control-request-headers", "authorization")
    }

    #[tokio::test]
    async fn a_preflight_needs_no_role() -> jaxrs::Result<()> {
        let response = preflight(motto_from("https://app.example")?)
            .options()
            .await?;
        assert_eq!(response.status(), 200);
        let headers = response.headers();
        assert_eq!(headers[ALLOW_ORIGIN], "https://app.example");
        assert_eq!(headers["access-control-allow-methods"], "GET,PUT");
        assert_eq!(
            headers["access-control-allow-headers"],
            "authorization,content-type"
        );
        Ok(())
    }

    #[tokio::test]
    async fn the_request_itself_needs_the_role() -> jaxrs::Result<()> {
        let motto = motto_from("https://app.example")?;
        for caller in [motto.clone(), motto.clone().bearer_auth("guess")] {
            let refused = caller.put("no").await?;
            assert_eq!(refused.status(), 401);
            assert_eq!(refused.headers()[ALLOW_ORIGIN], "https://app.example");
        }

        let accepted = motto.clone().bearer_auth("sesame").put("yes").await?;
        assert_eq!(accepted.status(), 204);
        assert_eq!(accepted.headers()[ALLOW_ORIGIN], "https://app.example");
        assert_eq!(motto.get().await?.read::<String>().await?, "yes");
        Ok(())
    }

    #[tokio::test]
    async fn another_origin_is_not_allowed() -> jaxrs::Result<()> {
        let motto = motto_from("https://other.example")?;
        for response in [motto.get().await?, preflight(motto).options().await?] {
            assert!(!response.headers().contains_key(ALLOW_ORIGIN));
            assert!(response.headers()["vary"].to_str()?.contains("origin"));
        }
        Ok(())
    }
}
