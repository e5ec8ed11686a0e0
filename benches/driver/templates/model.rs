#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Record {
    id: u64,
    name: String,
    tags: Vec<String>,
}

fn record(id: u64) -> Record {
    Record { id, name: format!("record {id}"), tags: Vec::new() }
}
