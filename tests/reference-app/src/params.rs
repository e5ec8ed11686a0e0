//! Every parameter source, on arguments, beans and fields.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use jaxrs::MultiMap;
use jaxrs::prelude::*;
use jaxrs::uri::PathSegment;

use crate::java::Boolean;
use crate::print::{list, map, opt, segment, text};

struct Color(&'static str);

impl FromStr for Color {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = ["red", "green", "blue"]
            .into_iter()
            .find(|known| *known == name);
        known.map(Self).ok_or("expected red, green or blue")
    }
}

/// Written `3x4`. It has no `FromStr`; `Points` parses it.
struct Point(i32, i32);

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({} {})", self.0, self.1)
    }
}

#[provider]
struct Points;

impl ParamConverter for Points {
    type Value = Point;

    fn parse(&self, text: &str, _: &RequestContext) -> jaxrs::Result<Point> {
        let (x, y) = text.split_once('x').ok_or("not a point")?;
        Ok(Point(x.parse()?, y.parse()?))
    }
}

/// A type whose parser picks the status itself.
struct Even(i32);

impl FromStr for Even {
    type Err = jaxrs::Error;

    fn from_str(digits: &str) -> jaxrs::Result<Self> {
        let value: i32 = digits.parse()?;
        if value % 2 != 0 {
            let odd = text(StatusCode::UNPROCESSABLE_ENTITY, format!("odd {value}"));
            return Err(HttpError::from(odd).into());
        }
        Ok(Self(value))
    }
}

#[derive(BeanParam)]
struct Paging {
    #[query_param(default = 1)]
    page: i32,
    #[query_param]
    size: Option<i32>,
}

#[derive(BeanParam)]
struct Search {
    #[path_param]
    scope: String,
    #[query_param("tag")]
    tags: Vec<String>,
    #[matrix_param]
    view: Option<String>,
    #[header_param("X-N")]
    n: Option<i32>,
    #[cookie_param]
    sid: Option<String>,
    #[bean_param]
    paging: Paging,
}

fn three(s: Option<&str>, n: Option<i32>, d: i32) -> String {
    format!("s={};n={};d={d}", opt(s), opt(n))
}

fn four(s: Option<&str>, n: Option<i32>, d: i32, l: &[String]) -> String {
    format!("{};l={}", three(s, n, d), list(l))
}

#[jaxrs::path("params")]
struct Params;

#[resource]
#[produces("text/plain")]
impl Params {
    #[get("path/{s}/{n}")]
    fn path(&self, #[path_param] s: &str, #[path_param] n: i32) -> String {
        format!("s={s};n={n}")
    }

    #[get("path-raw/{s}")]
    fn path_raw(&self, #[path_param(encoded)] s: &str) -> String {
        format!("s={s}")
    }

    #[get("segment/{s}/end")]
    fn one(&self, #[path_param] s: PathSegment) -> String {
        segment(&s)
    }

    #[get("segments/{p:.+}")]
    fn many(&self, #[path_param] p: Vec<PathSegment>) -> String {
        list(p.iter().map(segment))
    }

    #[get("query")]
    fn query(
        &self,
        #[query_param] s: Option<&str>,
        #[query_param] n: Option<i32>,
        #[query_param(default = 7)] d: i32,
        #[query_param] l: Vec<String>,
    ) -> String {
        four(s, n, d, &l)
    }

    #[get("matrix")]
    fn matrix(
        &self,
        #[matrix_param] s: Option<&str>,
        #[matrix_param] n: Option<i32>,
        #[matrix_param(default = 7)] d: i32,
        #[matrix_param] l: Vec<String>,
    ) -> String {
        four(s, n, d, &l)
    }

    #[get("header")]
    fn header(
        &self,
        #[header_param] x_s: Option<&str>,
        #[header_param] x_n: Option<i32>,
        #[header_param(default = 7)] x_d: i32,
        #[header_param] x_l: Vec<String>,
    ) -> String {
        four(x_s, x_n, x_d, &x_l)
    }

    #[get("cookie")]
    fn cookie(
        &self,
        #[cookie_param] s: Option<&str>,
        #[cookie_param] n: Option<i32>,
        #[cookie_param(default = 7)] d: i32,
    ) -> String {
        three(s, n, d)
    }

    #[post("form")]
    #[consumes("application/x-www-form-urlencoded")]
    fn form(
        &self,
        #[form_param] s: Option<&str>,
        #[form_param] n: Option<i32>,
        #[form_param(default = 7)] d: i32,
        #[form_param] l: Vec<String>,
    ) -> String {
        four(s, n, d, &l)
    }

    #[get("raw")]
    fn raw(
        &self,
        #[query_param(encoded)] q: Option<&str>,
        #[matrix_param(encoded)] m: Option<&str>,
    ) -> String {
        format!("q={};m={}", opt(q), opt(m))
    }

    #[post("form-raw")]
    #[consumes("application/x-www-form-urlencoded")]
    fn form_raw(&self, #[form_param(encoded)] s: Option<&str>) -> String {
        format!("s={}", opt(s))
    }

    #[post("form-map")]
    #[consumes("application/x-www-form-urlencoded")]
    fn form_map(&self, form: MultiMap) -> String {
        map(&form)
    }

    #[get("typed")]
    fn typed(
        &self,
        #[query_param] big: Option<i64>,
        #[query_param(default)] on: Boolean,
        #[query_param] color: Option<Color>,
        #[query_param] ns: Vec<i32>,
        #[query_param] set: BTreeSet<String>,
        #[query_param(default = "a,b")] dl: Vec<String>,
    ) -> String {
        let (big, on, color) = (opt(big), on.0, opt(color.map(|color| color.0)));
        let (ns, set, count, dl) = (list(ns), list(set), dl.len(), list(dl));
        format!("big={big};on={on};color={color};ns={ns};set={set};dl={count}{dl}")
    }

    #[get("point")]
    fn point(
        &self,
        #[query_param(convert)] p: Option<Point>,
        #[header_param("X-P", convert, default = "0x0")] h: Point,
    ) -> String {
        format!("p={};h={h}", opt(p))
    }

    #[get("even/{n}")]
    fn even(&self, #[path_param] n: Even) -> String {
        format!("even {}", n.0)
    }

    #[get("bean/{scope}")]
    fn bean(&self, #[bean_param] search: Search) -> String {
        format!(
            "scope={};tags={};view={};n={};sid={};page={};size={}",
            search.scope,
            list(search.tags),
            opt(search.view),
            opt(search.n),
            opt(search.sid),
            search.paging.page,
            opt(search.paging.size)
        )
    }
}

#[jaxrs::path("fields/{id}")]
struct Fields {
    #[path_param]
    id: i32,
    #[query_param(default = "none")]
    q: String,
    #[header_param("X-S")]
    s: Option<String>,
}

#[resource]
#[produces("text/plain")]
impl Fields {
    #[get]
    fn get(&self) -> String {
        format!("id={};q={};s={}", self.id, self.q, opt(self.s.as_ref()))
    }
}
