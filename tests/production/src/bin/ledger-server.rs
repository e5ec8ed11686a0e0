//! A server with a real transaction for each request, for the tests of what is committed. It takes
//! the URL of an SQLite database, and prints its address.
//!
//! A request that is told to wait prints `waiting`, and goes on when a line comes on standard input.

use std::sync::Arc;
use std::time::Duration;

use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use serde::{Serialize, Serializer};
use sqlx::any::AnyPoolOptions;
use sqlx::{Any, AnyPool, Transaction};
use tokio::sync::Semaphore;

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS accounts (id INTEGER PRIMARY KEY);
    INSERT OR IGNORE INTO accounts VALUES (1);
    CREATE TABLE IF NOT EXISTS entries (
        name TEXT NOT NULL,
        account INTEGER NOT NULL REFERENCES accounts DEFERRABLE INITIALLY DEFERRED
    );";

#[derive(Debug, thiserror::Error, ErrorResponse)]
enum DbError {
    #[error("the commit was refused")]
    #[status(409)]
    Commit(#[source] sqlx::Error),
    #[error(transparent)]
    Other(#[from] sqlx::Error),
}

struct Tx(Transaction<'static, Any>);

#[jaxrs::request_scoped]
impl Tx {
    async fn create(#[inject] pool: &AnyPool) -> Result<Self, DbError> {
        Ok(Self(pool.begin().await?))
    }

    async fn finish(self, outcome: Outcome) -> Result<(), DbError> {
        if outcome.is_success() {
            self.0.commit().await.map_err(DbError::Commit)?;
        }
        Ok(())
    }
}

#[jaxrs::path("/entries")]
struct Entries;

#[resource]
impl Entries {
    #[get]
    async fn list(&self, #[context] tx: &mut Tx) -> Result<Vec<String>, DbError> {
        let names = sqlx::query_scalar("SELECT name FROM entries ORDER BY rowid");
        Ok(names.fetch_all(&mut *tx.0).await?)
    }

    /// Writes first, so that any later failure has something to roll back.
    #[path("{name}")]
    async fn entry(
        &self,
        #[path_param] name: &str,
        #[query_param(default = 1)] account: i64,
        #[context] tx: &mut Tx,
    ) -> Result<Entry, DbError> {
        let insert = sqlx::query("INSERT INTO entries VALUES ($1, $2)");
        insert.bind(name).bind(account).execute(&mut *tx.0).await?;
        Ok(Entry)
    }
}

struct Unwritable;

impl Serialize for Unwritable {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom("it cannot be written"))
    }
}

#[derive(Clone)]
struct Turns(Arc<Semaphore>);

impl Turns {
    async fn wait(&self) -> jaxrs::Result<()> {
        println!("waiting");
        self.0.acquire().await?.forget();
        Ok(())
    }
}

struct Entry;

#[resource]
impl Entry {
    #[post]
    fn keep(&self) -> &'static str {
        "kept"
    }

    #[post("streamed")]
    fn streamed(&self) -> jaxrs::body::StreamingOutput {
        jaxrs::body::StreamingOutput::from_reader(&[b'.'; 100_000][..])
    }

    #[post("error")]
    fn error(&self) -> Result<(), HttpError> {
        Err(HttpError::bad_request("no"))
    }

    #[post("refusal")]
    #[deny_all]
    fn refusal(&self) {}

    #[post("writer")]
    fn writer(&self) -> Unwritable {
        Unwritable
    }

    #[post("panic")]
    fn panic(&self) {
        panic!("as asked")
    }

    #[post("timeout")]
    #[timeout(Duration::from_millis(1))]
    async fn timeout(&self, #[context] _tx: &mut Tx) {
        std::future::pending().await
    }

    #[post("wait")]
    async fn wait(&self, #[context] _tx: &mut Tx, #[inject] turns: &Turns) -> jaxrs::Result<()> {
        turns.wait().await
    }

    #[post("complete")]
    #[run_to_completion]
    async fn complete(
        &self,
        #[context] _tx: &mut Tx,
        #[inject] turns: &Turns,
    ) -> jaxrs::Result<()> {
        turns.wait().await
    }
}

#[provider]
struct FailOnRequest;

impl ResponseFilter for FailOnRequest {
    async fn filter(&self, request: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        match request.headers_mut().remove("x-fail") {
            Some(_) => Err("the filter failed".into()),
            None => Ok(()),
        }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> jaxrs::Result<()> {
    sqlx::any::install_default_drivers();
    let url = std::env::args().nth(1).ok_or("give the database's URL")?;
    // With a single connection, a transaction that is never released blocks the next request.
    let pool = AnyPoolOptions::new()
        .max_connections(1)
        .connect(&url)
        .await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    let turns = Turns(Arc::new(Semaphore::new(0)));
    let given = Arc::clone(&turns.0);
    std::thread::spawn(move || std::io::stdin().lines().for_each(|_| given.add_permits(1)));

    let builder = Application::builder().bind(pool).bind(turns);
    let app = builder
        .resource::<Entries>()
        .provider::<FailOnRequest>()
        .build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app)
        .shutdown_timeout(Duration::ZERO)
        .await?)
}
