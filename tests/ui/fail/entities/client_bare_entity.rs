#[derive(serde::Serialize)]
struct Note;

fn _create(notes: jaxrs::client::Target) {
    drop(notes.post(Note));
}

fn main() {}
