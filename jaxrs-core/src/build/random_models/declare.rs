//! Declares a model at run time, as the macros would have at compile time.

use std::cell::RefCell;
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::{Class, Kind, Model, ROOTS, SUB_RESOURCES, served};
use crate::body::Body;
use crate::build::compile::{Root, RootOrigin};
use crate::context::{ResourceInfo, UriInfo};
use crate::glue::{Attributes, Binder, Handler, MethodDecl, ResourceDecl, RootDecl};
use crate::model::{SourceLocation, TypeModel};
use crate::resource::ResourceType;
use crate::spi::{Arrival, handle};
use crate::{Application, Response, SubResource};

const HERE: SourceLocation = SourceLocation::new(file!(), line!());

// A sub-resource's type is given by a function pointer, which can capture nothing. So the function
// looks its declaration up here.
thread_local!(static DECLARED: RefCell<Vec<&'static ResourceDecl>> = RefCell::default());

struct Slot<const AT: usize>;

fn slot<const AT: usize>() -> ResourceType {
    ResourceType {
        model: TypeModel::of::<Slot<AT>>(),
        decl: DECLARED.with_borrow(|declared| declared[AT]),
    }
}

const SLOTS: [fn() -> ResourceType; ROOTS + SUB_RESOURCES] = [
    slot::<0>, slot::<1>, slot::<2>, slot::<3>, slot::<4>, slot::<5>, slot::<6>,
];

/// The glue of every locator. The locator's name is the index of the class that it returns.
fn locator(_: &mut Binder<'_>) -> Handler {
    Handler::plain((), |(), _, request| {
        let target: usize = request
            .routing
            .routes()
            .next_back()
            .unwrap()
            .method()
            .name
            .parse()?;
        Ok(SubResource {
            instance: Arc::new(()),
            resource_type: SLOTS[target],
        })
    })
}

/// The glue of every method. The method's name is `class.member`, both as indexes.
fn method(_: &mut Binder<'_>) -> Handler {
    Handler::plain((), |(), _, request| {
        let (class, member) = request
            .routing
            .resource_method()
            .unwrap()
            .name
            .split_once('.')
            .unwrap();
        let bound = request.routing.path_parameters();
        let variables = bound
            .iter()
            .flat_map(|(name, values)| values.iter().map(move |value| format!("{name}={value}")));
        let answer = served(class.parse()?, member.parse()?, variables.collect());
        Ok(<Response>::no_content().header("x-answer", answer))
    })
}

fn declaration(at: usize, class: &Class) -> &'static ResourceDecl {
    let methods = class.members.iter().enumerate().map(|(own, member)| {
        let (name, verb, glue): (_, _, fn(&mut Binder<'_>) -> Handler) = match member.kind {
            Kind::Method(verb) => (format!("{at}.{own}"), Some(verb), method),
            Kind::Locator(target) => (target.to_string(), None, locator),
        };
        MethodDecl {
            name: name.leak(),
            docs: "",
            location: HERE,
            verb,
            template: member.template.clone().leak(),
            attributes: Attributes::NONE,
            annotate_entity: std::convert::identity,
            statuses: &[],
            is_deprecated: false,
            glue,
        }
    });
    Box::leak(Box::new(ResourceDecl {
        docs: "",
        location: HERE,
        attributes: Attributes::NONE,
        is_deprecated: false,
        methods: methods.collect::<Vec<_>>().leak(),
        api: None,
    }))
}

pub(super) fn application(model: &Model) -> Application {
    DECLARED.set(
        model
            .iter()
            .enumerate()
            .map(|(at, class)| declaration(at, class))
            .collect(),
    );
    let mut builder = Application::builder();
    for (slot, template) in SLOTS
        .iter()
        .zip(model.iter().filter_map(|class| class.template.clone()))
    {
        builder.roots.push(Root {
            resource: slot(),
            decl: RootDecl {
                template: template.leak(),
                docs: "",
                location: HERE,
                is_per_request: false,
                is_deprecated: false,
            },
            origin: RootOrigin::Given(Arc::new(())),
        });
    }
    // `build()` would fill the output with warnings about shadowed methods.
    let mut mistakes = Default::default();
    let app = builder.assemble(&mut mistakes);
    mistakes.or(app).unwrap()
}

pub(super) fn answer(app: &Application, verb: &str, path: &str) -> String {
    let request = http::Request::builder()
        .method(verb)
        .uri(format!("http://host{path}"));
    let response = pin!(handle(
        app,
        request.body(Body::empty()).unwrap(),
        Arrival::default()
    ));
    let Poll::Ready(response) = response.poll(&mut Context::from_waker(Waker::noop())) else {
        panic!("nothing here waits");
    };
    match response.headers().get("x-answer") {
        Some(answer) => answer.to_str().unwrap().to_owned(),
        None => response.status().as_str().to_owned(),
    }
}
