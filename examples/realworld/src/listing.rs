//! Lists of articles, and of tags.

use std::collections::BTreeSet;

use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use crate::auth::UserId;
use crate::db::{Tx, sql};
use crate::error::Result;
use crate::profiles::{Flag, Profile, select_with_profile};

/// A query that gives the columns of a `Summary` too, for the article `a` by the user `u`.
macro_rules! select_with_summary {
    ($($rest:expr),*) => {
        select_with_profile!(
            ", slug, title, description, created_at, updated_at,
            (SELECT coalesce(string_agg(name, '\n'), '') FROM tags WHERE article_id = a.id) AS tag_list,
            (SELECT count(*) FROM favorites WHERE article_id = a.id AND user_id = $1) AS favorited,
            (SELECT count(*) FROM favorites WHERE article_id = a.id) AS favorites_count ",
            $($rest),*
        )
    };
}
pub(crate) use select_with_summary;

/// An article without its body.
#[derive(JsonSchema, Serialize, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Summary {
    slug: String,
    title: String,
    description: String,
    #[sqlx(try_from = "String")]
    tag_list: TagList,
    created_at: String,
    updated_at: String,
    #[sqlx(try_from = "i64")]
    favorited: Flag,
    favorites_count: i64,
    #[sqlx(flatten)]
    author: Profile,
}

#[derive(JsonSchema, Serialize)]
struct TagList(BTreeSet<String>);

impl From<String> for TagList {
    fn from(lines: String) -> Self {
        Self(lines.lines().map(String::from).collect())
    }
}

#[derive(JsonSchema, Serialize)]
#[serde(rename_all = "camelCase")]
struct ArticlesResponse {
    articles: Vec<Summary>,
    /// How many articles match, on all pages together.
    articles_count: i64,
}

#[derive(BeanParam)]
struct Search {
    #[query_param(default)]
    tag: String,
    /// The author's username.
    #[query_param(default)]
    author: String,
    /// The username of someone who has favorited the articles.
    #[query_param(default)]
    favorited: String,
    #[query_param(default = 20, min = 1, max = 100)]
    limit: i64,
    #[query_param(default = 0, min = 0)]
    offset: i64,
}

macro_rules! matching {
    () => {
        "FROM articles a JOIN users u ON u.id = a.author_id
        WHERE ($2 = 0 OR u.id IN (SELECT followed_id FROM follows WHERE follower_id = $1))
        AND ($3 = '' OR a.id IN (SELECT article_id FROM tags WHERE name = $3))
        AND ($4 = '' OR u.username = $4)
        AND ($5 = '' OR a.id IN
            (SELECT article_id FROM favorites JOIN users f ON f.id = user_id WHERE f.username = $5))"
    };
}

impl Search {
    async fn run(
        &self,
        me: Option<&UserId>,
        is_feed: bool,
        tx: &mut Tx,
    ) -> Result<ArticlesResponse> {
        let (tag, author, favorited) = (&self.tag, &self.author, &self.favorited);
        let (limit, offset, feed) = (self.limit, self.offset, i64::from(is_feed));
        let count = concat!("SELECT count(*) ", matching!());
        let count = sql!(count, me, feed, tag, author, favorited);
        let (articles_count,) = tx.one(count).await?;
        let page = select_with_summary!(matching!(), " ORDER BY a.id DESC LIMIT $6 OFFSET $7");
        let page = sql!(page, me, feed, tag, author, favorited, limit, offset);
        let articles = tx.all(page).await?;
        Ok(ArticlesResponse {
            articles,
            articles_count,
        })
    }
}

#[jaxrs::path("/articles")]
struct Listing;

#[resource]
impl Listing {
    /// Articles, newest first.
    #[get]
    async fn list(
        &self,
        #[principal] me: Option<&UserId>,
        #[bean_param] search: Search,
        #[context] tx: &mut Tx,
    ) -> Result<ArticlesResponse> {
        search.run(me, false, tx).await
    }

    /// Articles by the users whom the caller follows, newest first.
    #[get("feed")]
    async fn feed(
        &self,
        #[principal] me: &UserId,
        #[bean_param] search: Search,
        #[context] tx: &mut Tx,
    ) -> Result<ArticlesResponse> {
        search.run(Some(me), true, tx).await
    }
}

#[derive(JsonSchema, Serialize)]
struct TagsResponse {
    tags: Vec<String>,
}

#[jaxrs::path("/tags")]
struct Tags;

#[resource]
impl Tags {
    /// The tags in use, most used first.
    #[get]
    async fn list(&self, #[context] tx: &mut Tx) -> Result<TagsResponse> {
        let select = sql!("SELECT name FROM tags GROUP BY name ORDER BY count(*) DESC, name");
        let rows: Vec<(String,)> = tx.all(select).await?;
        let tags = rows.into_iter().map(|(tag,)| tag).collect();
        Ok(TagsResponse { tags })
    }
}
