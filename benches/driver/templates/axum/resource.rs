use axum::{
    Json, Router,
    extract::{Path, Query, State},
    http::StatusCode,
    routing::get,
};

pub fn routes() -> Router<u64> {
    Router::new()
        .route("/$name", get(list).post(create))
        .route("/$name/{id}", get(show).put(replace).delete(remove))
}

async fn list(State(last_id): State<u64>, Query(paging): Query<crate::Paging>) -> Json<Vec<Record>> {
    $edit
    Json((0..paging.limit.unwrap_or(last_id)).map(record).collect())
}

async fn create(State(last_id): State<u64>, Json(new): Json<Record>) -> (StatusCode, Json<Record>) {
    (StatusCode::CREATED, Json(Record { id: last_id + 1, ..new }))
}

async fn show(State(last_id): State<u64>, Path(id): Path<u64>) -> Result<Json<Record>, StatusCode> {
    (id <= last_id).then(|| Json(record(id))).ok_or(StatusCode::NOT_FOUND)
}

async fn replace(
    State(last_id): State<u64>,
    Path(id): Path<u64>,
    Json(new): Json<Record>,
) -> Result<Json<Record>, StatusCode> {
    (id <= last_id).then_some(Json(Record { id, ..new })).ok_or(StatusCode::NOT_FOUND)
}

async fn remove(State(last_id): State<u64>, Path(id): Path<u64>) -> StatusCode {
    if id <= last_id { StatusCode::NO_CONTENT } else { StatusCode::NOT_FOUND }
}
