//! A guest book: an HTML page from an askama template, and a form that posts to it.
//!
//! jaxrs does not escape HTML, so leave that to a template engine. askama escapes every value in an
//! `html` template, and checks the template when it compiles.
//!
//! ```sh
//! cargo run -p example-cookbook templates
//! curl -L localhost:3000/guests --data-urlencode 'message=<b>hello</b>'
//! ```
//!
//! The messages are kept in memory, and anyone may post. A form that relies on a session cookie
//! also needs protection against cross-site request forgery.

use std::sync::Mutex;

use askama::Template;
use jaxrs::prelude::*;
use tokio::net::TcpListener;

const MAX_LENGTH: usize = 80;

// To keep the template in a file, write `path = "guests.html"` in place of `ext` and `source`.
#[derive(Template)]
#[template(
    ext = "html",
    source = r#"<!doctype html>
<title>Guest book</title>
<ul>{% for message in messages %}<li>{{ message }}</li>{% endfor %}</ul>
{% if let Some(error) = error %}<p role="alert">{{ error }}</p>{% endif %}
<form method="post">
  <label>Message <input name="message" value="{{ draft }}"></label>
  <button>Sign</button>
</form>"#
)]
struct Page<'a> {
    messages: &'a [String],
    draft: &'a str,
    error: Option<&'a str>,
}

#[jaxrs::path("/guests")]
struct GuestBook {
    messages: Mutex<Vec<String>>,
}

// Without `#[produces]`, a `String` is sent as text/plain.
#[resource]
#[produces("text/html")]
impl GuestBook {
    #[get]
    fn show(&self) -> askama::Result<String> {
        let messages = &self.messages.lock().unwrap();
        Page {
            messages,
            draft: "",
            error: None,
        }
        .render()
    }

    #[post]
    fn sign(&self, #[form_param(default = "")] message: &str) -> askama::Result<Response<String>> {
        let mut messages = self.messages.lock().unwrap();
        // A `max_length` rule would answer in JSON. A person needs the form back, with their text.
        if !(1..=MAX_LENGTH).contains(&message.trim().chars().count()) {
            let error = format!("Write 1 to {MAX_LENGTH} characters.");
            let page = Page {
                messages: &messages,
                draft: message,
                error: Some(&error),
            };
            return Ok(Response::new(StatusCode::UNPROCESSABLE_ENTITY).entity(page.render()?));
        }
        messages.push(message.trim().to_owned());
        // Redirect, so that reloading the page does not post again.
        Ok(Response::see_other(Self::uri().show()))
    }
}

fn app() -> Result<Application, jaxrs::BuildError> {
    Application::builder().resource::<GuestBook>().build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, ClientResponse, Target};

    use super::*;

    async fn sign(guests: &Target, message: &str) -> jaxrs::Result<ClientResponse> {
        let form = guests
            .clone()
            .content_type("application/x-www-form-urlencoded");
        Ok(form
            .post(Entity::serde([("message", message.to_owned())].to_vec()))
            .await?)
    }

    #[tokio::test]
    async fn a_message_is_shown_escaped() -> jaxrs::Result<()> {
        let guests = Client::in_memory(app()?).target("/guests");
        let signed = sign(&guests, "<script>Zoë & co</script>").await?;
        assert_eq!(signed.status(), 303);
        assert_eq!(signed.headers()["location"], "http://localhost/guests");

        let page = guests.get().await?;
        assert_eq!(page.headers()["content-type"], "text/html; charset=utf-8");
        let html: String = page.read().await?;
        assert!(
            html.contains("<li>&#60;script&#62;Zoë &#38; co&#60;/script&#62;</li>"),
            "{html}"
        );
        Ok(())
    }

    #[tokio::test]
    async fn a_refused_message_comes_back_in_the_form() -> jaxrs::Result<()> {
        let guests = Client::in_memory(app()?).target("/guests");
        assert_eq!(sign(&guests, "  ").await?.status(), 422);

        let padding = "x".repeat(MAX_LENGTH);
        let refused = sign(&guests, &format!("\">{padding}")).await?;
        assert_eq!(refused.status(), 422);
        let html: String = refused.any_status().read().await?;
        assert!(html.contains("Write 1 to 80 characters."), "{html}");
        assert!(
            html.contains(&format!(r#"value="&#34;&#62;{padding}""#)),
            "{html}"
        );
        assert!(html.contains("<ul></ul>"), "{html}");
        Ok(())
    }
}
