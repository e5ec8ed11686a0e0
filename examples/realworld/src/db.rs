//! The database, which is SQLite or PostgreSQL, and the transaction of a request.

use std::time::{Duration, SystemTime};

use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode};
use sqlx::{Any, AnyPool, ConnectOptions, Connection, FromRow, Transaction};

use crate::error::{Error, Result};

/// A statement, and the values of its `$1`, `$2` and so on.
macro_rules! sql {
    ($statement:expr $(, $value:expr)*) => { sqlx::query_as($statement)$(.bind($value))* };
}
pub(crate) use sql;

type Sql<'a, T> = sqlx::query::QueryAs<'a, Any, T, AnyArguments>;

pub(crate) trait Row: for<'r> FromRow<'r, AnyRow> + Send + Unpin {}
impl<T: for<'r> FromRow<'r, AnyRow> + Send + Unpin> Row for T {}

/// A pool of connections to a database that other processes may be using too.
#[derive(Clone, Debug)]
pub struct Db(pub(crate) AnyPool);

impl Db {
    /// Opens a `sqlite://` or `postgres://` URL, and brings the tables up to date.
    pub async fn open(url: &str) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        let db = Self(AnyPool::connect_lazy(url)?);
        if !db.is_sqlite() {
            let mut connection = db.0.connect_options().connect().await?;
            let migrations = sqlx::migrate!("migrations/postgres");
            migrations.run(&mut connection).await?;
            return Ok(db);
        }
        let is_in_memory = url.contains(":memory:") || url.contains("mode=memory");
        anyhow::ensure!(!is_in_memory, "SQLite needs a file: `sqlite://FILE`");
        let file = url.parse::<SqliteConnectOptions>()?.create_if_missing(true);
        let file = file.journal_mode(SqliteJournalMode::Wal);
        // Switching a new file to WAL fails at once while another process is doing the same.
        if file.connect().await.is_err() {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        let mut connection = file.connect().await?;
        // The write lock makes processes that start together migrate one after the other.
        let mut tx = connection.begin_with("BEGIN IMMEDIATE").await?;
        sqlx::migrate!("migrations/sqlite").run(&mut *tx).await?;
        tx.commit().await?;
        Ok(db)
    }

    fn is_sqlite(&self) -> bool {
        self.0.connect_options().database_url.scheme() == "sqlite"
    }
}

/// The request's transaction. It begins with the first statement, so that hashing a password
/// holds no lock, and commits only if the response is a success.
pub(crate) struct Tx {
    pool: AnyPool,
    begin: &'static str,
    open: Option<Transaction<'static, Any>>,
}

#[jaxrs::request_scoped]
impl Tx {
    fn create(#[inject] db: &Db, #[context] method: Method) -> Self {
        let begin = match (db.is_sqlite(), method.is_safe()) {
            // SQLite refuses to let a transaction that has read wait for the write lock.
            (true, false) => "BEGIN IMMEDIATE",
            // All the queries of a read see one state of the database, as in SQLite.
            (false, true) => "BEGIN ISOLATION LEVEL REPEATABLE READ",
            _ => "BEGIN",
        };
        Self {
            pool: db.0.clone(),
            begin,
            open: None,
        }
    }

    async fn finish(self, outcome: Outcome) -> Result<()> {
        match self.open {
            Some(open) if outcome.is_success() => Ok(open.commit().await?),
            _ => Ok(()), // Dropping a transaction rolls it back.
        }
    }
}

impl Tx {
    pub(crate) async fn all<T: Row>(&mut self, sql: Sql<'_, T>) -> Result<Vec<T>> {
        let open = match &mut self.open {
            Some(open) => open,
            none => none.insert(self.pool.begin_with(self.begin).await?),
        };
        Ok(sql.fetch_all(&mut **open).await?)
    }

    /// The statement's one row, or the error `missing` if it has none.
    pub(crate) async fn find<T: Row>(&mut self, sql: Sql<'_, T>, missing: Error) -> Result<T> {
        self.all(sql).await?.pop().ok_or(missing)
    }

    /// The row of a statement that always has one.
    pub(crate) async fn one<T: Row>(&mut self, sql: Sql<'_, T>) -> Result<T> {
        self.find(sql, sqlx::Error::RowNotFound.into()).await
    }

    pub(crate) async fn run(&mut self, sql: Sql<'_, ()>) -> Result<()> {
        self.all(sql).await.map(drop)
    }
}

/// Times are stored as they are sent, since sqlx's `Any` driver has no type for them.
pub(crate) fn now() -> String {
    humantime::format_rfc3339_millis(SystemTime::now()).to_string()
}
