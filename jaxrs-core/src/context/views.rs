//! Implements `UriInfo` and the related traits, from the offsets that routing recorded.

use jaxrs_syntax::{
    Decode, MultiMap, PathSegment, PatternVariable, UriReference, UriTemplate, percent_decode_lossy,
};

use super::routing_context::{Level, widen};
use super::{
    ExtendedUriInfo, MatchResult, MatchedResource, ResourceInfo, RoutingContext, RuntimeResource,
    UriInfo, UriRoutingContext,
};
use crate::Error;
use crate::model::{MethodModel, ProviderModel, ResourceModel};
use crate::provider::Bound;

/// Converts encoded text to the form that an accessor returns: decoded, or unchanged.
type Show = fn(&str) -> String;

const ENCODED: Show = str::to_owned;
const DECODED: Show = |text| percent_decode_lossy(text, false).into_owned();
const FORM_DECODED: Show = |text| percent_decode_lossy(text, true).into_owned();

fn parameters<'a>(pairs: impl Iterator<Item = &'a str>, name: Show, value: Show) -> MultiMap {
    let pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs
        .filter(|pair| !pair.0.is_empty())
        .map(|pair| (name(pair.0), value(pair.1)))
        .collect()
}

fn segment(text: &str, decode: Decode) -> PathSegment {
    let show = if decode == Decode::All {
        DECODED
    } else {
        ENCODED
    };
    let mut pieces = text.split(';');
    PathSegment::from_parts(
        show(pieces.next().unwrap_or_default()),
        parameters(pieces, DECODED, show),
        decode,
    )
}

impl UriRoutingContext {
    fn levels(&self) -> impl Iterator<Item = Level<'_>> {
        self.hops().flat_map(|(hop, route)| hop.levels(route)).rev()
    }

    fn all_segments(&self, decode: Decode) -> Vec<PathSegment> {
        self.encoded_path()
            .split('/')
            .map(|text| segment(text, decode))
            .collect()
    }

    fn variable_segments(&self, name: &str, decode: Decode) -> Vec<PathSegment> {
        let found = self.variables().find(|(known, _)| *known == name);
        let segments = found
            .into_iter()
            .flat_map(|(_, range)| self.segments_over(range));
        segments.map(|text| segment(text, decode)).collect()
    }

    fn variable_values(&self, show: Show) -> MultiMap {
        let own = self
            .variables()
            .map(|(name, range)| (name, &self.bare_path()[range]));
        own.chain(self.mount_variables())
            .map(|(name, value)| (name, show(value)))
            .collect()
    }

    fn query_values(&self, show: Show) -> MultiMap {
        parameters(
            self.query().unwrap_or_default().split('&'),
            FORM_DECODED,
            show,
        )
    }

    fn matched_paths(&self, show: Show) -> Vec<String> {
        let up_to = |end: usize| match end {
            0 => String::new(),
            _ => show(&self.segments_over(0..end).collect::<Vec<_>>().join("/")),
        };
        self.levels().map(|level| up_to(level.span.end)).collect()
    }

    fn absolute(&self, query: Option<&str>) -> UriReference {
        let base = self.base();
        let query = query.map(|query| format!("?{query}")).unwrap_or_default();
        // Trim the base URI's final slash, so that a request for `/api` does not become `/api/`.
        let uri = format!(
            "{}{}{query}",
            base.as_str().trim_end_matches('/'),
            self.full_path()
        );
        UriReference::from_lenient(&uri).unwrap_or_else(|_| base.clone())
    }
}

impl crate::sealed::Routed for UriRoutingContext {
    fn routing(&self) -> &Self {
        self
    }
}

impl UriInfo for UriRoutingContext {
    fn path(&self) -> String {
        DECODED(self.encoded_path())
    }

    fn encoded_path(&self) -> &str {
        let path = self.full_path();
        path.strip_prefix('/').unwrap_or(path)
    }

    fn path_segments(&self) -> Vec<PathSegment> {
        self.all_segments(Decode::All)
    }

    fn encoded_path_segments(&self) -> Vec<PathSegment> {
        self.all_segments(Decode::Names)
    }

