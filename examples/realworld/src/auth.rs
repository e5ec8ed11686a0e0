//! Passwords, tokens, and the authenticator that reads `Authorization: Token <JWT>`.

use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier};
use jaxrs::http::HeaderValue;
use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use jsonwebtoken::{DecodingKey, EncodingKey, Header, Validation};
use tokio::sync::Semaphore;

use crate::db::{Db, sql};

const TOKEN_SECONDS: u64 = 14 * 24 * 60 * 60;

/// The caller. Methods take it with `#[principal]`.
#[derive(Clone, Copy, PartialEq, sqlx::Type)]
#[sqlx(transparent)]
pub(crate) struct UserId(i64);

/// The token that the caller sent.
#[derive(Clone)]
pub(crate) struct Token(pub(crate) String);

#[derive(serde::Deserialize, serde::Serialize)]
struct Claims {
    sub: String,
    exp: u64,
}

#[derive(Clone)]
pub(crate) struct Tokens(EncodingKey, DecodingKey);

impl Tokens {
    /// The first process to start stores a random key, and every process signs with that.
    pub(crate) async fn load(db: &Db) -> anyhow::Result<Self> {
        let mut random = vec![0; 32];
        getrandom::fill(&mut random)?;
        let upsert = "INSERT INTO secrets VALUES ('jwt', $1)
            ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value";
        let keys: Vec<(Vec<u8>,)> = sql!(upsert, random).fetch_all(&db.0).await?;
        let key = &keys[0].0;
        Ok(Self(
            EncodingKey::from_secret(key)?,
            DecodingKey::from_secret(key)?,
        ))
    }

    pub(crate) fn issue(&self, user: UserId) -> anyhow::Result<String> {
        let exp = jsonwebtoken::get_current_timestamp() + TOKEN_SECONDS;
        let sub = user.0.to_string();
        Ok(jsonwebtoken::encode(
            &Header::default(),
            &Claims { sub, exp },
            &self.0,
        )?)
    }

    fn verify(&self, authorization: &str) -> Option<Principal> {
        let (scheme, token) = authorization.split_once(' ')?;
        let decoded = jsonwebtoken::decode(token, &self.1, &Validation::default());
        let Claims { sub, .. } = decoded.ok()?.claims;
        let caller = Principal::new(&sub).with_property(UserId(sub.parse().ok()?));
        let caller = caller.with_property(Token(token.into()));
        scheme.eq_ignore_ascii_case("Token").then_some(caller)
    }
}

#[provider]
#[annotate(Operation::new().security_scheme("Token", serde_json::json!({
    "type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token <JWT>`",
})))]
struct TokenAuthenticator {
    #[inject]
    tokens: Tokens,
}

impl Authenticator for TokenAuthenticator {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let header = request.header("authorization");
        Ok(header.and_then(|header| self.tokens.verify(header)))
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Token")
    }
}

pub(crate) async fn hash(password: &str) -> anyhow::Result<String> {
    let password = password.as_bytes().to_vec();
    with_argon2(move |argon2| Ok(argon2.hash_password(&password)?.to_string())).await?
}

pub(crate) async fn is_password(password: String, hash: &str) -> anyhow::Result<bool> {
    let hash = PasswordHash::new(hash)?;
    with_argon2(move |argon2| argon2.verify_password(password.as_bytes(), &hash).is_ok()).await
}

/// Each hash takes a thread and 19 MiB, so only a few run at once.
async fn with_argon2<T: Send + 'static>(
    work: impl FnOnce(Argon2<'_>) -> T + Send + 'static,
) -> anyhow::Result<T> {
    static SLOTS: Semaphore = Semaphore::const_new(4);
    let slot = SLOTS.acquire().await?;
    let task = tokio::task::spawn_blocking(move || (work(Argon2::default()), drop(slot)));
    Ok(task.await?.0)
}
