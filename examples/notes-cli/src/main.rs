//! Calls `example-notes-server` through the client that `example-notes-api` generates.
//!
//! Run `cargo run -p example-notes-cli -- add "buy milk"`. Set `NOTES_URI` to call a server other
//! than `http://127.0.0.1:3000`. The author is taken from `USER`.

#[cfg(test)]
mod tests;

use std::env;
use std::io::Write;
use std::process::ExitCode;

use example_notes_api::{Filter, Note, NotesClient, NotesServer, openapi};
use jaxrs::Application;
use jaxrs::client::Client;

const USAGE: &str = "usage: add TEXT | list [TEXT] | show ID | comment ID TEXT | watch | openapi";

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let command: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match async { run(&connect()?, &command, &mut std::io::stdout()).await }.await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn connect() -> jaxrs::Result<NotesClient> {
    let base = env::var("NOTES_URI").unwrap_or_else(|_| "http://127.0.0.1:3000".to_owned());
    let mut target = Client::builder()
        .base_uri(base)
        .retries(2)
        .build()?
        .target("/");
    if let Ok(user) = env::var("USER") {
        target = target.header("X-Author", user);
    }
    Ok(NotesClient::new(target))
}

async fn run(notes: &NotesClient, command: &[&str], out: &mut impl Write) -> jaxrs::Result<()> {
    match *command {
        ["add", text] => writeln!(out, "{}", line(&notes.add(text).await?))?,
        ["list"] | ["list", _] => {
            let containing = command.get(1).map(|&text| text.to_owned());
            for note in notes
                .list(Filter {
                    containing,
                    limit: 100,
                })
                .await?
            {
                writeln!(out, "{}", line(&note))?;
            }
        }
        ["show", id] => {
            let note = notes
                .find(id.parse()?)
                .await?
                .ok_or("there is no such note")?;
            writeln!(out, "{}", line(&note))?;
            for comment in notes.comments(note.id).list().await? {
                writeln!(out, "  - {comment}")?;
            }
        }
        ["comment", id, text] => notes.comments(id.parse()?).add(text).await?,
        ["watch"] => {
            let mut events = notes.watch().await?;
            while let Some(event) = events.event().await? {
                writeln!(out, "{}", line(&event.read().await?))?;
            }
        }
        // The document comes from the traits alone. No server is running or linked into this
        // program.
        ["openapi"] => {
            let outline = Application::builder().resource_instance(NotesServer::unimplemented());
            writeln!(out, "{:#}", openapi().document(&outline.build()?))?;
        }
        _ => return Err(USAGE.into()),
    }
    Ok(())
}

fn line(note: &Note) -> String {
    format!("{}. {} ({})", note.id, note.text, note.author)
}
