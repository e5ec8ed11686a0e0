//! Authentication by API key. An `Authenticator` looks the key up, and gives the caller a role and
//! an `Account` that methods take with `#[principal]`.
//!
//! The server keeps only each key's SHA-256 hash, so a leaked table reveals no key. A fast hash is
//! enough because the keys are random. Passwords need a slow one, such as argon2.
//!
//! ```sh
//! ADMIN_KEY=sesame cargo run -p example-cookbook api_keys
//! key=$(curl -s localhost:3000/keys -H 'X-Api-Key: sesame' -d customer=acme)
//! curl localhost:3000/account -H "X-Api-Key: $key"
//! curl -i localhost:3000/account
//! ```
//!
//! The hashes are kept in memory, where a real service has a table. Give it a random admin key, as
//! from `openssl rand -hex 32`, and serve it over HTTPS.

use std::collections::HashMap;
use std::sync::{Arc, RwLock};

use jaxrs::headers::CacheControl;
use jaxrs::http::HeaderValue;
use jaxrs::prelude::*;
use serde::Serialize;
use sha2::{Digest, Sha256};
use tokio::net::TcpListener;
use uuid::Uuid;

#[derive(Clone, Serialize)]
struct Account {
    name: String,
    role: &'static str,
}

#[derive(Clone, Default)]
struct KeyStore(Arc<RwLock<HashMap<[u8; 32], Account>>>);

impl KeyStore {
    fn insert(&self, key: &str, account: Account) {
        self.0.write().unwrap().insert(hash(key), account);
    }

    fn find(&self, key: &str) -> Option<Account> {
        self.0.read().unwrap().get(&hash(key)).cloned()
    }
}

fn hash(key: &str) -> [u8; 32] {
    Sha256::digest(key).into()
}

#[provider]
struct ApiKeys {
    #[inject]
    store: KeyStore,
}

impl Authenticator for ApiKeys {
    /// An unknown key gives `None` and no error, so that the 401 carries the challenge.
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let account = request
            .header("x-api-key")
            .and_then(|key| self.store.find(key));
        Ok(account.map(|account| {
            Principal::new(&account.name)
                .with_role(account.role)
                .with_property(account)
        }))
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static(r#"ApiKey header="X-Api-Key""#)
    }
}

#[jaxrs::path("/")]
struct Accounts {
    #[inject]
    store: KeyStore,
}

#[resource]
impl Accounts {
    #[get("account")]
    #[roles_allowed("customer", "admin")]
    fn own(&self, #[principal] account: &Account) -> Response<Account> {
        // Shared caches treat only the Authorization header as a credential.
        Response::ok(account.clone()).cache_control(CacheControl::new().private())
    }

    /// This response is the only place where the new key appears.
    #[post("keys")]
    #[roles_allowed("admin")]
    fn issue(
        &self,
        #[form_param(min_length = 1, max_length = 80)] customer: String,
    ) -> Response<String> {
        let key = Uuid::new_v4().simple().to_string(); // 122 bits from the system's generator
        self.store.insert(
            &key,
            Account {
                name: customer,
                role: "customer",
            },
        );
        Response::ok(key).cache_control(CacheControl::new().no_store())
    }
}

fn app(admin_key: &str) -> jaxrs::Result<Application> {
    if admin_key.is_empty() {
        return Err("the admin key is empty, so anyone could send it".into());
    }
    let store = KeyStore::default();
    store.insert(
        admin_key,
        Account {
            name: "admin".into(),
            role: "admin",
        },
    );
    let app = Application::builder()
        .bind(store)
        .provider::<ApiKeys>()
        .resource::<Accounts>();
    // A method that someone adds without a rule is closed.
    Ok(app.deny_by_default(true).build()?)
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let admin_key = std::env::var("ADMIN_KEY").map_err(|_| "set ADMIN_KEY")?;
    Ok(jaxrs::serve(listener, app(&admin_key)?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, ClientResponse};
    use serde_json::{Value, json};

    use super::*;

    async fn issue_with(client: &Client, key: &str) -> jaxrs::Result<ClientResponse> {
        let keys = client.target("/keys").header("x-api-key", key);
        let form = keys.content_type("application/x-www-form-urlencoded");
        Ok(form.post("customer=acme").await?)
    }

    #[tokio::test]
    async fn an_issued_key_names_its_customer_and_cannot_issue_keys() -> jaxrs::Result<()> {
        let client = Client::in_memory(app("sesame")?);
        let key: String = issue_with(&client, "sesame").await?.read().await?;

        let account = client.target("/account").header("x-api-key", &key);
        let account: Value = account.get().await?.read().await?;
        assert_eq!(account, json!({"name": "acme", "role": "customer"}));
        assert_eq!(issue_with(&client, &key).await?.status(), 403);
        Ok(())
    }

    #[tokio::test]
    async fn a_missing_or_unknown_key_gets_the_challenge() -> jaxrs::Result<()> {
        let account = Client::in_memory(app("sesame")?).target("/account");
        for caller in [account.clone(), account.header("x-api-key", "guess")] {
            let refused = caller.get().await?;
            assert_eq!(refused.status(), 401);
            assert_eq!(
                refused.headers()["www-authenticate"],
                r#"ApiKey header="X-Api-Key""#
            );
        }
        Ok(())
    }

    #[test]
    fn an_empty_admin_key_is_refused() {
        assert!(app("").is_err());
    }
}
