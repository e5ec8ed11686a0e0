//! Tests an in-memory database, which lasts only as long as its one connection.

use std::time::Duration;

use futures_util::FutureExt;
use tokio::time::sleep;

use crate::{client_for, named};

#[tokio::test]
async fn a_database_in_memory_keeps_its_data_after_clients_hang_up() {
    for url in ["sqlite::memory:", "sqlite://hang-ups?mode=memory"] {
        let client = client_for(url, None).await;
        client.target("/users").post(named("Ada")).await.unwrap();

        // A hang-up hits the pool's own work only by chance, so try many times.
        for _ in 0..100 {
            // The pool takes a connection back, or closes it, in the background.
            sleep(Duration::from_millis(2)).await;
            // Drop the request at its first wait, as a hang-up would.
            drop(client.target("/users/1").get().now_or_never());
        }

        sleep(Duration::from_millis(20)).await;
        let response = client.target("/users/1").get().await.unwrap();
        assert_eq!(response.status(), 200, "{url}");
    }
}
