//! Recursive types in JSON, XML and CBOR. The input is a body.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::LazyLock;

use jaxrs::prelude::*;
use jaxrs::provider::{Cbor, Message, Xml};
use jaxrs::{Bytes, EntityType};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Property;
use crate::exchange::block_on;

/// A body is a short 4xx, or a value that comes back equal in each format that can hold it.
pub const JSON_VALUES: Property = Property {
    name: "json_values",
    check: |body| check(MediaType::APPLICATION_JSON, body),
    examples: &[
        br#"{"@id":1,"note":"a <b>","rows":[[-1,2],[]],"kids":[{"rows":[],"kids":[],"term":"Nil"}],"table":{"k":[null,"x"]}}"#,
        br#"{"Pair":[{"Not":{"All":["Nil",{"Text":" "}]}},{"Node":{"rows":[],"kids":[]}}]}"#,
        b"[[[[[[[[[[[[[[[[[],[[]],1]]]]]]]]]]]]]]]]",
        br#"{"kind":"Branch","name":"a","below":[{"kind":"Leaf"}]}"#,
    ],
};

/// The same as [`JSON_VALUES`], for XML.
pub const XML_VALUES: Property = Property {
    name: "xml_values",
    check: |body| check(MediaType::APPLICATION_XML, body),
    examples: &[
        b"<n id='1'><note>a&amp;<![CDATA[b]]></note><rows>-1 2</rows><rows/><kids><term>Nil</term></kids><table><k>x</k><k/></table></n>",
        b"<Not><Pair><item><All>Nil Nil</All></item><item><Node><kids/></Node></item></Pair></Not>",
        b"<a xmlns:j='urn:jaxrs:xml' xmlns:x='http://www.w3.org/2001/XMLSchema-instance'><b j:list='true'><c><d/></c></b><note x:nil='true'/></a>",
        b"<t><kind>Branch</kind><name>a</name><below><kind>Leaf</kind></below><below kind='Leaf'/></t>",
    ],
};

/// The same as [`JSON_VALUES`], for CBOR.
pub const CBOR_VALUES: Property = Property {
    name: "cbor_values",
    check: |body| check(MediaType::APPLICATION_CBOR, body),
    examples: &[
        b"\xA4\x63@id\x01\x64rows\x82\x82\xF9\x3C\x00\x02\x80\x64kids\x9F\xFF\x65table\xA1\x61k\x82\xF6\x7F\x61x\xFF",
        b"\xA1\x64Pair\x82\xA1\x63Not\xA1\x63All\x81\x63Nil\xBF\x64Text\xC0\x61a\xFF",
        b"\x81\x81\x81\x81\x81\x81\x81\x81\x81\x81\x81\x81\x81\x41\x78",
        b"\xA3\x64kind\x66Branch\x64name\x61a\x65below\x9B\0\0\0\0\0\0\0\x01\xA1\x64kind\x64Leaf",
    ],
};

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Node {
    #[serde(rename = "@id")]
    id: Option<i64>,
    note: Option<String>,
    rows: Vec<Vec<i16>>,
    kids: Vec<Node>,
    term: Option<Term>,
    table: Option<BTreeMap<String, Vec<Option<String>>>>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
enum Term {
    Nil,
    Text(String),
    Not(Box<Term>),
    All(Vec<Term>),
    Pair(Box<Term>, Box<Term>),
    Node(Box<Node>),
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Nest(Vec<Nest>);

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "kind")]
enum Tagged {
    Leaf,
    Branch { name: String, below: Vec<Tagged> },
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    let builder = Application::builder().provider::<Xml>().provider::<Cbor>();
    builder.build().unwrap()
});

fn check(format: MediaType, body: &[u8]) {
    comes_back::<Node>(&format, body);
    comes_back::<Term>(&format, body);
    comes_back::<Nest>(&format, body);
    // XML gives these back as text, so they are only read.
    let _ = read::<serde_json::Value>(&format, body);
    let _ = read::<Tagged>(&format, body);
}

fn comes_back<T>(format: &MediaType, body: &[u8])
where
    T: Clone + Debug + DeserializeOwned + PartialEq + Send + Serialize + Sync + 'static,
{
    let Ok(value) = read::<T>(format, body) else {
        return;
    };
    for format in [
        MediaType::APPLICATION_JSON,
        MediaType::APPLICATION_XML,
        MediaType::APPLICATION_CBOR,
    ] {
        let (mut written, mut message) = (Vec::new(), Message::new(format.clone()));
        let entity = Entity::serde(value.clone());
        let back = block_on(APP.workers().write_to(entity, &mut written, &mut message))
            .map_err(refusal)
            .and_then(|()| read::<T>(&format, &written));
        match back {
            Ok(back) => assert_eq!(back, value, "{}", written.escape_ascii()),
            // One format may need more levels than another.
            Err(detail) => assert!(
                detail.contains("XML cannot hold") || detail.contains("nested deeper"),
                "{detail}: {}",
                written.escape_ascii()
            ),
        }
    }
}

fn read<T: DeserializeOwned + Send + Sync + 'static>(
    format: &MediaType,
    body: &[u8],
) -> Result<T, String> {
    let (input, mut message) = (
        Bytes::copy_from_slice(body).into(),
        Message::new(format.clone()),
    );
    let reading = APP
        .workers()
        .read_from(EntityType::deserializable::<T>(), input, &mut message);
    Ok(block_on(reading).map_err(refusal)?.downcast().unwrap())
}

/// Checks that the error is a short 4xx, and returns what it says.
fn refusal(error: jaxrs::Error) -> String {
    let status = error.downcast_ref::<HttpError>().map(HttpError::status);
    assert!(
        status.is_some_and(|status| status.is_client_error()),
        "{error:?}"
    );
    let detail = error.to_string();
    assert!(detail.chars().count() < 700, "{detail}");
    detail
}
