use std::sync::Arc;

use crate::{Error, RequestContext};

/// Parses parameters of one type, in place of its `FromStr` or where it has none.
///
/// Mark a parameter whose type has no `FromStr` with `convert`, as in
/// `#[query_param(convert)] at: Point`; `build()` then checks that its converter is registered.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Point(i32, i32);
///
/// #[provider]
/// struct Points;
///
/// impl ParamConverter for Points {
///     type Value = Point;
///
///     fn parse(&self, text: &str, _: &RequestContext) -> jaxrs::Result<Point> {
///         let (x, y) = text.split_once('x').ok_or("expected a form like 3x4")?;
///         Ok(Point(x.parse()?, y.parse()?))
///     }
/// }
/// ```
#[doc(alias = "ParamConverterProvider")]
pub trait ParamConverter: Send + Sync + 'static {
    /// What it makes.
    type Value: 'static;

    /// Parses one value. The client reads the error's message, under the status for a bad
    /// parameter; an [`HttpError`](crate::HttpError) chooses its own.
    #[doc(alias = "fromString")]
    fn parse(&self, text: &str, request: &RequestContext) -> Result<Self::Value, Error>;
}

pub(crate) type Converter<T> = Arc<dyn ParamConverter<Value = T>>;
