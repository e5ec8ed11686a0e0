//! Sub-resource locators: plain, fallible, recursive, and choosing their type at run time.

use jaxrs::prelude::*;

use crate::print::{hit, list, opt};

#[jaxrs::path("shops")]
struct Shops;

#[resource]
#[produces("text/plain")]
impl Shops {
    #[get]
    fn all(&self) -> &'static str {
        "shops"
    }

    #[get("open")]
    fn open(&self) -> &'static str {
        "shops.open"
    }

    #[get("tie/{x}")]
    fn tie_method(&self, #[path_param] x: &str) -> String {
        format!("tie.method x={x}")
    }

    #[path("tie/{x}")]
    fn tie_locator(&self, #[path_param] x: &str) -> Shop {
        Shop(format!("tie:{x}"))
    }

    #[get("{a}/{b}/stock")]
    fn stock(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("shops.stock", uri)
    }

    #[path("flagship")]
    fn flagship(&self) -> Shop {
        Shop("the flagship".to_owned())
    }

    #[path("number/{n}")]
    fn number(&self, #[path_param] n: i32) -> Shop {
        Shop(format!("#{n}"))
    }

    #[path("tree")]
    fn tree(&self) -> Node {
        Node(Vec::new())
    }

    #[path("{shop}")]
    fn shop(
        &self,
        #[path_param("shop")] name: String,
        #[query_param] branch: Option<&str>,
    ) -> Result<Option<Shop>, HttpError> {
        if name.starts_with("closed") {
            return Err(StatusCode::NOT_FOUND.into());
        }
        Ok(match branch {
            _ if name.starts_with("void") => None,
            Some(branch) => Some(Shop(format!("{name}@{branch}"))),
            None => Some(Shop(name)),
        })
    }
}

struct Shop(String);

#[resource]
#[produces("text/plain")]
impl Shop {
    #[get]
    fn get(&self) -> String {
        format!("shop {}", self.0)
    }

    #[put]
    #[consumes("text/plain")]
    fn put(&self, body: String) -> String {
        format!("shop {} put={body}", self.0)
    }

    #[get("hours")]
    fn hours(&self, #[context] uri: &dyn UriInfo) -> String {
        hit(&format!("hours of {}", self.0), uri)
    }

    #[path("items/{item}")]
    fn item(&self, #[path_param] item: &str) -> Option<SubResource> {
        match item.chars().next()? {
            'b' => Some(SubResource::new(Book)),
            'f' => Some(SubResource::new(Film)),
            _ => None,
        }
    }
}

pub(crate) struct Book;

#[resource]
#[produces("text/plain")]
impl Book {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("book", uri)
    }

    #[get("pages/{n}")]
    fn page(&self, #[path_param] item: Option<&str>, #[path_param] n: i32) -> String {
        format!("page item={};n={n}", opt(item))
    }
}

struct Film;

#[resource]
#[produces("text/html")]
impl Film {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("film", uri)
    }

    #[delete]
    fn delete(&self) {}
}

struct Node(Vec<String>);

#[resource]
#[produces("text/plain")]
impl Node {
    #[get]
    fn get(&self) -> String {
        format!("node {}", list(&self.0))
    }

    #[get("depth")]
    fn depth(&self) -> String {
        format!("depth {}", self.0.len())
    }

    /// `child` is bound once for each level; the parameter gets the innermost.
    #[path("{child}")]
    fn child(&self, #[path_param] child: String) -> Self {
        Self(self.0.iter().cloned().chain([child]).collect())
    }
}
