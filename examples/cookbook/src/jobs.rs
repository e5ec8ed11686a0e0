//! Slow work in the background. A POST answers 202 Accepted at once, with a Location that the
//! client polls until the job is done.
//!
//! ```sh
//! cargo run -p example-cookbook jobs
//! job=$(curl -s localhost:3000/reports -d year=2024 -o /dev/null -w '%header{location}')
//! curl $job; sleep 3; curl $job
//! ```
//!
//! The jobs live in this process, so a restart loses them. Work that must not be lost belongs in a
//! table or a queue. Anyone who knows a job's random ID can read its result.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jaxrs::http::header::RETRY_AFTER;
use jaxrs::prelude::*;
use serde::Serialize;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time::sleep;
use uuid::Uuid;

const MAX_RUNNING: usize = 4;
const KEEP_RESULTS_FOR: Duration = Duration::from_secs(600);

#[derive(Clone, Serialize)]
#[serde(tag = "state", rename_all = "lowercase")]
enum Job {
    Running,
    Done { report: String },
    Failed { reason: String },
}

/// Stands in for the slow work. Work that keeps the CPU busy belongs in `spawn_blocking`.
async fn make_report(year: u16) -> Result<String, String> {
    sleep(Duration::from_secs(2)).await;
    match year {
        2020.. => Ok(format!("{year} was a good year")),
        _ => Err(format!("there are no figures for {year}")),
    }
}

#[jaxrs::path("/reports")]
struct Reports {
    jobs: Arc<Mutex<HashMap<Uuid, Job>>>,
    slots: Arc<Semaphore>,
}

#[resource]
impl Reports {
    #[post]
    fn start(&self, #[form_param] year: u16) -> Result<Response<Job>, HttpError> {
        // jaxrs's limits end with the response, so the jobs need a limit of their own.
        let slot = self.slots.clone().try_acquire_owned().map_err(|_| {
            HttpError::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "too many reports are running",
            )
            .with_header(RETRY_AFTER, 5.into())
        })?;
        let (id, jobs) = (Uuid::new_v4(), self.jobs.clone());
        jobs.lock().unwrap().insert(id, Job::Running);
        tokio::spawn(async move {
            // The work has its own task, so that a panic cannot leave the job marked as running.
            let job = match tokio::spawn(make_report(year)).await {
                Ok(Ok(report)) => Job::Done { report },
                Ok(Err(reason)) => Job::Failed { reason },
                Err(_) => Job::Failed {
                    reason: "the server failed".into(),
                },
            };
            drop(slot);
            jobs.lock().unwrap().insert(id, job);
            sleep(KEEP_RESULTS_FOR).await;
            jobs.lock().unwrap().remove(&id);
        });
        let accepted = Response::new(StatusCode::ACCEPTED).location(Self::uri().poll(id));
        Ok(accepted.entity(Job::Running))
    }

    #[get("{id}")]
    fn poll(&self, #[path_param] id: Uuid) -> Option<Job> {
        self.jobs.lock().unwrap().get(&id).cloned()
    }
}

fn app() -> Result<Application, jaxrs::BuildError> {
    let reports = Reports {
        jobs: Arc::default(),
        slots: Arc::new(Semaphore::new(MAX_RUNNING)),
    };
    Application::builder().resource_instance(reports).build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

// With tokio's clock paused, a `sleep` takes no real time.
#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, ClientResponse};
    use serde_json::{Value, json};

    use super::*;

    async fn start(client: &Client, year: u16) -> jaxrs::Result<ClientResponse> {
        let form = client
            .target("/reports")
            .content_type("application/x-www-form-urlencoded");
        Ok(form.post(format!("year={year}")).await?)
    }

    #[tokio::test(start_paused = true)]
    async fn a_job_runs_ends_and_expires() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        for (year, end) in [
            (
                2024,
                json!({"state": "done", "report": "2024 was a good year"}),
            ),
            (
                1999,
                json!({"state": "failed", "reason": "there are no figures for 1999"}),
            ),
        ] {
            let accepted = start(&client, year).await?;
            assert_eq!(accepted.status(), 202);
            let job = client.target(accepted.location().unwrap());
            assert_eq!(job.get().await?.read::<Value>().await?["state"], "running");

            sleep(Duration::from_secs(3)).await;
            assert_eq!(job.get().await?.read::<Value>().await?, end);

            sleep(KEEP_RESULTS_FOR).await;
            assert_eq!(job.get().await?.status(), 404);
        }
        Ok(())
    }

    #[tokio::test(start_paused = true)]
    async fn a_job_too_many_is_refused_until_another_ends() -> jaxrs::Result<()> {
        let client = Client::in_memory(app()?);
        for _ in 0..MAX_RUNNING {
            assert_eq!(start(&client, 2024).await?.status(), 202);
        }
        let refused = start(&client, 2024).await?;
        assert_eq!(refused.status(), 503);
        assert_eq!(refused.headers()["retry-after"], "5");

        sleep(Duration::from_secs(5)).await;
        assert_eq!(start(&client, 2024).await?.status(), 202);
        Ok(())
    }
}
