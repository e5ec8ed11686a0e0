//! The storage. Nothing here is particular to jaxrs.

mod changes;
mod departments;
mod users;

use std::time::Duration;

use sqlx::query::QueryAs;
use sqlx::sqlite::{
    SqliteArguments, SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteRow,
};
use sqlx::{FromRow, Sqlite, SqlitePool};
use tokio::time::{Instant, sleep};

pub(crate) use self::changes::{Change, Subject};
pub(crate) use self::departments::DepartmentRow;
pub(crate) use self::users::User;

/// How long to wait for another writer.
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);

/// A pool of connections to one SQLite file, which other processes may be using too.
#[derive(Clone, Debug)]
pub struct Db(SqlitePool);

/// A stretch of a list.
pub(crate) struct Rows {
    pub(crate) limit: u32,
    pub(crate) offset: u32,
}

impl Db {
    /// Opens the file at `url`, such as `sqlite://directory.db`. It creates the file and brings
    /// its tables up to date as needed.
    pub async fn open(url: &str) -> sqlx::Result<Self> {
        let options = url
            .parse::<SqliteConnectOptions>()?
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .busy_timeout(BUSY_TIMEOUT);
        let pool = connect(pool_options(url), options).await?;
        // The write lock makes processes that start together migrate one after the other.
        let mut transaction = pool.begin_with("BEGIN IMMEDIATE").await?;
        sqlx::migrate!().run(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(Self(pool))
    }

    /// Waits for the connections to close, which folds the write-ahead log into the file.
    pub async fn close(&self) {
        self.0.close().await;
    }

    /// Runs a statement with RETURNING to its end. `fetch_one` stops at the row, and so would
    /// not report a commit that then fails.
    async fn write<T>(
        &self,
        statement: QueryAs<'_, Sqlite, T, SqliteArguments>,
    ) -> sqlx::Result<Option<T>>
    where
        T: for<'r> FromRow<'r, SqliteRow> + Send + Unpin,
    {
        Ok(statement.fetch_all(&self.0).await?.pop())
    }
}

fn pool_options(url: &str) -> SqlitePoolOptions {
    let pool = SqlitePoolOptions::new();
    if url.contains(":memory:") || url.contains("mode=memory") {
        // Such a database vanishes with its last connection, and two lock each other out.
        return pool
            .max_connections(1)
            .idle_timeout(None)
            .max_lifetime(None)
            // The pool closes a connection if the request is dropped during this test.
            .test_before_acquire(false);
    }
    pool
}

/// Switching a new file to WAL ignores the busy timeout, so this does its own waiting.
async fn connect(
    pool: SqlitePoolOptions,
    options: SqliteConnectOptions,
) -> sqlx::Result<SqlitePool> {
    let deadline = Instant::now() + BUSY_TIMEOUT;
    loop {
        match pool.clone().connect_with(options.clone()).await {
            Err(error) if is_busy(&error) && Instant::now() < deadline => {
                sleep(Duration::from_millis(20)).await
            }
            outcome => return outcome,
        }
    }
}

/// Whether trying again later may help.
pub(crate) fn is_busy(error: &sqlx::Error) -> bool {
    const SQLITE_BUSY: u32 = 5;
    let code = error
        .as_database_error()
        .and_then(|error| error.code()?.parse::<u32>().ok());
    // An extended result code has the primary one in its low byte.
    matches!(error, sqlx::Error::PoolTimedOut)
        || code.is_some_and(|code| code & 0xFF == SQLITE_BUSY)
}
