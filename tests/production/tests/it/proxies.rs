//! Chains of proxies, and the client's address behind them.

use jaxrs::prelude::*;

use crate::support::*;

#[jaxrs::path("/")]
struct Origin;

#[resource]
impl Origin {
    #[get("base")]
    fn base(&self, #[context] uri: &dyn UriInfo) -> String {
        uri.base_uri().to_string()
    }

    #[get("client")]
    fn client(&self, #[context] request: &RequestContext) -> String {
        (request.client_ip()).map_or("none".into(), |ip| ip.to_string())
    }
}

async fn ask(target: &str, proxies: usize, headers: &[(&'static str, &str)]) -> String {
    let app = Application::builder().trust_proxies(proxies);
    let server = Server::start(app.resource::<Origin>().build().unwrap()).await;
    let request = (headers.iter()).fold(get(target), |request, (name, value)| {
        request.header(name, value)
    });
    server.send(Protocol::Http1, request).await.ok().to_owned()
}

#[tokio::test]
async fn the_outermost_trusted_proxy_gives_the_base_uri() {
    let legacy = [
        ("x-forwarded-proto", "https,http"),
        ("x-forwarded-host", "forged.test, shop.test"),
        ("x-forwarded-host", "inner.test"),
        ("x-forwarded-prefix", "/api"),
    ];
    let standard = [
        (
            "forwarded",
            r#"host=forged.test;x=", proto=https;host=shop.test"#,
        ),
        ("forwarded", "proto=http;host=inner.test"),
    ];
    for (proxies, headers, expected) in [
        (0, &legacy[..], "http://localhost/"),
        (1, &legacy, "http://inner.test/api/"),
        (2, &legacy, "https://shop.test/api/"),
        (1, &standard, "http://inner.test/"),
        (2, &standard, "https://shop.test/"),
    ] {
        assert_eq!(ask("/base", proxies, headers).await, expected, "{proxies}");
    }
}

#[tokio::test]
async fn the_clients_address_is_the_one_that_the_outermost_trusted_proxy_saw() {
    let legacy = |list| vec![("x-forwarded-for", list)];
    let standard = |list| vec![("forwarded", list)];
    let chain = "192.0.2.1, 192.0.2.2, 192.0.2.3";
    for (proxies, headers, expected) in [
        (0, legacy(chain), "127.0.0.1"),
        (0, standard("for=192.0.2.1"), "127.0.0.1"),
        (1, vec![], "127.0.0.1"),
        (1, legacy(chain), "192.0.2.3"),
        (2, legacy(chain), "192.0.2.2"),
        (9, legacy(chain), "192.0.2.1"),
        (1, legacy("192.0.2.1:4711"), "192.0.2.1"),
        (1, legacy("2001:db8::1"), "2001:db8::1"),
        (1, legacy("::ffff:192.0.2.1"), "192.0.2.1"),
        (1, legacy("192.0.2.1, nonsense"), "none"),
        (
            2,
            standard(r#"For="[2001:db8::1]:4711", for=192.0.2.3"#),
            "2001:db8::1",
        ),
        (1, standard(r#"for="[2001:db8::1]""#), "2001:db8::1"),
        (1, standard(r#"for="192.0.2.1:_port""#), "192.0.2.1"),
        (1, standard("for=unknown"), "none"),
        (
            1,
            [standard("for=192.0.2.9"), legacy(chain)].concat(),
            "192.0.2.3",
        ),
    ] {
        let client = ask("/client", proxies, &headers).await;
        assert_eq!(client, expected, "{proxies} of {headers:?}");
    }
    assert!(Log::take().contains("client.address=192.0.2.2"));
}
