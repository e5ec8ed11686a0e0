//! Writes users as CSV.

use jaxrs::body::StreamingOutput;
use jaxrs::prelude::*;

use crate::db::{Db, User};

const HEADER: &str = "id,name\r\n";

/// Lets any method that returns users answer `Accept: text/csv`.
#[provider]
#[produces("text/csv")]
pub(crate) struct UsersCsv;

impl MessageBodyWriter for UsersCsv {
    type Entity = Vec<User>;

    async fn write_to(&self, users: Vec<User>, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        cx.output().send(HEADER).await?;
        Ok(cx.output().send(records(&users)?).await?)
    }
}

/// Streams every user, one batch at a time. Memory use stays constant, and a slow client does not
/// hold a database connection.
pub(crate) fn export(db: Db) -> StreamingOutput {
    StreamingOutput::new(|mut output| async move {
        output.send(HEADER).await?;
        let mut users = db.users_after(0).await?;
        while let Some(last) = users.last() {
            output.send(records(&users)?).await?;
            users = db.users_after(last.id).await?;
        }
        Ok(())
    })
}

fn records(users: &[User]) -> jaxrs::Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    for user in users {
        csv.serialize((user.id, as_text(&user.name)))?;
    }
    Ok(csv.into_inner()?)
}

/// Stops a spreadsheet from running a cell such as `=1+1` as a formula. Quotes do not prevent that,
/// but a leading apostrophe does.
fn as_text(cell: &str) -> String {
    let is_formula = cell
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}
