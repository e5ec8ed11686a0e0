//! Builds a typed link's URI, and checks that routing would match it to the intended resource.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use jaxrs_syntax::{Captures, PathPattern, UriComponent, UriReference};
use smallvec::SmallVec;

/// What is needed to make a link absolute, and to check it against the application's roots.
#[derive(Clone, Copy)]
pub(crate) struct LinkBase<'a> {
    pub(crate) uri: &'a UriReference,
    pub(crate) roots: &'a dyn RootTemplates,
}

/// The templates of an application's root resources. A link made for one root may be matched by
/// another.
pub(crate) trait RootTemplates {
    /// The root template that routing would choose for `path`.
    fn winner(&self, path: &str) -> Option<&PathPattern>;
}

/// The error when a link cannot be written as a URI that leads back to the same resource with the
/// same values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError(pub(crate) String);

impl LinkError {
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot build the link: {}", self.0)
    }
}

impl std::error::Error for LinkError {}

/// The templates of one resource. Each has a flag for whether it is a locator, and so may match
/// only a prefix of the path.
#[derive(Debug)]
pub struct LinkTable {
    templates: &'static [(&'static str, bool)],
    sorted: OnceLock<Vec<Sibling>>,
}

#[derive(Debug)]
struct Sibling {
    template: &'static str,
    pattern: PathPattern,
    is_locator: bool,
}

impl LinkTable {
    /// A table whose templates are parsed on first use.
    pub const fn new(templates: &'static [(&'static str, bool)]) -> Self {
        Self {
            templates,
            sorted: OnceLock::new(),
        }
    }

    fn siblings(&self) -> &[Sibling] {
        self.sorted.get_or_init(|| {
            let parse = |&(template, is_locator)| {
                Some(Sibling {
                    template,
                    pattern: PathPattern::parse(template).ok()?,
                    is_locator,
                })
            };
            let mut siblings: Vec<Sibling> = self.templates.iter().filter_map(parse).collect();
            siblings.sort_by(|a, b| {
                let [a, b] = [a, b].map(|sibling| sibling.pattern.precedence(sibling.is_locator));
                a.cmp(&b)
            });
            siblings
        })
    }

    /// The template that routing would choose for `path`, and how many bytes it would match.
    fn winner(&self, path: &str) -> Option<(&PathPattern, usize)> {
        self.siblings().iter().find_map(
            |Sibling {
                 pattern,
                 is_locator,
                 ..
             }| {
                let length = pattern.match_prefix(path, &mut Captures::new())?;
                (*is_locator || path.len() - length <= 1).then_some((pattern, length))
            },
        )
    }
}

/// A typed link, without its type.
#[derive(Clone, Debug, Default)]
pub struct LinkPath {
    /// The URI that the link was parsed from, if any. The steps are then appended to this URI
    /// instead of the base URI.
    parsed: Option<UriReference>,
    steps: Vec<Step>,
    /// Includes matrix parameters.
    path: String,
    query: String,
    flaw: Option<Box<Flaw>>,
}

/// Why the link cannot be rendered.
#[derive(Clone, Debug)]
struct Flaw {
    error: LinkError,
    /// The text that failed to parse as a URI, if that is the cause.
    unparsable: String,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    table: &'static LinkTable,
    pattern: &'static PathPattern,
    length: usize,
}

impl LinkPath {
    pub(super) fn parsed(uri: UriReference) -> Self {
        Self {
            parsed: Some(uri),
            ..Self::default()
        }
    }

    pub(super) fn unparsable(text: String, cause: impl fmt::Display) -> Self {
        Self {
            flaw: Some(Box::new(Flaw {
                error: LinkError::new(cause),
                unparsable: text,
            })),
            ..Self::default()
        }
    }

    pub(crate) fn unparsable_text(&self) -> &str {
        self.flaw.as_ref().map_or("", |flaw| &flaw.unparsable)
    }

