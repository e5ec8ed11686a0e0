//! The comments on an article.

use garde::Validate;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::articles::Stored;
use crate::auth::UserId;
use crate::db::{Tx, now, sql};
use crate::error::{Error, Result};
use crate::fields::Text;
use crate::profiles::{Profile, select_with_profile};

#[derive(JsonSchema, Serialize, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
struct Comment {
    id: i64,
    created_at: String,
    updated_at: String,
    body: String,
    #[sqlx(flatten)]
    author: Profile,
}

/// The comments on the article `$2`: all of them, or the one whose id is `$3`.
const SELECT: &str = select_with_profile!(
    ", c.id, body, created_at, created_at AS updated_at FROM comments c JOIN users u ON u.id = author_id
    WHERE article_id = $2 AND ($3 IS NULL OR c.id = $3) ORDER BY c.id"
);

#[derive(JsonSchema, Serialize)]
struct CommentResponse {
    comment: Comment,
}

#[derive(JsonSchema, Serialize)]
struct CommentsResponse {
    comments: Vec<Comment>,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct CommentRequest {
    #[garde(dive)]
    comment: NewComment,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct NewComment {
    #[garde(dive)]
    body: Text,
}

#[jaxrs::path("/articles/{slug}/comments")]
struct Comments;

#[resource]
impl Comments {
    /// An article's comments, oldest first.
    #[get]
    async fn list(
        &self,
        #[principal] me: Option<&UserId>,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
    ) -> Result<CommentsResponse> {
        let comments = tx.all(sql!(SELECT, me, article.id, None::<i64>)).await?;
        Ok(CommentsResponse { comments })
    }

    /// Comments on an article.
    #[post]
    #[status(201)]
    async fn add(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
        #[valid] body: CommentRequest,
    ) -> Result<CommentResponse> {
        let insert = "INSERT INTO comments (article_id, author_id, body, created_at)
            VALUES ($1, $2, $3, $4) RETURNING id";
        let insert = sql!(insert, article.id, me, body.comment.body.0, now());
        let (id,): (i64,) = tx.one(insert).await?;
        let comment = tx.one(sql!(SELECT, me, article.id, id)).await?;
        Ok(CommentResponse { comment })
    }

    /// Deletes one of the caller's comments.
    #[delete("{id}")]
    async fn delete(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[path_param] id: i64,
        #[context] tx: &mut Tx,
    ) -> Result<()> {
        let delete = "DELETE FROM comments WHERE id = $1 AND article_id = $2 RETURNING author_id";
        let (author,): (UserId,) = tx
            .find(sql!(delete, id, article.id), Error::NoComment)
            .await?;
        // An error rolls the deletion back.
        (author == *me).then_some(()).ok_or(Error::NotYourComment)
    }
}
