//! Partial updates with JSON merge patch (RFC 7396). A member that is absent leaves its field
//! alone, null clears the field, and an object is merged in the same way. With If-Match, a client
//! makes sure that nobody has changed the profile since it was read.
//!
//! ```sh
//! cargo run -p example-cookbook merge_patch
//! curl -i localhost:3000/profile
//! curl -i localhost:3000/profile -X PATCH -H 'Content-Type: application/merge-patch+json' \
//!     -H 'If-Match: "0"' -d '{"nickname": null, "address": {"city": "London"}}'
//! ```
//!
//! The profile is kept in memory. With a database, check the version in the statement that writes:
//! `UPDATE .. WHERE version = $version`.

use std::sync::Mutex;

use garde::Validate;
use jaxrs::Patch;
use jaxrs::headers::EntityTag;
use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;

#[derive(Clone, Serialize)]
struct Profile {
    #[serde(skip)]
    version: u64,
    name: String,
    nickname: Option<String>,
    address: Option<Address>,
}

#[derive(Clone, Default, Serialize)]
struct Address {
    city: Option<String>,
    country: Option<String>,
}

// Without `deny_unknown_fields`, a misspelt member would succeed and change nothing.
#[derive(Default, Deserialize, Validate)]
#[serde(default, deny_unknown_fields)]
struct ProfilePatch {
    #[garde(required, length(chars, min = 1, max = 80))]
    name: Patch<String>,
    #[garde(length(chars, min = 1, max = 20))]
    nickname: Patch<String>,
    #[garde(dive)]
    address: Patch<AddressPatch>,
}

#[derive(Default, Deserialize, Validate)]
#[serde(default, deny_unknown_fields)]
struct AddressPatch {
    #[garde(length(chars, min = 1, max = 80))]
    city: Patch<String>,
    #[garde(length(chars, equal = 2))]
    country: Patch<String>,
}

impl Profile {
    fn apply(&mut self, patch: ProfilePatch) {
        if let Patch::Value(name) = patch.name {
            self.name = name;
        }
        patch.nickname.apply_to(&mut self.nickname);
        match patch.address {
            Patch::Absent => {}
            Patch::Null => self.address = None,
            Patch::Value(patch) => {
                let address = self.address.get_or_insert_default();
                patch.city.apply_to(&mut address.city);
                patch.country.apply_to(&mut address.country);
            }
        }
        self.version += 1;
    }

    fn etag(&self) -> EntityTag {
        EntityTag::strong(self.version.to_string())
    }
}

#[jaxrs::path("/profile")]
struct ProfileResource {
    profile: Mutex<Profile>,
}

#[resource]
impl ProfileResource {
    #[get]
    fn show(&self) -> Response<Profile> {
        let profile = self.profile.lock().unwrap();
        Response::ok(profile.clone())
            .etag(profile.etag())
            .conditional()
    }

    #[patch]
    #[consumes("application/merge-patch+json")]
    fn change(
        &self,
        #[context] request: &RequestContext,
        #[valid] patch: ProfilePatch,
    ) -> Result<Response<Profile>, HttpError> {
        // One lock covers the check and the write, so no other change can come between them.
        let mut profile = self.profile.lock().unwrap();
        request.evaluate_preconditions(profile.etag())?;
        profile.apply(patch);
        Ok(Response::ok(profile.clone()).etag(profile.etag()))
    }
}

fn app() -> Result<Application, jaxrs::BuildError> {
    let profile = Mutex::new(Profile {
        version: 0,
        name: "Ada Lovelace".into(),
        nickname: Some("Ada".into()),
        address: Some(Address {
            city: None,
            country: Some("GB".into()),
        }),
    });
    Application::builder()
        .resource_instance(ProfileResource { profile })
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, Target};
    use serde_json::{Value, json};

    use super::*;

    fn profile() -> jaxrs::Result<Target> {
        let profile = Client::in_memory(app()?).target("/profile");
        Ok(profile.content_type("application/merge-patch+json"))
    }

    #[tokio::test]
    async fn absent_keeps_null_clears_and_an_object_merges() -> jaxrs::Result<()> {
        let profile = profile()?;
        let patch = r#"{"nickname": null, "address": {"city": "London"}}"#;
        let changed: Value = profile.patch(patch).await?.read().await?;
        let address = json!({"city": "London", "country": "GB"});
        assert_eq!(
            changed,
            json!({"name": "Ada Lovelace", "nickname": null, "address": address})
        );

        let patch = r#"{"name": "Ada King", "address": null}"#;
        let changed: Value = profile.patch(patch).await?.read().await?;
        assert_eq!(
            changed,
            json!({"name": "Ada King", "nickname": null, "address": null})
        );
        Ok(())
    }

    #[tokio::test]
    async fn a_bad_patch_names_the_member_and_changes_nothing() -> jaxrs::Result<()> {
        let profile = profile()?;
        let before: Value = profile.get().await?.read().await?;
        for (patch, member) in [
            (r#"{"nickname": "A", "name": null}"#, "name"),
            (r#"{"nickname": ""}"#, "nickname"),
            (r#"{"address": {"country": "England"}}"#, "address.country"),
            (r#"{"nick": "A"}"#, "`nick`"),
        ] {
            let refused = profile.patch(patch).await?;
            assert_eq!(refused.status(), 400, "{patch}");
            let problem: String = refused.any_status().read().await?;
            assert!(problem.contains(member), "{problem}");
        }
        let plain_json = profile.clone().content_type("application/json");
        assert_eq!(plain_json.patch("{}").await?.status(), 415);
        assert_eq!(profile.get().await?.read::<Value>().await?, before);
        Ok(())
    }

    #[tokio::test]
    async fn a_stale_tag_is_refused() -> jaxrs::Result<()> {
        let profile = profile()?;
        let tag = profile.get().await?.headers()["etag"].clone();
        let guarded = profile.clone().header("if-match", tag);
        assert_eq!(guarded.patch(r#"{"name": "First"}"#).await?.status(), 200);
        assert_eq!(guarded.patch(r#"{"name": "Second"}"#).await?.status(), 412);
        assert_eq!(profile.get().await?.read::<Value>().await?["name"], "First");
        Ok(())
    }
}
