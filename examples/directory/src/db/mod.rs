//! Storage in SQLite. Nothing here is specific to jaxrs.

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

/// The LIMIT and OFFSET of a query for one page.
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

    /// Runs a statement with RETURNING to its end. `fetch_one` would stop at the first row, and so
    /// would miss an error from the commit that follows.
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
        // Keep exactly one connection. An in-memory database vanishes when its last connection
        // closes, and two connections would lock each other out.
        return pool
            .max_connections(1)
            .idle_timeout(None)
            .max_lifetime(None)
            // If a request were dropped during this test, the pool would close the connection.
            .test_before_acquire(false);
    }
    pool
}

/// Connects, and retries while the file is busy. SQLite ignores the busy timeout when it switches a
/// new file to WAL.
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

/// Whether the database was only busy, so that a retry may succeed.
pub(crate) fn is_busy(error: &sqlx::Error) -> bool {
    const SQLITE_BUSY: u32 = 5;
    let code = error
        .as_database_error()
        .and_then(|error| error.code()?.parse::<u32>().ok());
    // An extended result code has the primary one in its low byte.
    matches!(error, sqlx::Error::PoolTimedOut)
        || code.is_some_and(|code| code & 0xFF == SQLITE_BUSY)
}
