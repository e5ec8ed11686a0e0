use crate::{Directory, TOKEN, header};

#[tokio::test]
async fn only_the_admin_deletes() {
    let directory = Directory::new().await;
    for list in ["/users", "/departments"] {
        let uri = directory.add(list, "doomed").await;
        let target = || directory.at(&uri);
        for stranger in [
            target(),
            target().bearer_auth("open"),
            target().bearer_auth("open sesamE"),
        ] {
            let response = stranger.delete().await.unwrap();
            assert_eq!(response.status(), 401);
            assert_eq!(header(&response, "www-authenticate"), "Bearer");
        }
        let admin = || target().bearer_auth(TOKEN);
        assert_eq!(
            admin()
                .header("if-match", "\"stale\"")
                .delete()
                .await
                .unwrap()
                .status(),
            412
        );
        assert_eq!(admin().delete().await.unwrap().status(), 204);
        assert_eq!(target().get().await.unwrap().status(), 404);
        assert_ne!(directory.add(list, "next").await, uri);
    }
}

#[tokio::test]
async fn without_a_token_nobody_is_admin() {
    for token in [None, Some("")] {
        let directory = Directory::with_token(token).await;
        let user = directory.add("/users", "Ada").await;
        for sent in ["", TOKEN] {
            let response = directory
                .at(&user)
                .bearer_auth(sent)
                .delete()
                .await
                .unwrap();
            assert_eq!(response.status(), 401);
        }
    }
}

#[tokio::test]
async fn a_page_on_another_origin_may_try_and_can_read_the_refusal() {
    let directory = Directory::new().await;
    let user = directory.add("/users", "Ada").await;
    let from_page = || directory.at(&user).header("origin", "http://page.test");
    let preflight = from_page()
        .header("access-control-request-method", "DELETE")
        .header("access-control-request-headers", "authorization");
    let preflight = preflight.options().await.unwrap();
    assert!(header(&preflight, "access-control-allow-methods").contains("DELETE"));
    assert!(header(&preflight, "access-control-allow-headers").contains("authorization"));

    let refusal = from_page().delete().await.unwrap();
    assert_eq!(refusal.status(), 401);
    assert_eq!(header(&refusal, "access-control-allow-origin"), "*");

    let options = directory.at(&user).options().await.unwrap();
    assert_eq!(header(&options, "allow"), "DELETE, GET, HEAD, OPTIONS, PUT");
}
