//! Users as others see them, and following.

use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use crate::auth::UserId;
use crate::db::{Tx, sql};
use crate::error::{Error, Result};

/// A query that gives the columns of a `Profile` too, for the user `u` as the caller `$1` sees it.
macro_rules! select_with_profile {
    ($($rest:expr),*) => {
        concat!(
            "SELECT u.username, u.bio, u.image, (SELECT count(*) FROM follows
                WHERE follower_id = $1 AND followed_id = u.id) AS following ",
            $($rest),*
        )
    };
}
pub(crate) use select_with_profile;

#[derive(JsonSchema, Serialize, sqlx::FromRow)]
pub(crate) struct Profile {
    username: String,
    bio: Option<String>,
    image: Option<String>,
    #[sqlx(try_from = "i64")]
    following: Flag,
}

// SQLite has no booleans, so queries give a count.
#[derive(JsonSchema, Serialize)]
#[serde(transparent)]
pub(crate) struct Flag(bool);

impl From<i64> for Flag {
    fn from(count: i64) -> Self {
        Self(count > 0)
    }
}

#[derive(JsonSchema, Serialize)]
struct ProfileResponse {
    profile: Profile,
}

#[jaxrs::path("/profiles/{username}")]
struct Profiles {
    #[path_param]
    username: String,
}

#[resource]
impl Profiles {
    /// A user's profile.
    #[get]
    async fn show(
        &self,
        #[principal] me: Option<&UserId>,
        #[context] tx: &mut Tx,
    ) -> Result<ProfileResponse> {
        let select = select_with_profile!("FROM users u WHERE username = $2");
        let profile = tx
            .find(sql!(select, me, &self.username), Error::NoProfile)
            .await?;
        Ok(ProfileResponse { profile })
    }

    /// Follows a user.
    #[post("follow")]
    async fn follow(
        &self,
        #[principal] me: &UserId,
        #[context] tx: &mut Tx,
    ) -> Result<ProfileResponse> {
        let insert = "INSERT INTO follows SELECT $1, id FROM users WHERE username = $2 ON CONFLICT DO NOTHING";
        tx.run(sql!(insert, me, &self.username)).await?;
        self.show(Some(me), tx).await
    }

    /// Stops following a user.
    #[delete("follow")]
    async fn unfollow(
        &self,
        #[principal] me: &UserId,
        #[context] tx: &mut Tx,
    ) -> Result<ProfileResponse> {
        let delete = "DELETE FROM follows
            WHERE follower_id = $1 AND followed_id IN (SELECT id FROM users WHERE username = $2)";
        tx.run(sql!(delete, me, &self.username)).await?;
        self.show(Some(me), tx).await
    }
}
