//! Writes tags and text, and refuses anything that would not be well-formed XML, including its
//! namespaces.

use std::collections::HashSet;

use super::Written;
use crate::formats::xml::{JAXRS, XSI};
use crate::util::excerpt;

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// Text that has been escaped for its place.
#[derive(Default)]
pub(super) struct Escaped(String);

/// The context of a text, which decides what is escaped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    Text,
    Word,
    Attribute,
}

impl Escaped {
    pub(super) fn new(text: &str, quoting: Quoting) -> Result<Self, String> {
        let mut escaped = String::with_capacity(text.len());
        for character in text.chars() {
            match character {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '\r' => escaped.push_str("&#13;"),
                '\n' if quoting != Quoting::Text => escaped.push_str("&#10;"),
                '\t' if quoting != Quoting::Text => escaped.push_str("&#9;"),
                '"' if quoting == Quoting::Attribute => escaped.push_str("&quot;"),
                '\n' | '\t' | ' '..='\u{FFFD}' | '\u{10000}'.. => escaped.push(character),
                _ => {
                    return Err(format!(
                        "it has the character U+{:04X}",
                        u32::from(character)
                    ));
                }
            }
        }
        Ok(Self(escaped))
    }
}

/// An attribute that marks an element as `None` or as a list, where its shape alone would not show
/// that.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Nil,
    List,
}

#[derive(Default)]
pub(super) struct Markup {
    pub(super) xml: String,
    /// The prefixes in scope, each with its namespace.
    namespaces: Vec<(String, String)>,
    /// Where the latest text ended.
    text_end: usize,
}

impl Markup {
    /// Writes an element around whatever `content` writes.
    pub(super) fn element(
        &mut self,
        name: &str,
        attributes: &[(&str, Escaped)],
        mark: Option<Mark>,
        content: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let outer_namespaces = self.namespaces.len();
        self.start_tag(name, attributes, mark)?;
        let start = self.xml.len();
        content(self)?;
        if self.xml.len() == start {
            self.xml.insert(start - 1, '/');
        } else {
            self.xml.extend(["</", name, ">"]);
        }
        self.namespaces.truncate(outer_namespaces);
        Ok(())
    }

    /// Writes the whole content of an element.
    pub(super) fn text(&mut self, text: &str) -> Written {
        self.xml.push_str(&Escaped::new(text, Quoting::Text)?.0);
        Ok(())
    }

    /// Writes text that may be among elements. A reader would take blank text there for
    /// indentation, so an empty CDATA section is put before it.
    pub(super) fn mixed_text(&mut self, text: &str, quoting: Quoting) -> Written {
        if self.text_end == self.xml.len() {
            return Err("two texts would run together".into());
        }
        if text.trim_ascii().is_empty() {
            self.xml.push_str("<![CDATA[]]>");
        }
        self.xml.push_str(&Escaped::new(text, quoting)?.0);
        self.text_end = self.xml.len();
        Ok(())
    }

    fn start_tag(
        &mut self,
        name: &str,
        attributes: &[(&str, Escaped)],
        mark: Option<Mark>,
    ) -> Written {
        for (name, value) in attributes {
            self.declare(name, &value.0)?;
        }
        self.resolve(name)?;
        self.xml.extend(["<", name]);
        let mut seen = HashSet::new();
        for (name, value) in attributes {
            let expanded = match name.split_once(':') {
                Some(("xml" | "xmlns", local)) if is_local_name(local) => (String::new(), *name),
                _ => self
                    .resolve(name)
                    .map(|(namespace, local)| (namespace.into(), local))?,
            };
            if !seen.insert(expanded) {
                return Err(format!("the attribute `{}` appears twice", excerpt(name)));
            }
            self.xml.extend([" ", name, "=\"", &value.0, "\""]);
        }
        match mark {
            Some(Mark::Nil) => self
                .xml
                .extend([" xmlns:xsi=\"", XSI, "\" xsi:nil=\"true\""]),
            Some(Mark::List) => {
                self.xml
                    .extend([" xmlns:jaxrs=\"", JAXRS, "\" jaxrs:list=\"true\""])
            }
            None => {}
        }
        self.xml.push('>');
        Ok(())
    }

    /// Brings a prefix into scope, if the attribute declares one.
    fn declare(&mut self, attribute: &str, namespace: &str) -> Written {
        let prefix = attribute.strip_prefix("xmlns:");
        let is_allowed = match (prefix, namespace) {
            (None, _) if attribute != "xmlns" => return Ok(()),
            (Some("xml"), _) => namespace == XML_NAMESPACE,
            (Some("xmlns"), _) | (Some(_), "") => false,
            _ => ![XML_NAMESPACE, XMLNS_NAMESPACE, JAXRS].contains(&namespace),
        };
        if !is_allowed {
            let (attribute, namespace) = (excerpt(attribute), excerpt(namespace));
            return Err(format!("`{attribute}` may not be \"{namespace}\""));
        }
        self.namespaces
            .extend(prefix.map(|prefix| (prefix.to_owned(), namespace.to_owned())));
        Ok(())
    }

    /// The namespace that a name's prefix stands for, and the rest of the name.
    fn resolve<'n>(&self, name: &'n str) -> Result<(&str, &'n str), String> {
        if !is_name(name) {
            return Err(format!("`{}` is not an XML name", excerpt(name)));
        }
        let Some((prefix, local)) = name.split_once(':') else {
            return Ok(("", name));
        };
        match self.namespaces.iter().rfind(|(known, _)| known == prefix) {
            Some((_, namespace)) => Ok((namespace, local)),
            None => Err(format!("the prefix of `{}` is not declared", excerpt(name))),
        }
    }
}

/// Whether it is a qualified name, by Namespaces in XML 1.0, §4.
pub(super) fn is_name(name: &str) -> bool {
    name.splitn(2, ':').all(is_local_name)
}

fn is_local_name(name: &str) -> bool {
    name.starts_with(can_start_name)
        && name.chars().all(|character| {
            can_start_name(character)
                || matches!(character, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
        })
}

/// XML 1.0, §2.3, without the colon.
fn can_start_name(character: char) -> bool {
    matches!(character,
        'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}'
    )
}