    fn path_parameters(&self) -> MultiMap {
        self.variable_values(DECODED)
    }

    fn encoded_path_parameters(&self) -> MultiMap {
        self.variable_values(ENCODED)
    }

    fn query_parameters(&self) -> MultiMap {
        self.query_values(FORM_DECODED)
    }

    fn encoded_query_parameters(&self) -> MultiMap {
        self.query_values(ENCODED)
    }

    fn base_uri(&self) -> UriReference {
        self.base().clone()
    }

    fn absolute_path(&self) -> UriReference {
        self.absolute(None)
    }

    fn request_uri(&self) -> UriReference {
        self.absolute(self.query())
    }

    fn matched_uris(&self) -> Vec<String> {
        self.matched_paths(DECODED)
    }

    fn encoded_matched_uris(&self) -> Vec<String> {
        self.matched_paths(ENCODED)
    }

    fn matched_resources(&self) -> Vec<MatchedResource<'_>> {
        let hops = self.hops().rev();
        hops.filter_map(|(hop, route)| {
            Some(MatchedResource {
                model: &route.resource,
                instance: hop.instance.as_ref().or(route.singleton())?,
            })
        })
        .collect()
    }
}

impl ResourceInfo for UriRoutingContext {
    fn resource(&self) -> Option<&ResourceModel> {
        Some(&self.endpoint_route()?.resource)
    }

    fn resource_method(&self) -> Option<&MethodModel> {
        Some(self.endpoint_route()?.method())
    }
}

impl ExtendedUriInfo for UriRoutingContext {
    fn matched_templates(&self) -> Vec<&UriTemplate> {
        self.levels()
            .map(|level| level.pattern.template())
            .collect()
    }

    fn match_results(&self) -> Vec<MatchResult<'_>> {
        let path = self.bare_path();
        let results = self.levels().map(
            |Level {
                 pattern,
                 captures,
                 span,
             }| {
                let names = pattern.variables().iter().map(PatternVariable::name);
                MatchResult {
                    template: pattern.template(),
                    variables: names
                        .zip(captures.iter().map(|range| &path[widen(range)]))
                        .collect(),
                    remainder: &path[span.end..],
                    matched: &path[span],
                }
            },
        );
        results.collect()
    }

    fn matched_runtime_resources(&self) -> Vec<RuntimeResource<'_>> {
        let (mut all, mut path) = (Vec::new(), String::new());
        for (hop, route) in self.hops() {
            let resource = &*route.resource;
            if resource.pattern.is_none() {
                all.push(RuntimeResource {
                    resource,
                    template: None,
                    path: path.clone(),
                });
            }
            for Level { pattern, .. } in hop.levels(route) {
                path.push_str(pattern.route());
                all.push(RuntimeResource {
                    resource,
                    template: Some(pattern.template()),
                    path: path.clone(),
                });
            }
        }
        all.reverse();
        all
    }

    fn matched_locators(&self) -> Vec<&MethodModel> {
        self.routes()
            .rev()
            .filter(|route| route.is_locator())
            .map(|route| route.method())
            .collect()
    }

    fn locator_sub_resources(&self) -> Vec<&ResourceModel> {
        self.routes()
            .skip(1)
            .rev()
            .map(|route| &*route.resource)
            .collect()
    }

    fn segments_of(&self, name: &str) -> Vec<PathSegment> {
        self.variable_segments(name, Decode::All)
    }

    fn encoded_segments_of(&self, name: &str) -> Vec<PathSegment> {
        self.variable_segments(name, Decode::Names)
    }

    fn mapped_error(&self) -> Option<&Error> {
        self.mapped_error.as_deref()
    }
}

impl RoutingContext for UriRoutingContext {
    fn final_matching_group(&self) -> &str {
        &self.bare_path()[self.matched_length()..]
    }

    fn bound_request_filters(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.chains().request_filters)
    }

    fn bound_response_filters(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.chains().response_filters)
    }

    fn bound_reader_interceptors(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.chains().reader_interceptors)
    }

    fn bound_writer_interceptors(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.chains().writer_interceptors)
    }
}
