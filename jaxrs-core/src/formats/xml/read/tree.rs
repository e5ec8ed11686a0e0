//! Parses a document into elements and text.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{Reader, XmlVersion};

use crate::HttpError;
use crate::formats::xml::{JAXRS, XSI};
use crate::formats::{empty_body, too_deep};
use crate::util::excerpt;

pub(super) enum Node<'x> {
    Element(Element<'x>),
    /// All the text between two tags, or an attribute's value.
    Text {
        text: Cow<'x, str>,
        has_cdata: bool,
    },
}

pub(super) struct Element<'x> {
    /// The name, including any prefix.
    pub(super) name: &'x str,
    pub(super) attributes: Box<[(&'x str, Node<'x>)]>,
    children: Box<[Node<'x>]>,
    pub(super) is_nil: bool,
    pub(super) is_list: bool,
}

impl<'x> Node<'x> {
    pub(super) fn as_element(&self) -> Option<&Element<'x>> {
        match self {
            Self::Element(element) => Some(element),
            Self::Text { .. } => None,
        }
    }

    /// The text, unless there are elements inside.
    pub(super) fn text(&self) -> Option<&str> {
        match self {
            Self::Text { text, .. } => Some(text),
            Self::Element(element) => match &*element.children {
                [] => Some(""),
                [Self::Text { text, .. }] => Some(text),
                _ => None,
            },
        }
    }

    /// The children, without the indentation between them.
    pub(super) fn content(&self) -> impl Iterator<Item = &Self> {
        let children = self
            .as_element()
            .map_or(&[][..], |element| &element.children);
        children.iter().filter(|child| match child {
            Self::Text { text, has_cdata } => *has_cdata || !text.trim_ascii().is_empty(),
            Self::Element(_) => true,
        })
    }
}

/// `name` unchanged if it is in `known`, and otherwise without its namespace prefix.
pub(super) fn known_name<'n>(name: &'n str, known: &[&str]) -> &'n str {
    match name.split_once(':') {
        Some((_, local)) if !known.contains(&name) => local,
        _ => name,
    }
}

/// Returns the root element.
pub(super) fn parse(xml: &str, nesting: usize) -> Result<Node<'_>, HttpError> {
    // Strip byte-order marks here, because quick-xml would skip them without counting them in its
    // positions.
    let xml = xml.trim_start_matches('\u{FEFF}');
    let mut reader = Reader::from_str(xml);
    let mut tree = Tree::default();
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().map_err(malformed)? {
            Event::Start(_) | Event::Empty(_) if tree.open.len() == nesting => {
                return Err(too_deep("XML", nesting));
            }
            Event::Start(tag) => tree.open(xml, start, &tag)?,
            Event::Empty(tag) => {
                tree.open(xml, start, &tag)?;
                tree.close();
            }
            Event::End(_) => tree.close(),
            Event::Text(text) if tree.open.is_empty() && text.trim().is_empty() => {}
            Event::Text(text) => tree.add_text(text.xml_content(tree.version), false)?,
            Event::CData(text) => tree.add_text(text.xml_content(tree.version), true)?,
            Event::GeneralRef(reference) => tree.add_text(resolve(&reference)?, false)?,
            Event::Decl(head) => tree.version = head.xml_version().map_err(malformed)?,
            Event::DocType(_) => return Err(malformed("a DOCTYPE is not allowed")),
            Event::Comment(_) | Event::PI(_) => {}
            Event::Eof if !tree.open.is_empty() => {
                return Err(malformed("an element is not closed"));
            }
            Event::Eof => return tree.nodes.pop().ok_or_else(|| empty_body("XML")),
        }
    }
}

#[derive(Default)]
struct Tree<'x> {
    /// The unclosed elements, each with the index in `nodes` where its children start.
    open: Vec<(Element<'x>, usize)>,
    nodes: Vec<Node<'x>>,
    namespaces: NamespaceResolver,
    version: XmlVersion,
}

impl<'x> Tree<'x> {
    /// Opens the element whose `<` is at `start`.
    fn open(&mut self, xml: &'x str, start: usize, tag: &BytesStart<'_>) -> Result<(), HttpError> {
        if self.open.is_empty() && !self.nodes.is_empty() {
            return Err(malformed("it has more than one root element"));
        }
        self.namespaces.push(tag).map_err(malformed)?;
        // The same text as `tag`, but borrowed for as long as the document.
        let source = xml
            .get(start + 1..start + 1 + tag.len())
            .unwrap_or_default();
        let name = source.get(..tag.name().0.len());
        let name = name.ok_or_else(|| malformed("a tag cannot be read"))?;
        let (mut attributes, mut is_nil, mut is_list) = (Vec::new(), false, false);
        for attribute in Attributes::new(source, name.len()) {
            let attribute = attribute.map_err(malformed)?;
            let text = attribute
                .normalized_value(self.version)
                .map_err(malformed)?;
            let is_true = matches!(text.trim_ascii(), "true" | "1");
            if let (ResolveResult::Bound(namespace), local) =
                self.namespaces.resolve_attribute(attribute.key)
            {
                is_nil |= is_true && (namespace.0, local.into_inner()) == (XSI, "nil");
                is_list |= is_true && (namespace.0, local.into_inner()) == (JAXRS, "list");
            }
            let has_cdata = false;
            attributes.push((attribute.key.0, Node::Text { text, has_cdata }));
        }
        let element = Element {
            name,
            attributes: attributes.into(),
            children: Box::default(),
            is_nil,
            is_list,
        };
        self.open.push((element, self.nodes.len()));
        Ok(())
    }

    fn close(&mut self) {
        if let Some((mut element, first_child)) = self.open.pop() {
            element.children = self.nodes.drain(first_child..).collect();
            self.nodes.push(Node::Element(element));
            self.namespaces.pop();
        }
    }

    fn add_text(&mut self, more: Cow<'x, str>, is_cdata: bool) -> Result<(), HttpError> {
        let Some(&(_, first_child)) = self.open.last() else {
            return Err(malformed("it has text outside the root element"));
        };
        match self.nodes[first_child..].last_mut() {
            Some(Node::Text { text, has_cdata }) => {
                text.to_mut().push_str(&more);
                *has_cdata |= is_cdata;
            }
            _ => self.nodes.push(Node::Text {
                text: more,
                has_cdata: is_cdata,
            }),
        }
        Ok(())
    }
}

fn resolve(reference: &BytesRef<'_>) -> Result<Cow<'static, str>, HttpError> {
    if let Some(character) = reference.resolve_char_ref().map_err(malformed)? {
        return Ok(character.to_string().into());
    }
    let text = quick_xml::escape::resolve_xml_entity(reference).map(Cow::Borrowed);
    text.ok_or_else(|| {
        malformed(format_args!(
            "the entity `&{};` is not defined",
            &**reference
        ))
    })
}

#[cold]
fn malformed(cause: impl std::fmt::Display) -> HttpError {
    let cause = excerpt(&cause.to_string());
    HttpError::bad_request(format!("the body is not valid XML: {cause}"))
}
