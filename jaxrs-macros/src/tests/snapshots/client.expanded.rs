pub trait Notes {
    #[allow(clippy::too_many_arguments)]
    fn save(
        &self,
        id: u64,
        note: &Note,
    ) -> impl ::core::future::Future<
        Output = Result<(), ClientError>,
    > + ::core::marker::Send;
}
///A proxy that implements [`Notes`] by sending HTTP requests.
#[derive(::core::clone::Clone, ::core::fmt::Debug)]
pub struct NotesClient(::jaxrs::client::Target);
impl NotesClient {
    /// Creates a proxy for the server at `base`. Each request appends its path to the URI
    /// of `base`, and carries the headers that are set on `base`.
    #[allow(dead_code)]
    pub fn new(base: ::jaxrs::client::Target) -> Self {
        Self(base)
    }
}
#[diagnostic::do_not_recommend]
impl ::jaxrs::__private::client::Proxy for NotesClient {
    fn at(base: ::jaxrs::client::Target) -> Self {
        Self(base)
    }
}
#[allow(
    dead_code,
    deprecated,
    non_camel_case_types,
    non_snake_case,
    private_bounds,
    private_interfaces,
    unreachable_code,
    unused_imports,
    unused_qualifications,
    clippy::all,
    clippy::nursery,
    clippy::pedantic
)]
const _: () = {
    use ::jaxrs::__private as __jaxrs;
    use __jaxrs::probes::*;
    #[allow(unused_variables)]
    impl Notes for NotesClient {
        fn save(
            &self,
            id: u64,
            note: &Note,
        ) -> impl ::core::future::Future<
            Output = Result<(), ClientError>,
        > + ::core::marker::Send {
            let __call = __jaxrs::client::Call::new(
                &self.0,
                {
                    static __PATH: __jaxrs::client::Path = __jaxrs::client::Path::new(
                        "/notes/{id}",
                    );
                    &__PATH
                },
                <__jaxrs::client::Params as ::core::default::Default>::default()
                    .add(
                        __jaxrs::ParamSource::Path,
                        "id",
                        __jaxrs::client::probe_of(&id).segment(&id),
                    ),
            );
            let __outcome = __jaxrs::client::probe::<Result<(), ClientError>>()
                .outcome();
            let __presence = __outcome.value().presence();
            let __reading = __presence.item().reading();
            __outcome
                .of(
                    __call
                        .method("PUT")
                        .entity(
                            ::core::option::Option::Some(note)
                                .map(|__value| {
                                    let __value = __jaxrs::client::own::<Note, _>(__value);
                                    __jaxrs::client::probe_of(&__value).entity(__value)
                                }),
                            {
                                const __LIST: __jaxrs::MediaTypeList = &[];
                                __LIST
                            },
                        ),
                    __presence,
                    __reading,
                )
        }
    }
};
