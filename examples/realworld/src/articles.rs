//! Writing, reading and favoriting one article.

use garde::Validate;
use jaxrs::Patch;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::auth::UserId;
use crate::db::{Tx, now, sql};
use crate::error::{Error, Result};
use crate::fields::{Body, Line, Text};
use crate::listing::{Summary, select_with_summary};
use crate::profiles::select_with_profile;

/// The article that the path names. A method that takes this answers 404 if there is none.
#[derive(sqlx::FromRow)]
pub(crate) struct Stored {
    pub(crate) id: i64,
    author_id: UserId,
}

#[jaxrs::request_scoped]
impl Stored {
    async fn create(#[path_param] slug: &str, #[context] tx: &mut Tx) -> Result<Self> {
        let select = sql!("SELECT id, author_id FROM articles WHERE slug = $1", slug);
        tx.find(select, Error::NoArticle).await
    }
}

impl Stored {
    fn require_author(&self, me: &UserId) -> Result<()> {
        (self.author_id == *me)
            .then_some(())
            .ok_or(Error::NotYourArticle)
    }

    async fn set_tags(&self, tags: &[Line], tx: &mut Tx) -> Result<()> {
        tx.run(sql!("DELETE FROM tags WHERE article_id = $1", self.id))
            .await?;
        for tag in tags {
            let insert = "INSERT INTO tags VALUES ($1, $2) ON CONFLICT DO NOTHING";
            tx.run(sql!(insert, self.id, &tag.0)).await?;
        }
        Ok(())
    }

    async fn seen_by(&self, me: Option<&UserId>, tx: &mut Tx) -> Result<ArticleResponse> {
        let select = select_with_summary!(
            ", body FROM articles a JOIN users u ON u.id = a.author_id WHERE a.id = $2"
        );
        let article = tx.find(sql!(select, me, self.id), Error::NoArticle).await?;
        Ok(ArticleResponse { article })
    }
}

/// An article, with its body.
#[derive(JsonSchema, Serialize, sqlx::FromRow)]
struct Article {
    #[serde(flatten)]
    #[sqlx(flatten)]
    summary: Summary,
    body: String,
}

#[derive(JsonSchema, Serialize)]
struct ArticleResponse {
    article: Article,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct ArticleRequest<T: Validate<Context = ()>> {
    #[garde(dive)]
    article: T,
}

#[derive(Deserialize, JsonSchema, Validate)]
#[serde(rename_all = "camelCase")]
struct NewArticle {
    #[garde(dive)]
    title: Line,
    #[garde(dive)]
    description: Text,
    #[garde(dive)]
    body: Body,
    #[serde(default)]
    #[garde(dive, length(max = 50))]
    tag_list: Vec<Line>,
}

#[derive(Default, Deserialize, JsonSchema, Validate)]
#[serde(default, rename_all = "camelCase")]
struct ArticleChanges {
    #[garde(dive, required)]
    title: Patch<Line>,
    #[garde(dive, required)]
    description: Patch<Text>,
    #[garde(dive, required)]
    body: Patch<Body>,
    #[garde(dive, required, length(max = 50))]
    tag_list: Patch<Vec<Line>>,
}

/// Titles need not be unique, so a slug ends in a random number.
fn slug(title: &Line) -> anyhow::Result<String> {
    Ok(format!(
        "{:.80}-{:x}",
        slug::slugify(&title.0),
        getrandom::u64()? >> 16
    ))
}

#[jaxrs::path("/articles")]
struct Articles;

#[resource]
impl Articles {
    /// Publishes an article.
    #[post]
    #[status(201)]
    async fn create(
        &self,
        #[principal] me: &UserId,
        #[context] tx: &mut Tx,
        #[valid] body: ArticleRequest<NewArticle>,
    ) -> Result<ArticleResponse> {
        let (slug, new) = (slug(&body.article.title)?, body.article);
        let insert = "INSERT INTO articles (author_id, slug, title, description, body, created_at, updated_at)
            VALUES ($1, $2, $3, $4, $5, $6, $6) RETURNING id, author_id";
        let insert = sql!(
            insert,
            me,
            slug,
            new.title.0,
            new.description.0,
            new.body.0,
            now()
        );
        let article: Stored = tx.one(insert).await?;
        article.set_tags(&new.tag_list, tx).await?;
        article.seen_by(Some(me), tx).await
    }

    /// An article, with its body.
    #[get("{slug}")]
    async fn show(
        &self,
        #[principal] me: Option<&UserId>,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
    ) -> Result<ArticleResponse> {
        article.seen_by(me, tx).await
    }

    /// Changes the fields that are sent. A new title gives a new slug.
    #[put("{slug}")]
    async fn update(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
        #[valid] body: ArticleRequest<ArticleChanges>,
    ) -> Result<ArticleResponse> {
        article.require_author(me)?;
        let new = body.article;
        let update = sql!(
            "UPDATE articles SET slug = CASE WHEN title <> $3 THEN $2 ELSE slug END,
                title = coalesce($3, title), description = coalesce($4, description),
                body = coalesce($5, body), updated_at = $6 WHERE id = $1",
            article.id,
            new.title.value().map(slug).transpose()?,
            new.title.value().map(|title| &title.0),
            new.description.value().map(|description| &description.0),
            new.body.value().map(|body| &body.0),
            now()
        );
        tx.run(update).await?;
        if let Some(tags) = new.tag_list.value() {
            article.set_tags(tags, tx).await?;
        }
        article.seen_by(Some(me), tx).await
    }

    /// Deletes an article, and its comments.
    #[delete("{slug}")]
    async fn delete(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
    ) -> Result<()> {
        article.require_author(me)?;
        tx.run(sql!("DELETE FROM articles WHERE id = $1", article.id))
            .await
    }

    /// Adds an article to the caller's favorites.
    #[post("{slug}/favorite")]
    async fn favorite(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
    ) -> Result<ArticleResponse> {
        let insert = "INSERT INTO favorites VALUES ($1, $2) ON CONFLICT DO NOTHING";
        tx.run(sql!(insert, article.id, me)).await?;
        article.seen_by(Some(me), tx).await
    }

    /// Takes an article out of the caller's favorites.
    #[delete("{slug}/favorite")]
    async fn unfavorite(
        &self,
        #[principal] me: &UserId,
        #[context] article: &Stored,
        #[context] tx: &mut Tx,
    ) -> Result<ArticleResponse> {
        let delete = "DELETE FROM favorites WHERE article_id = $1 AND user_id = $2";
        tx.run(sql!(delete, article.id, me)).await?;
        article.seen_by(Some(me), tx).await
    }
}
