//! Checks at compile time that a `#[path_param]` is in its method's or its root's template.
//!
//! The two templates are on different items, so no macro sees both. Instead, a root gets an
//! inherent const that lists its variables. For any other type, the const of [`NotARoot`] applies.

use std::marker::PhantomData;

pub trait NotARoot {
    const __JAXRS_VARIABLES: Option<&'static [&'static str]> = None;
}

impl<T: ?Sized> NotARoot for T {}

pub struct IsOption<T: ?Sized>(PhantomData<T>);

impl<T> IsOption<Option<T>> {
    pub const IS_OPTION: bool = true;
}

pub trait NotAnOption {
    const IS_OPTION: bool = false;
}

impl<T: ?Sized> NotAnOption for IsOption<T> {}

pub struct Message {
    bytes: [u8; 1024],
    length: usize,
}

impl Message {
    const fn push(mut self, text: &str) -> Self {
        let mut at = 0;
        while at < text.len() && self.length < self.bytes.len() {
            self.bytes[self.length] = text.as_bytes()[at];
            (at, self.length) = (at + 1, self.length + 1);
        }
        self
    }

    pub const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "the path has no variable for this `#[path_param]`",
        }
    }
}

const fn is_same(a: &str, b: &str) -> bool {
    let mut at = 0;
    while at < a.len() && at < b.len() && a.as_bytes()[at] == b.as_bytes()[at] {
        at += 1;
    }
    at == a.len() && at == b.len()
}

/// The compile error's message if the path parameter `name` is in neither the method's template
/// (`own`) nor the root's.
pub const fn missing_variable(
    name: &str,
    is_option: bool,
    root: Option<&[&str]>,
    own: &[&str],
) -> Option<Message> {
    let (Some(root), false) = (root, is_option) else {
        return None;
    };
    let mut message = Message {
        bytes: [0; 1024],
        length: 0,
    }
    .push("the path has no variable `")
    .push(name);
    message = message.push(if root.len() + own.len() == 0 {
        "`"
    } else {
        "`; it has "
    });
    let mut at = 0;
    while at < root.len() + own.len() {
        let variable = if at < root.len() {
            root[at]
        } else {
            own[at - root.len()]
        };
        if is_same(variable, name) {
            return None;
        }
        message = message
            .push(if at == 0 { "`" } else { ", `" })
            .push(variable)
            .push("`");
        at += 1;
    }
    message = match (own.last(), root.last()) {
        (Some(variable), _) | (None, Some(variable)) => message
            .push("\nhelp: use the variable's name, as in `#[path_param(\"")
            .push(variable)
            .push("\")]`, or add `{"),
        (None, None) => message.push("\nhelp: add `{"),
    };
    Some(message.push(name).push("}` to the path"))
}