    pub(super) fn is_parsed(&self) -> bool {
        self.parsed.is_some()
    }

    /// Extends this link with one of `table`'s templates, filling its variables from `values`.
    pub(crate) fn follow(
        &self,
        table: &'static LinkTable,
        template: &str,
        values: &[(&str, Result<String, String>)],
    ) -> Self {
        let mut siblings = table.siblings().iter();
        let Some(Sibling { pattern, .. }) = siblings.find(|one| one.template == template) else {
            return self.clone();
        };
        let mut in_order = SmallVec::<[&str; 4]>::new();
        let mut room = self.path.len() + pattern.route().len();
        for variable in pattern.variables() {
            match values.iter().find(|(name, _)| *name == variable.name()) {
                Some((_, Ok(value))) => {
                    in_order.push(value);
                    room += value.len();
                }
                Some((_, Err(cause))) => return self.clone().failed(cause),
                None => {}
            }
        }
        let mut next = Self {
            parsed: self.parsed.clone(),
            steps: Vec::with_capacity(self.steps.len() + 1),
            path: String::with_capacity(room),
            query: self.query.clone(),
            flaw: self.flaw.clone(),
        };
        next.steps.extend_from_slice(&self.steps);
        next.path.push_str(&self.path);
        match pattern.expand_onto(&mut next.path, &in_order) {
            Ok(()) => next.steps.push(Step {
                table,
                pattern,
                length: next.path.len() - self.path.len(),
            }),
            Err(error) => return next.failed(error),
        }
        next
    }

    /// Marks the link as invalid. Only the first cause is kept.
    pub(crate) fn failed(mut self, cause: impl fmt::Display) -> Self {
        self.flaw.get_or_insert(Box::new(Flaw {
            error: LinkError::new(cause),
            unparsable: String::new(),
        }));
        self
    }

    pub(crate) fn with_query(mut self, name: &str, value: &str) -> Self {
        let encode = |text| UriComponent::QueryParam.encode(text);
        let separator = if self.query.is_empty() { "" } else { "&" };
        self.query
            .extend([separator, &encode(name), "=", &encode(value)]);
        self
    }

    pub(crate) fn with_matrix(mut self, name: &str, value: &str) -> Self {
        let encode = |text| UriComponent::MatrixParam.encode(text);
        self.path.extend([";", &encode(name), "=", &encode(value)]);
        self
    }

    /// Appends `item` to the `separator`-delimited list in the query parameter `name`, adding the
    /// parameter if it is missing.
    pub(crate) fn with_query_item(mut self, name: &str, item: &str, separator: char) -> Self {
        let component = UriComponent::QueryParam;
        let Some(end) = end_of_pair(&self.query, '&', &component.encode(name)) else {
            return self.with_query(name, item);
        };
        self.query
            .insert_str(end, &later_item(component, item, separator));
        self
    }

    pub(crate) fn with_matrix_item(mut self, name: &str, item: &str, separator: char) -> Self {
        let (component, start) = (UriComponent::MatrixParam, self.path.rfind('/').unwrap_or(0));
        let Some(end) = end_of_pair(&self.path[start..], ';', &component.encode(name)) else {
            return self.with_matrix(name, item);
        };
        self.path
            .insert_str(start + end, &later_item(component, item, separator));
        self
    }

    pub(crate) fn without_query(mut self, name: &str) -> Self {
        self.query = without(&self.query, "&", &UriComponent::QueryParam.encode(name));
        self
    }

    pub(crate) fn without_matrix(mut self, name: &str) -> Self {
        let last_segment = self.path.split_off(self.path.rfind('/').unwrap_or(0));
        self.path += &without(&last_segment, ";", &UriComponent::MatrixParam.encode(name));
        self
    }

