//! Registering, logging in, and the caller's own account.

use garde::Validate;
use jaxrs::Patch;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::auth::{self, Token, Tokens, UserId};
use crate::db::{Db, Tx, sql};
use crate::error::{Error, Result};
use crate::fields::{Email, Line, Password, Text};

#[derive(Deserialize, JsonSchema, Validate)]
struct UserRequest<T: Validate<Context = ()>> {
    #[garde(dive)]
    user: T,
}

#[derive(JsonSchema, Serialize)]
struct UserResponse {
    user: User,
}

#[derive(JsonSchema, Serialize, sqlx::FromRow)]
struct User {
    #[serde(skip)]
    id: UserId,
    #[serde(skip)]
    password_hash: String,
    #[sqlx(skip)]
    token: String,
    email: String,
    username: String,
    bio: Option<String>,
    image: Option<String>,
}

impl User {
    fn with_token(self, token: String) -> UserResponse {
        let user = Self { token, ..self };
        UserResponse { user }
    }
}

#[derive(Deserialize, JsonSchema, Validate)]
struct NewUser {
    #[garde(dive)]
    username: Line,
    #[garde(dive)]
    email: Email,
    #[garde(dive)]
    password: Password,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct Credentials {
    #[garde(dive)]
    email: Email,
    #[garde(dive)]
    password: Text,
}

#[jaxrs::path("/users")]
struct Users {
    #[inject]
    tokens: Tokens,
}

#[resource]
impl Users {
    /// Registers a user.
    #[post]
    #[status(201)]
    async fn register(
        &self,
        #[context] tx: &mut Tx,
        #[valid] body: UserRequest<NewUser>,
    ) -> Result<UserResponse> {
        let NewUser {
            username,
            email,
            password,
        } = body.user;
        let hash = auth::hash(&password.0).await?;
        let insert =
            "INSERT INTO users (username, email, password_hash) VALUES ($1, $2, $3) RETURNING *";
        let user: User = tx.one(sql!(insert, username.0, email.0, hash)).await?;
        let token = self.tokens.issue(user.id)?;
        Ok(user.with_token(token))
    }

    /// Exchanges an email address and a password for a token.
    #[post("login")]
    async fn login(
        &self,
        #[inject] db: &Db,
        #[valid] body: UserRequest<Credentials>,
    ) -> Result<UserResponse> {
        let Credentials { email, password } = body.user;
        // This reads outside `Tx`, which would hold SQLite's write lock while argon2 runs.
        let select = sql!(
            "SELECT * FROM users WHERE lower(email) = lower($1)",
            email.0
        );
        let user: Option<User> = select.fetch_optional(&db.0).await?;
        let user = user.ok_or(Error::WrongCredentials)?;
        if !auth::is_password(password.0, &user.password_hash).await? {
            return Err(Error::WrongCredentials);
        }
        let token = self.tokens.issue(user.id)?;
        Ok(user.with_token(token))
    }
}

#[derive(Default, Deserialize, JsonSchema, Validate)]
#[serde(default)]
struct UserChanges {
    #[garde(dive, required)]
    username: Patch<Line>,
    #[garde(dive, required)]
    email: Patch<Email>,
    #[garde(dive, required)]
    password: Patch<Password>,
    #[garde(length(chars, max = 2000))]
    bio: Patch<String>,
    #[garde(length(chars, max = 2000))]
    image: Patch<String>,
}

#[jaxrs::path("/user")]
struct Account {
    #[principal]
    id: UserId,
    #[principal]
    token: Token,
}

#[resource]
impl Account {
    /// The caller's account.
    #[get]
    async fn show(&self, #[context] tx: &mut Tx) -> Result<UserResponse> {
        let select = sql!("SELECT * FROM users WHERE id = $1", self.id);
        let user: User = tx.one(select).await?;
        Ok(user.with_token(self.token.0.clone()))
    }

    /// Changes the fields that are sent. Null or an empty string clears `bio` or `image`.
    #[put]
    async fn update(
        &self,
        #[context] tx: &mut Tx,
        #[valid] body: UserRequest<UserChanges>,
    ) -> Result<UserResponse> {
        let new = body.user;
        let hash = match new.password.value() {
            Some(password) => Some(auth::hash(&password.0).await?),
            None => None,
        };
        let clearable = |patch: Patch<String>| match patch {
            Patch::Null => Some(String::new()),
            other => other.value().cloned(),
        };
        let update = sql!(
            "UPDATE users SET username = coalesce($2, username), email = coalesce($3, email),
                password_hash = coalesce($4, password_hash),
                bio = nullif(coalesce($5, bio), ''), image = nullif(coalesce($6, image), '')
            WHERE id = $1 RETURNING *",
            self.id,
            new.username.value().map(|username| &username.0),
            new.email.value().map(|email| &email.0),
            hash,
            clearable(new.bio),
            clearable(new.image)
        );
        let user: User = tx.one(update).await?;
        Ok(user.with_token(self.token.0.clone()))
    }
}
