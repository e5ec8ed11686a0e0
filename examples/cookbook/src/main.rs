//! Runs one recipe of the cookbook. Each module is a recipe, and uses none of the others.
//!
//! ```sh
//! cargo run -p example-cookbook                   # lists the recipes
//! cargo run -p example-cookbook RECIPE [ADDRESS]  # serves one, by default on 127.0.0.1:3000
//! ```

mod api_keys;
mod cors;
mod format_suffix;
mod from_axum;
mod health;
mod jobs;
mod merge_patch;
mod paging;
mod rate_limit;
mod request_id;
mod static_files;
mod templates;
mod uploads;
mod versions;
mod webhook;
mod websocket;

use std::pin::Pin;
use std::process::ExitCode;

use tokio::net::TcpListener;

type Run = fn(TcpListener) -> Pin<Box<dyn Future<Output = jaxrs::Result<()>>>>;

macro_rules! recipes {
    ($($name:ident: $summary:literal,)*) => {
        &[$((stringify!($name), $summary, |listener| Box::pin($name::run(listener)))),*]
    };
}

const RECIPES: &[(&str, &str, Run)] = recipes! {
    api_keys: "authentication by API key, with roles",
    cors: "CORS for an API that needs a role",
    format_suffix: "`.csv` or `.json` in place of an Accept header",
    from_axum: "moving an axum app over one route at a time",
    health: "health probes and Prometheus metrics",
    jobs: "slow work in the background, with 202 Accepted",
    merge_patch: "partial updates with JSON merge patch",
    paging: "paging with a cursor and Link headers",
    rate_limit: "a rate limit for each client address",
    request_id: "an ID in each response and log line",
    static_files: "a single-page app beside an API",
    templates: "HTML templates and a form",
    uploads: "image uploads and downloads",
    versions: "two versions of an API",
    webhook: "checking a webhook's signature",
    websocket: "a chat room over WebSockets",
};

#[tokio::main]
async fn main() -> jaxrs::Result<ExitCode> {
    let mut arguments = std::env::args().skip(1);
    let wanted = arguments.next();
    let address = arguments.next().unwrap_or("127.0.0.1:3000".into());

    let Some(wanted) = wanted else {
        print!("{}", usage());
        return Ok(ExitCode::SUCCESS);
    };
    let Some((_, _, run)) = RECIPES.iter().find(|(name, ..)| *name == wanted) else {
        eprint!("error: there is no recipe `{wanted}`\n\n{}", usage());
        return Ok(ExitCode::FAILURE);
    };

    tracing_subscriber::fmt().init();
    let listener = TcpListener::bind(&address).await;
    let listener = listener.map_err(|error| format!("cannot listen on `{address}`: {error}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    run(listener).await?;
    Ok(ExitCode::SUCCESS)
}

fn usage() -> String {
    let mut usage = "usage: example-cookbook RECIPE [ADDRESS]\n\n".to_owned();
    for (name, summary, _) in RECIPES {
        usage += &format!("  {name:<15}{summary}\n");
    }
    usage
}
