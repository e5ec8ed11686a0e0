//! Two versions of an API over one store. Version 2 splits a user's name in two, and uses standard
//! problem bodies. Version 1 keeps its old bodies, errors included, and says that it is deprecated.
//!
//! Each version has its own resource and its own types, so a change to the store cannot change a
//! response unnoticed. The name binding `V1` applies providers to the old version alone.
//!
//! ```sh
//! cargo run -p example-cookbook versions
//! curl -i localhost:3000/v1/users/0 localhost:3000/v1/users/9
//! curl -i localhost:3000/v2/users/0 localhost:3000/v2/users/9
//! ```
//!
//! To choose the version by media type instead, see "Versions in a parameter" in the manual's page
//! on entities.

use std::sync::Arc;

use jaxrs::prelude::*;
use tokio::net::TcpListener;

struct User {
    given_name: &'static str,
    family_name: &'static str,
}

/// Stands in for the database.
#[derive(Clone)]
struct Store(Arc<[User]>);

impl Store {
    fn find(&self, id: usize) -> Result<&User, HttpError> {
        self.0
            .get(id)
            .ok_or_else(|| HttpError::not_found(format!("there is no user {id}")))
    }
}

mod v1 {
    use jaxrs::http::HeaderValue;
    use jaxrs::prelude::*;
    use jaxrs::provider::ErrorFormat;
    use jaxrs::uri::Link;
    use serde::Serialize;

    use super::{Store, v2};

    struct V1;

    #[derive(Serialize)]
    struct User {
        name: String,
    }

    #[jaxrs::path("/v1/users")]
    pub(super) struct Users {
        #[inject]
        store: Store,
    }

    #[resource]
    #[name_binding(V1)]
    impl Users {
        #[get("{id}")]
        fn find(&self, #[path_param] id: usize) -> Result<Response<User>, HttpError> {
            let user = self.store.find(id)?;
            let name = format!("{} {}", user.given_name, user.family_name);
            let successor = Link::new(v2::Users::uri().find(id), "successor-version");
            Ok(Response::ok(User { name }).link(successor))
        }
    }

    #[derive(Serialize)]
    pub(super) struct ErrorBody {
        error: String,
    }

    #[provider]
    #[name_binding(V1)]
    pub(super) struct OldErrors;

    impl ErrorFormat for OldErrors {
        type Body = ErrorBody;

        fn body(&self, problem: &Problem, _: &RequestContext) -> ErrorBody {
            let detail = problem.detail().or(problem.status().canonical_reason());
            ErrorBody {
                error: detail.unwrap_or_default().to_owned(),
            }
        }
    }

    /// Says since when the version is deprecated (RFC 9745), and when it will end (RFC 8594).
    #[provider]
    #[name_binding(V1)]
    pub(super) struct Deprecation;

    impl ResponseFilter for Deprecation {
        async fn filter(
            &self,
            _: &mut RequestContext,
            response: &mut Response,
        ) -> jaxrs::Result<()> {
            let headers = response.headers_mut();
            headers.insert("deprecation", HeaderValue::from_static("@1767225600"));
            headers.insert(
                "sunset",
                HeaderValue::from_static("Tue, 01 Jan 2030 00:00:00 GMT"),
            );
            Ok(())
        }
    }
}

mod v2 {
    use jaxrs::prelude::*;
    use serde::Serialize;

    use super::Store;

    #[derive(Serialize)]
    struct User {
        given_name: &'static str,
        family_name: &'static str,
    }

    #[jaxrs::path("/v2/users")]
    pub(super) struct Users {
        #[inject]
        store: Store,
    }

    #[resource]
    impl Users {
        #[get("{id}")]
        fn find(&self, #[path_param] id: usize) -> Result<User, HttpError> {
            let user = self.store.find(id)?;
            Ok(User {
                given_name: user.given_name,
                family_name: user.family_name,
            })
        }
    }
}

fn app() -> Result<Application, jaxrs::BuildError> {
    let ada = User {
        given_name: "Ada",
        family_name: "Lovelace",
    };
    Application::builder()
        .bind(Store(Arc::new([ada])))
        .resource::<v1::Users>()
        .provider::<v1::OldErrors>()
        .provider::<v1::Deprecation>()
        .resource::<v2::Users>()
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;
    use serde_json::{Value, json};

    use super::*;

    #[tokio::test]
    async fn the_old_version_points_to_the_new() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        let old = client.target("/v1/users/0").get().await?;
        let new = client
            .target(old.link("successor-version").unwrap())
            .get()
            .await?;

        assert_eq!(old.headers()["deprecation"], "@1767225600");
        assert_eq!(old.read::<Value>().await?, json!({"name": "Ada Lovelace"}));
        assert!(!new.headers().contains_key("deprecation"));
        let names = json!({"given_name": "Ada", "family_name": "Lovelace"});
        assert_eq!(new.read::<Value>().await?, names);
        Ok(())
    }

    #[tokio::test]
    async fn each_version_has_its_own_errors() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        let old = client.target("/v1/users/9").get().await?.any_status();
        assert_eq!(old.status(), 404);
        assert!(old.headers().contains_key("sunset"));
        assert_eq!(
            old.read::<Value>().await?,
            json!({"error": "there is no user 9"})
        );

        let new = client.target("/v2/users/9").get().await?.any_status();
        assert_eq!(new.status(), 404);
        assert_eq!(
            new.read::<Problem>().await?.detail(),
            Some("there is no user 9")
        );

        // jaxrs's own errors take the version's format too.
        let old = client.target("/v1/users/0").delete().await?.any_status();
        assert_eq!(old.status(), 405);
        assert!(old.read::<Value>().await?["error"].is_string());

        assert_eq!(client.target("/v3/users/0").get().await?.status(), 404);
        Ok(())
    }
}