    /// Renders the link as an absolute URI under `base`, or as a root-relative one without a base.
    pub(crate) fn render(&self, base: Option<LinkBase<'_>>) -> Result<UriReference, LinkError> {
        self.verify(base)?;
        let (start, query, fragment) = match &self.parsed {
            Some(uri) if self.path.is_empty() && self.query.is_empty() => return Ok(uri.clone()),
            Some(uri) => (
                uri.as_str().split(['?', '#']).next().unwrap_or_default(),
                uri.query(),
                uri.fragment(),
            ),
            None => (base.map_or("", |base| base.uri.as_str()), None, None),
        };
        let mut text = String::with_capacity(start.len() + self.path.len() + self.query.len());
        text.push_str(start.trim_end_matches('/'));
        if self.parsed.is_none() && !self.path.starts_with('/') {
            text.push('/');
        }
        text.push_str(&self.path);
        if text.starts_with("//") {
            return Err(LinkError::new(
                "its first segment is empty, so it would be read as a host",
            ));
        }
        let queries = query
            .into_iter()
            .chain([self.query.as_str()])
            .filter(|query| !query.is_empty());
        for (query, separator) in queries.zip(["?", "&"]) {
            text.extend([separator, query]);
        }
        text.extend(fragment.into_iter().flat_map(|fragment| ["#", fragment]));
        match self.parsed {
            Some(_) => text.parse().map_err(LinkError::new),
            // No need to parse: everything after the base URI was encoded by this module.
            None => Ok(UriReference::from_checked(text)),
        }
    }

    /// Replays routing on the path. A value such as `me` in `{id}` may produce a path that another
    /// template would match instead.
    fn verify(&self, base: Option<LinkBase<'_>>) -> Result<(), LinkError> {
        if let Some(flaw) = &self.flaw {
            return Err(flaw.error.clone());
        }
        let bare = without_matrix_parameters(&self.path);
        let taken_by = |other: &PathPattern| {
            let other = other.template();
            LinkError::new(format!(
                "a request for `{bare}` would be matched by `{other}`"
            ))
        };
        let mut rest = &*bare;
        for step in &self.steps {
            let is_at_own_path = step.pattern.is_empty() && rest.is_empty();
            match step.table.winner(rest) {
                Some((winner, length))
                    if !is_at_own_path
                        && (winner.key(), length) != (step.pattern.key(), step.length) =>
                {
                    return Err(taken_by(winner));
                }
                _ => rest = &rest[step.length..],
            }
        }
        // Checking against other roots needs the application, and a link that starts at a root.
        let (Some(base), Some(root), None) = (base, self.steps.first(), &self.parsed) else {
            return Ok(());
        };
        let winner = base.roots.winner(&bare);
        match winner.filter(|winner| winner.key() != root.pattern.key()) {
            Some(other) if other.precedence(false) < root.pattern.precedence(false) => {
                Err(taken_by(other))
            }
            _ => Ok(()),
        }
    }
}

fn without_matrix_parameters(path: &str) -> Cow<'_, str> {
    if !path.contains(';') {
        return path.into();
    }
    let segments = path.split('/').filter_map(|one| one.split(';').next());
    segments.collect::<Vec<_>>().join("/").into()
}

fn without(pairs: &str, separator: &str, name: &str) -> String {
    let is_other = |pair: &&str| pair.split_once('=').is_none_or(|(own, _)| own != name);
    pairs
        .split(separator)
        .filter(is_other)
        .collect::<Vec<_>>()
        .join(separator)
}

fn end_of_pair(pairs: &str, delimiter: char, name: &str) -> Option<usize> {
    let mut start = 0;
    pairs.split(delimiter).find_map(|pair| {
        let end = start + pair.len();
        start = end + 1;
        (pair.split_once('=')?.0 == name).then_some(end)
    })
}

/// Encodes a list item with its leading separator. A comma is not encoded, as in RFC 6570.
fn later_item(component: UriComponent, item: &str, separator: char) -> String {
    match separator {
        ',' => format!(",{}", component.encode(item)),
        _ => component.encode(&format!("{separator}{item}")).into_owned(),
    }
}
