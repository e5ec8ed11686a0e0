use std::sync::Mutex;

use jaxrs::prelude::*;

static COUNT: Mutex<u32> = Mutex::new(0);

async fn save(_: u32) {}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    async fn create(&self) {
        let count = COUNT.lock().unwrap();
        save(*count).await;
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
