//! Which root and which of its methods a path goes to.

use jaxrs::context::UriRoutingContext;
use jaxrs::prelude::*;

use crate::print::hit;

#[jaxrs::path("/")]
struct Root;

#[resource]
#[produces("text/plain")]
impl Root {
    #[get]
    fn get(&self) -> &'static str {
        "root"
    }

    #[get("about")]
    fn about(&self) -> &'static str {
        "root.about"
    }

    /// Reachable, because `Leaf` has nothing below it and drops out of longer paths.
    #[get("leaf/{x}")]
    fn below_leaf(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("root.belowLeaf", uri)
    }

    /// Unreachable, because `Templates` is chosen as the root and that choice is final.
    #[get("t/shadowed")]
    fn shadowed(&self) -> &'static str {
        "root.shadowed"
    }
}

#[jaxrs::path("leaf")]
struct Leaf;

#[resource]
#[produces("text/plain")]
impl Leaf {
    #[get]
    fn get(&self) -> &'static str {
        "leaf"
    }
}

#[jaxrs::path("m/{a}")]
struct AnyWord;

#[resource]
#[produces("text/plain")]
impl AnyWord {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("anyWord", uri)
    }

    #[post]
    fn post(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("anyWord.post", uri)
    }

    #[get("info")]
    fn info(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("anyWord.info", uri)
    }
}

#[jaxrs::path(r"m/{n:\d+}")]
struct Digits;

#[resource]
#[produces("text/plain")]
impl Digits {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("digits", uri)
    }

    #[get("next")]
    fn next(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("digits.next", uri)
    }
}

#[jaxrs::path("/m/fixed/")]
struct Fixed;

#[resource]
#[produces("text/plain")]
impl Fixed {
    #[get]
    fn get(&self) -> &'static str {
        "fixed"
    }

    #[get("/own")]
    fn own(&self) -> &'static str {
        "fixed.own"
    }
}

#[jaxrs::path("m/{a}-{b}")]
struct Pair;

#[resource]
#[produces("text/plain")]
impl Pair {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("pair", uri)
    }
}

/// It has as many literal characters as `OneRegex`.
#[jaxrs::path("k/{a}/{b}")]
struct TwoVars;

#[resource]
#[produces("text/plain")]
impl TwoVars {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("twoVars", uri)
    }
}

#[jaxrs::path("k/x{rest:.+}")]
struct OneRegex;

#[resource]
#[produces("text/plain")]
impl OneRegex {
    #[get]
    fn get(&self, #[context] uri: &dyn UriInfo) -> String {
        hit("oneRegex", uri)
    }
}

#[jaxrs::path("shared/{id}")]
struct SharedA;

#[resource]
#[produces("text/plain")]
impl SharedA {
    #[get]
    fn get(&self, #[path_param] id: &str) -> String {
        format!("sharedA id={id}")
    }

    #[get("a")]
    fn a(&self, #[path_param] id: &str) -> String {
        format!("sharedA.a id={id}")
    }
}

#[jaxrs::path("shared/{key}")]
struct SharedB;

#[resource]
#[produces("text/plain")]
impl SharedB {
    #[post]
    fn post(&self, #[path_param] key: &str) -> String {
        format!("sharedB key={key}")
    }

    #[get("b")]
    fn b(&self, #[path_param] key: &str) -> String {
        format!("sharedB.b key={key}")
    }

    #[put("a")]
    fn a(&self, #[path_param] key: &str) -> String {
        format!("sharedB.a key={key}")
    }
}

#[jaxrs::path("t")]
struct Templates {
    #[context]
    uri: UriRoutingContext,
}

#[resource]
#[produces("text/plain")]
impl Templates {
    #[get("sort/{a}")]
    fn any(&self) -> String {
        hit("any", &self.uri)
    }

    #[get("sort/{n:[0-9.]+}")]
    fn number(&self) -> String {
        hit("number", &self.uri)
    }

    #[get("sort/{a}.0")]
    fn suffix(&self) -> String {
        hit("suffix", &self.uri)
    }

    #[get("sort/{a}_{b}.0")]
    fn two_parts(&self) -> String {
        hit("twoParts", &self.uri)
    }

    #[get("sort/10.0")]
    fn literal(&self) -> String {
        hit("literal", &self.uri)
    }

    #[delete("sort/trash")]
    fn trash(&self) -> String {
        hit("trash", &self.uri)
    }

    #[get("count/{a}/{b}")]
    fn count_two(&self) -> String {
        hit("countTwo", &self.uri)
    }

    #[get("count/x{rest:.+}")]
    fn count_one(&self) -> String {
        hit("countOne", &self.uri)
    }

    #[get(r"code/{code:[A-Z]{2}\d{2,3}}")]
    fn code(&self) -> String {
        hit("code", &self.uri)
    }

    #[get(r"pets/{kind:(cat|dog)s?}/{kg:(\d+)(\.\d+)?}/{name}")]
    fn pets(&self) -> String {
        hit("pets", &self.uri)
    }

    #[get("either/{side:left|right}/end")]
    fn either(&self) -> String {
        hit("either", &self.uri)
    }

    #[get("spaced/{ word : [a-z]+ }")]
    fn spaced(&self) -> String {
        hit("spaced", &self.uri)
    }

    #[get("files/{p:.+}")]
    fn file(&self) -> String {
        hit("file", &self.uri)
    }

    #[get("files/{p:.+}/meta")]
    fn meta(&self) -> String {
        hit("meta", &self.uri)
    }

    #[get("maybe/{p:.*}")]
    fn maybe(&self) -> String {
        hit("maybe", &self.uri)
    }

    #[get("name/{base}.{ext}")]
    fn name(&self) -> String {
        hit("name", &self.uri)
    }

    #[get(r"span/{from:\d+}to{to:\d+}")]
    fn span(&self) -> String {
        hit("span", &self.uri)
    }

    #[get("one/{s}")]
    fn one(&self) -> String {
        hit("one", &self.uri)
    }

    #[get("slash/")]
    fn slash(&self) -> String {
        hit("slash", &self.uri)
    }

    #[get("two words")]
    fn space(&self) -> String {
        hit("space", &self.uri)
    }

    #[get("pre%20coded")]
    fn precoded(&self) -> String {
        hit("precoded", &self.uri)
    }

    #[get("café/{s}")]
    fn cafe(&self) -> String {
        hit("cafe", &self.uri)
    }

    #[get("v1.0+(x)")]
    fn punctuation(&self) -> String {
        hit("punctuation", &self.uri)
    }
}
