//! The Host header of a request that comes over a socket.

use jaxrs::prelude::*;

use crate::support::*;

#[jaxrs::path("/")]
struct Home;

#[resource]
impl Home {
    #[get]
    fn base(&self, #[context] uri: &dyn UriInfo) -> String {
        uri.base_uri().into()
    }
}

fn app() -> Application {
    Application::builder().resource::<Home>().build().unwrap()
}

async fn reply_to(server: &Server, head: &str) -> String {
    let mut raw = server.raw().await;
    raw.write(&format!("{head}\r\n\r\n")).await;
    raw.rest().await.unwrap()
}

#[tokio::test]
async fn a_missing_repeated_or_invalid_host_is_a_400_problem() {
    let invalid = "a b,a/b,ann@a,a:port,a:1:2,a:70000,[::1,[a],:80,a?b,caf\u{e9},a%zz".split(',');
    let invalid = invalid.map(|host| (format!("GET / HTTP/1.1\r\nHost: {host}"), "is not a host"));
    let others = [
        ("GET / HTTP/1.1", "needs a Host"),
        ("GET http://a/ HTTP/1.1", "needs a Host"),
        ("GET / HTTP/1.1\r\nHost: a\r\nHost: b", "more than one"),
        ("GET / HTTP/1.1\r\nHost: a\r\nhost: a", "more than one"),
        ("GET / HTTP/1.1\r\nHost: a, b", "is not a host"),
        ("GET / HTTP/1.0\r\nHost: a\r\nHost: b", "more than one"),
        (
            "GET / HTTP/1.0\r\nHost: a b\r\nConnection: keep-alive",
            "is not a host",
        ),
    ];
    let others = others.map(|(head, cause)| (head.to_owned(), cause));
    let cases: Vec<_> = invalid.chain(others).collect();
    for server in Server::alone_and_mounted(app()).await {
        for (head, cause) in &cases {
            let reply = reply_to(&server, head).await;
            let (headers, body) = reply.split_once("\r\n\r\n").unwrap();
            assert!(headers.contains(" 400 Bad Request\r\n"), "{head}: {reply}");
            assert!(headers.contains("content-type: application/problem+json\r\n"));
            assert!(headers.contains("connection: close\r\n"), "{head}: {reply}");
            let problem: Problem = serde_json::from_str(body).unwrap();
            assert!(
                problem.detail().unwrap().contains(cause),
                "{head}: {problem}"
            );
        }
    }
}

#[tokio::test]
async fn every_form_of_a_valid_host_is_served() {
    let server = Server::start(app()).await;
    for host in [
        "a.example",
        "a:8080",
        "a_b-c.",
        "10.0.0.1:80",
        "[::1]",
        "[::1]:1",
    ] {
        let head = format!("GET / HTTP/1.1\r\nHost: {host}\r\nConnection: close");
        let reply = reply_to(&server, &head).await;
        assert!(reply.ends_with(&format!("http://{host}/")), "{reply}");
    }
}

#[tokio::test]
async fn http_1_0_an_empty_host_and_a_call_in_memory_need_no_host() {
    let server = Server::start(app()).await;
    for head in [
        "GET / HTTP/1.0",
        "GET / HTTP/1.1\r\nHost:\r\nConnection: close",
    ] {
        let reply = reply_to(&server, head).await;
        assert!(
            reply.ends_with(&format!("http://{}/", server.address)),
            "{reply}"
        );
    }
    let mut request = get("/");
    request.0.headers_mut().clear();
    assert_eq!(call(&app(), request).await.ok(), "http://localhost/");
}
