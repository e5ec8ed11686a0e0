//! Text, forms, JSON, XML, CBOR and gzip. The input is header lines, an empty line and a body.

use std::sync::LazyLock;

use jaxrs::prelude::*;
use jaxrs::provider::{Cbor, Gzip, Xml};
use jaxrs::{Limits, MultiMap};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::Property;
use crate::exchange::{exchange, request};

/// No body causes a 5xx, whichever type reads it and whichever format it goes back in.
pub const ENTITIES: Property = Property {
    name: "entities",
    check,
    examples: &[
        b"content-type:application/json\naccept:application/xml\n\n\xEF\xBB\xBF{\"name\":\"\\u00e9[\",\"tags\":[1,2],\"kids\":[{\"name\":\"\"}]}",
        b"content-type:application/json;charset=utf-16\naccept:application/cbor\n\n\xFF\xFE{\0}\0",
        b"content-type:application/json\n\n\0\0\0[\0\0\x001\0\0\0]",
        b"content-type:application/xml\n\n<?xml version='1.0' encoding='ISO-8859-1'?><n a='1'><name>\xE9&amp;&#65;<![CDATA[x]]></name><tags>1</tags><kids/><!-- c --></n>",
        b"content-type:text/xml\naccept:text/xml\n\n<items xmlns:x='u'><item>1</item><x:item>2</x:item></items>",
        b"content-type:application/cbor\n\n\xA3\x64name\x7F\x61a\xFF\x64tags\x9F\x01\xC2\x41\x02\xFF\x64kids\x81\xA0",
        b"content-type:application/x-www-form-urlencoded;charset=windows-1252\n\nname=%E9+x&tags=1&tags=2&=&y",
        b"content-type:text/plain;charset=shift_jis\n\n 12\x82\xA0",
        b"content-type:text/plain;charset=utf-16be\n\n\xD8\x3E\xDD\x80",
        b"content-type:application/json\ncontent-encoding:gzip\n\n\x1F\x8B\x08\0\0\0\0\0\0\x03\xAB\xAE\x05\0\x43\xBF\xA6\xA3\x02\0\0\0",
    ],
};

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Node {
    name: String,
    tags: Vec<i64>,
    kids: Vec<Node>,
}

#[jaxrs::path("/")]
struct Readers;

#[resource]
impl Readers {
    #[post("node")]
    #[consumes(
        "application/json",
        "application/xml",
        "text/xml",
        "application/cbor",
        "application/x-www-form-urlencoded"
    )]
    fn node(&self, node: Node) -> Node {
        node
    }

    #[post("list")]
    fn list(&self, list: Option<Vec<u32>>) -> Vec<u32> {
        list.unwrap_or_default()
    }

    #[post("ignored")]
    fn ignored(&self, _body: IgnoredAny) {}

    #[post("text")]
    #[produces("text/plain;charset=iso-8859-1")]
    fn text(&self, text: String) -> String {
        text
    }

    #[post("number")]
    fn number(&self, number: i32) -> i32 {
        number
    }

    #[post("map")]
    fn map(&self, form: MultiMap) -> MultiMap {
        form
    }

    #[post("fields")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn fields(&self, #[form_param] name: Option<String>, #[form_param] tags: Vec<i64>) -> String {
        format!("{name:?} {tags:?}")
    }
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    let builder = Application::builder().limits(Limits::default().with_entity_size(64 * 1024));
    let builder = builder
        .provider::<Xml>()
        .provider::<Cbor>()
        .provider::<Gzip>();
    builder.resource::<Readers>().build().unwrap()
});

fn check(input: &[u8]) {
    for target in [
        "/node", "/list", "/ignored", "/text", "/number", "/map", "/fields",
    ] {
        let request = request(b"POST", target.as_bytes(), input).unwrap();
        exchange(APP.clone().into_service(), request);
    }
}
