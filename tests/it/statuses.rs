//! `#[status]` on a method.

use jaxrs::prelude::*;

use crate::support::{call, get};

#[jaxrs::path("/")]
struct Jobs;

#[resource]
impl Jobs {
    const QUEUED: StatusCode = StatusCode::ACCEPTED;

    #[get("entity")]
    #[status(201)]
    async fn entity(&self, #[query_param] id: u8) -> Result<Option<u8>, HttpError> {
        match id {
            0 => Ok(None),
            1 => Err(HttpError::new(StatusCode::CONFLICT, "it is taken")),
            _ => Ok(Some(id)),
        }
    }

    #[post("nothing")]
    #[status(Self::QUEUED)]
    fn nothing(&self) {}

    #[put("chosen")]
    #[status(CREATED, 204)]
    fn chosen(&self) -> StatusCode {
        StatusCode::NO_CONTENT
    }
}

fn jobs() -> Application {
    Application::builder().resource::<Jobs>().build().unwrap()
}

#[tokio::test]
async fn it_is_the_status_of_a_plain_success() {
    let app = jobs();
    let reply = get("/entity?id=7").on(&app).await;
    assert_eq!((reply.status, reply.text()), (201, "7"));
    assert_eq!(get("/entity?id=0").on(&app).await.status, 404);
    assert_eq!(get("/entity?id=1").on(&app).await.status, 409);

    let reply = call("POST", "/nothing").on(&app).await;
    assert_eq!((reply.status, reply.text()), (202, ""));
}

#[tokio::test]
async fn a_response_keeps_its_own() {
    assert_eq!(call("PUT", "/chosen").on(&jobs()).await.status, 204);
}

#[jaxrs::path("/")]
struct Mistaken;

#[resource]
impl Mistaken {
    #[get("bodiless")]
    #[status(204)]
    fn bodiless(&self) -> u8 {
        1
    }

    #[get("several")]
    #[status(200, 201)]
    fn several(&self) -> u8 {
        1
    }

    #[get("error")]
    #[status(StatusCode::GONE)]
    fn error(&self) {}
}

#[test]
fn one_that_cannot_hold_fails_the_build() {
    let builder = Application::builder().resource::<Mistaken>();
    let error = builder.build().unwrap_err();
    let causes = [
        "it returns an entity, but a 204 has no body",
        "names several statuses, but what it returns cannot choose one",
        "names 410, but a method's status is from 200 to 399",
    ];
    assert_eq!(error.mistakes().count(), causes.len());
    for cause in causes {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

/// The glob imports the `status` attribute for methods, which must not clash with the derive's
/// `status`.
mod glob {
    use jaxrs::*;

    #[derive(Debug, thiserror::Error, ErrorResponse)]
    #[error("it is gone")]
    #[status(410)]
    struct Gone;

    #[test]
    fn the_derive_keeps_its_attribute() {
        assert_eq!(Gone.problem().unwrap().status(), 410);
    }
}
