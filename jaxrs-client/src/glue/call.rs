//! Builds and sends the request of a generated client method.

use std::sync::OnceLock;

use http::header::ACCEPT;
use http::{HeaderValue, Method};
use jaxrs_core::Entity;
use jaxrs_core::glue::MediaTypeList;
use jaxrs_core::model::ParamSource;
use jaxrs_syntax::{
    FULL_QUALITY, MediaType, MultiMap, PathPattern, UriError, UriText, parse_produces,
};

use super::arguments::Texts;
use super::params::{Params, unsendable};
use crate::{ClientError, ClientResponse, EventSource, Target};

/// The trait's path template and the method's, joined.
pub struct Path {
    template: &'static str,
    pattern: OnceLock<Result<PathPattern, UriError>>,
}

impl Path {
    pub const fn new(template: &'static str) -> Self {
        Self {
            template,
            pattern: OnceLock::new(),
        }
    }

    /// Expands the template to a path from which a server would extract exactly these values.
    fn expand(&self, params: &Params, base: &Target) -> Result<String, String> {
        let pattern = self
            .pattern
            .get_or_init(|| PathPattern::parse(self.template));
        let pattern = pattern.as_ref().map_err(UriError::to_string)?;
        let names = pattern.variables().iter().map(|variable| variable.name());
        let values = names
            .map(|name| params.path_value(name, base))
            .collect::<Result<Vec<_>, _>>()?;
        let mut path = pattern.expand(&values).map_err(|error| error.to_string())?;
        // jaxrs ignores a trailing slash, but other servers do not.
        if self.template.ends_with('/') && !path.ends_with('/') {
            path.push('/');
        }
        Ok(path)
    }
}

/// Parses the media types. The macro has checked the literals, but it cannot see a constant's
/// value.
fn parsed(list: MediaTypeList) -> Result<Vec<(MediaType, u16)>, String> {
    let parse = |text| {
        parse_produces(text)
            .map_err(|error| format!("the media type `{text}` is malformed: {error}"))
    };
    list.iter().map(|one| parse(one.text())).collect()
}

#[diagnostic::on_unimplemented(
    message = "a locator must return another proxy, but `{Self}` is not a proxy",
    label = "expected the `NameClient` of a `#[jaxrs::client] trait Name`, or a `Target`",
    note = "a method with a `#[path]` and no verb is a locator; to make a request, add a verb \
            such as `#[get]`"
)]
pub trait Proxy {
    fn at(base: Target) -> Self;
}

#[diagnostic::do_not_recommend]
impl Proxy for Target {
    fn at(base: Target) -> Self {
        base
    }
}

/// Maps an API trait's generated `NameServer` type to its `NameClient`.
pub trait HasClient {
    type Client: Proxy;
}

pub struct Call {
    target: Target,
    method: Method,
    form: Option<MultiMap>,
    entity: Option<Entity>,
    produced: Option<HeaderValue>,
    refuses_errors: bool,
}

impl Call {
    pub fn new(base: &Target, path: &Path, params: Params) -> Self {
        let target = match path.expand(&params, base) {
            Ok(path) => base.clone().path(UriText::encoded(path)),
            Err(error) => base.clone().refuse(error),
        };
        let call = Self {
            target,
            method: Method::GET,
            form: None,
            entity: None,
            produced: None,
            refuses_errors: false,
        };
        let others = (params.0.into_iter()).filter(|param| param.0 != ParamSource::Path);
        others.fold(call, |call, (source, name, texts)| {
            call.param(source, name, texts)
        })
    }

    fn param(mut self, source: ParamSource, name: &str, texts: Texts) -> Self {
        let values = match texts {
            Ok(texts) => texts.into_iter(),
            Err(cause) => {
                self.target = self.target.refuse(unsendable(name, &cause));
                return self;
            }
        };
        let add: fn(Target, &str, String) -> Target = match source {
            ParamSource::Query => |target, name, value| target.query_param(name, value),
            ParamSource::Matrix => |target, name, value| target.matrix_param(name, value),
            ParamSource::Header => |target, name, value| target.header(name, value),
            ParamSource::Cookie => |target, name, value| target.cookie(name, value),
            _ => {
                let pairs = values.map(|value| (name, value));
                self.form.get_or_insert_default().extend(pairs);
                return self;
            }
        };
        self.target = values.fold(self.target, |target, value| add(target, name, value));
        self
    }

    pub fn method(mut self, name: &str) -> Self {
        match name.parse() {
            Ok(method) => self.method = method,
            Err(error) => self.target = self.target.refuse(error),
        }
        self
    }

    /// Sets Accept from `#[produces]`. The server's preference, `qs`, becomes the client's `q`.
    pub fn accept(mut self, produces: MediaTypeList) -> Self {
        let produces = match parsed(produces) {
            Ok(produces) => produces,
            Err(mistake) => return self.refuse(mistake),
        };
        if let [(only, _)] = &produces[..]
            && only.is_concrete()
        {
            self.produced = only.as_str().parse().ok();
        }
        let ranges = produces.iter().map(|(media_type, qs)| match *qs {
            FULL_QUALITY => media_type.to_string(),
            qs => format!("{media_type};q={}", f64::from(qs) / 1000.0),
        });
        let ranges = ranges.collect::<Vec<_>>().join(", ");
        self.target = self.target.set(ACCEPT, ranges.as_bytes());
        self
    }

    pub fn entity(mut self, entity: Option<Entity>, consumes: MediaTypeList) -> Self {
        let mut consumes = match parsed(consumes) {
            Ok(consumes) => consumes.into_iter().map(|(media_type, _)| media_type),
            Err(mistake) => return self.refuse(mistake),
        };
        if let Some(media_type) = consumes
            .find(MediaType::is_concrete)
            .filter(|_| entity.is_some())
        {
            self.target = self.target.content_type(media_type);
        }
        self.entity = entity;
        self
    }

    /// Makes a 4xx or 5xx an error, even for a return type that does not check the status itself.
    pub fn refuse_errors(mut self) -> Self {
        self.refuses_errors = true;
        self
    }

    fn refuse(mut self, mistake: String) -> Self {
        self.target = self.target.refuse(mistake);
        self
    }

    pub fn locate<T: Proxy>(self) -> T {
        T::at(self.target)
    }

    pub(super) async fn send(self) -> Result<ClientResponse, ClientError> {
        let (target, entity) = match self.form {
            Some(form) => {
                let media_type = MediaType::APPLICATION_FORM_URLENCODED;
                (self.target.content_type(media_type), Some(form.into()))
            }
            None => (self.target, self.entity),
        };
        let mut response = target.send(self.method, entity).await?;
        // `#[produces]` says nothing about an error's body.
        if response.status().is_success() {
            response.reader.assumed_type = self.produced;
        }
        match self.refuses_errors && response.status().as_u16() >= 400 {
            true => response.error_for_status().await,
            false => Ok(response),
        }
    }

    pub(super) async fn subscribe(self) -> Result<EventSource, ClientError> {
        if self.method == Method::GET && self.entity.is_none() && self.form.is_none() {
            return self.target.events().await;
        }
        const EVENTS: MediaTypeList = &[&MediaType::TEXT_EVENT_STREAM];
        EventSource::of_response(self.accept(EVENTS).send().await?).await
    }
}
