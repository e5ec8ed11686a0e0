//! What the Java application gets from its standard library.

use std::convert::Infallible;
use std::str::FromStr;

use jaxrs::http::HeaderMap;

/// `Boolean.valueOf`: anything but `true` is false.
#[derive(Default)]
pub(crate) struct Boolean(pub(crate) bool);

impl FromStr for Boolean {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self(text.eq_ignore_ascii_case("true")))
    }
}

/// `getHeaderString`: all of a header's lines, joined.
pub(crate) fn header(headers: &HeaderMap, name: &str) -> Option<String> {
    let lines = headers
        .get_all(name)
        .iter()
        .filter_map(|line| line.to_str().ok());
    lines
        .map(String::from)
        .reduce(|joined, line| joined + "," + &line)
}
