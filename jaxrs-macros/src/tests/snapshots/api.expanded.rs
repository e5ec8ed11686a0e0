#[allow(clippy::implied_bounds_in_impls, clippy::trait_duplication_in_bounds)]
pub trait Notes: ::core::marker::Send + ::core::marker::Sync + 'static + ::jaxrs::__private::Api<
        NotesServer,
    > {
    #[allow(
        clippy::unused_self,
        clippy::unused_async,
        clippy::needless_pass_by_value,
        clippy::too_many_arguments,
        clippy::trivially_copy_pass_by_ref
    )]
    fn find(
        &self,
        id: u64,
        tenant: &Tenant,
    ) -> impl ::core::future::Future<Output = Option<Note>> + ::core::marker::Send;
}
/**The resource that serves an implementation `T` of [`trait@Notes`].

Typed links use this type without a `T`, so they work with any implementation.*/
#[allow(dead_code)]
pub struct NotesServer<T = ()>(::jaxrs::__private::Held<T>);
mod if_client {
    ///An HTTP client for a server that implements [`trait@Notes`].
    #[derive(::core::clone::Clone, ::core::fmt::Debug)]
    #[allow(dead_code)]
    pub struct NotesClient {
        base: ::jaxrs::client::Target,
        /// Whether a locator returned this client. If so, `base` replaces the trait's path.
        is_located: ::core::primitive::bool,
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
    impl __jaxrs::Linkable for NotesServer {
        type Links = links_of<Self>;
    }
    trait __Glue {
        fn __bind0(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler;
    }
    impl<__T: Notes> __Glue for NotesServer<__T>
    where
        for<'__a> Self: __jaxrs::Resource,
    {
        fn __bind0(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler {
            __jaxrs::Handler::future(
                (
                    {
                        let __arity = __jaxrs::probe::<u64>().arity();
                        __binder
                            .param(
                                __jaxrs::ParamDecl {
                                    source: __jaxrs::ParamSource::Path,
                                    name: "id",
                                    ident: "id",
                                    docs: "",
                                    is_encoded: false,
                                    default: ::core::option::Option::None,
                                },
                                ::core::convert::identity(__arity.item()).parser(),
                                (__arity.item().describe(), __arity.item().shape()),
                                __arity,
                                ::core::option::Option::None,
                            )
                    },
                    __jaxrs::probe::<Tenant>().lent(__binder),
                    {
                        let __unwrapped = __jaxrs::probe::<Option<Note>>().unwrapped();
                        let __wrapped = __unwrapped.value().wrapped();
                        __binder
                            .returns(
                                ::core::convert::identity(__unwrapped.error()).failure(),
                                ::core::convert::identity(__wrapped.entity()).writable(),
                                __wrapped.entity().describe(),
                                __unwrapped,
                                __wrapped,
                            )
                    },
                ),
                |__state, __instance, __cx| ::std::boxed::Box::pin(async move {
                    let (__bound0, __bound1, __bound2) = __state;
                    let __this = __jaxrs::this::<Self>(__instance)?;
                    let __argument1 = __bound0.extract(__cx)?;
                    let __returned = <__T as Notes>::find(
                            __this.0.get(),
                            __argument1,
                            &*__bound1.lend(__cx)?,
                        )
                        .await;
                    __bound2.convert(__returned, __cx)
                }),
            )
        }
    }
    #[automatically_derived]
    impl<__T: Notes> __jaxrs::Resource for NotesServer<__T> {
        type Links = links_of<NotesServer>;
        type Uri = __jaxrs::GeneratedUri;
        const DECL: __jaxrs::ResourceDecl = __jaxrs::ResourceDecl {
            docs: "",
            location: __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()),
            attributes: __jaxrs::Attributes {
                ..__jaxrs::Attributes::NONE
            },
            is_deprecated: false,
            methods: &[
                __jaxrs::MethodDecl {
                    name: "find",
                    docs: "",
                    location: __jaxrs::SourceLocation::new(
                        ::core::file!(),
                        ::core::line!(),
                    ),
                    verb: ::core::option::Option::Some("GET"),
                    template: "{id}",
                    attributes: __jaxrs::Attributes {
                        ..__jaxrs::Attributes::NONE
                    },
                    annotate_entity: ::core::convert::identity,
                    statuses: &[],
                    is_deprecated: false,
                    glue: <Self as __Glue>::__bind0,
                },
            ],
            api: ::core::option::Option::Some(
                __jaxrs::ApiDecl::of::<
                    __T,
                >(::core::concat!(::core::module_path!(), "::Notes")),
            ),
        };
    }
    static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(&[("{id}", false)]);
    #[doc(hidden)]
    pub struct links_of<R>(__jaxrs::LinkPath, ::core::marker::PhantomData<fn() -> R>);
    __jaxrs::links!(links_of);
    impl links_of<NotesServer> {
        ///Returns a typed link to the method `find`.
        pub fn find(&self, id: impl __jaxrs::LinkValue<u64>) -> __jaxrs::Ref<()> {
            __jaxrs::follow(
                &self.0,
                &__LINKS,
                "{id}",
                &[("id", <_ as __jaxrs::LinkValue<u64>>::text(&id))],
            )
        }
    }
    const _: () = {
        static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(
            &[("/notes", true)],
        );
        impl NotesServer {
            #[doc(hidden)]
            pub const __JAXRS_VARIABLES: ::core::option::Option<
                &'static [&'static str],
            > = ::core::option::Option::Some(&[]);
            /// Returns a typed link to this API.
            pub fn uri() -> __jaxrs::Ref<Self> {
                __jaxrs::follow(
                    &::core::default::Default::default(),
                    &__LINKS,
                    "/notes",
                    &[],
                )
            }
        }
    };
    impl<__T: Notes> __jaxrs::RootResource for NotesServer<__T> {
        const ROOT: __jaxrs::RootDecl = __jaxrs::RootDecl {
            template: "/notes",
            docs: "",
            location: __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()),
            is_per_request: false,
            is_deprecated: false,
        };
        fn factory(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> {
            __binder.needs_instance("NotesServer")
        }
    }
    impl<__T: Notes> NotesServer<__T> {
        /// Creates a server that owns `implementation`.
        pub fn new(implementation: __T) -> Self {
            Self(__jaxrs::Held::Owned(implementation))
        }
        /// Creates a server that shares `implementation` with other code.
        pub fn shared(implementation: ::std::sync::Arc<__T>) -> Self {
            Self(__jaxrs::Held::Shared(implementation))
        }
    }
    impl<__T: Notes> __jaxrs::Serves<__T> for NotesServer {
        type Server = NotesServer<__T>;
        fn serve(__implementation: __T) -> NotesServer<__T> {
            NotesServer::new(__implementation)
        }
        fn share(__implementation: ::std::sync::Arc<__T>) -> NotesServer<__T> {
            NotesServer::shared(__implementation)
        }
    }
    impl<__T: Notes> ::core::ops::Deref for NotesServer<__T> {
        type Target = __T;
        fn deref(&self) -> &__T {
            self.0.get()
        }
    }
    impl<__T> ::core::fmt::Debug for NotesServer<__T> {
        fn fmt(
            &self,
            __formatter: &mut ::core::fmt::Formatter<'_>,
        ) -> ::core::fmt::Result {
            __formatter.debug_struct("NotesServer").finish_non_exhaustive()
        }
    }
    #[allow(refining_impl_trait, unused_variables)]
    #[doc(hidden)]
    impl Notes for __jaxrs::Unimplemented {
        fn find(
            &self,
            id: u64,
            tenant: &Tenant,
        ) -> impl ::core::future::Future<Output = Option<Note>> + ::core::marker::Send {
            ::core::future::pending()
        }
    }
    impl NotesServer {
        /// Creates a server with no implementation, for generating the OpenAPI document from
        /// the trait alone. It needs nothing injected, and its routes answer 501.
        pub fn unimplemented() -> NotesServer<impl Notes> {
            NotesServer::new(
                <__jaxrs::Unimplemented as ::core::default::Default>::default(),
            )
        }
    }
    mod if_client {
        impl NotesClient {
            /// Creates a client for the server at `base`. Each request appends its path to the URI
            /// of `base`, and carries the headers that are set on `base`.
            pub fn new(base: __jaxrs::client::Target) -> Self {
                Self { base, is_located: false }
            }
            /// Sets the path variable `name`, for every method that has no argument for it.
            #[must_use]
            pub fn with_path_param(
                self,
                name: &::core::primitive::str,
                value: impl ::core::fmt::Display,
            ) -> Self {
                Self {
                    base: __jaxrs::client::with_path_param(self.base, name, value),
                    ..self
                }
            }
            ///Sends a request to [`Notes::find`].
            #[allow(unused_variables)]
            pub fn find(
                &self,
                id: u64,
            ) -> impl ::core::future::Future<
                Output = ::core::result::Result<
                    ::core::option::Option<Note>,
                    __jaxrs::client::ClientError,
                >,
            > + ::core::marker::Send + use<> {
                let __call = __jaxrs::client::Call::new(
                    &self.base,
                    if self.is_located {
                        static __PATH: __jaxrs::client::Path = __jaxrs::client::Path::new(
                            "/{id}",
                        );
                        &__PATH
                    } else {
                        static __PATH: __jaxrs::client::Path = __jaxrs::client::Path::new(
                            "/notes/{id}",
                        );
                        &__PATH
                    },
                    <__jaxrs::client::Params as ::core::default::Default>::default()
                        .add(
                            __jaxrs::ParamSource::Path,
                            "id",
                            __jaxrs::client::texts::<u64, false>(::core::iter::once(&id)),
                        ),
                );
                let __outcome = __jaxrs::client::probe::<
                    ::core::result::Result<
                        ::core::option::Option<Note>,
                        __jaxrs::client::ClientError,
                    >,
                >()
                    .outcome();
                let __presence = __outcome.value().presence();
                let __reading = __presence.item().reading();
                __outcome.of(__call.method("GET").refuse_errors(), __presence, __reading)
            }
        }
        impl __jaxrs::client::Proxy for NotesClient {
            fn at(base: __jaxrs::client::Target) -> Self {
                Self { base, is_located: true }
            }
        }
        impl __jaxrs::client::HasClient for NotesServer {
            type Client = NotesClient;
        }
        const _: () = if ({
            use __jaxrs::client::Otherwise as _;
            <__jaxrs::client::Ask<Note>>::IS_RESULT
        })
            || ({
                use __jaxrs::client::Otherwise as _;
                __jaxrs::client::kind::first(
                    &[
                        <__jaxrs::client::Ask<Note, 0u8>>::KIND,
                        <__jaxrs::client::Ask<Note, 1u8>>::KIND,
                        <__jaxrs::client::Ask<Note, 2u8>>::KIND,
                        <__jaxrs::client::Ask<Note, 3u8>>::KIND,
                        <__jaxrs::client::Ask<Note, 4u8>>::KIND,
                        <__jaxrs::client::Ask<Note, 5u8>>::KIND,
                    ],
                    __jaxrs::client::kind::VALUE,
                )
            }) != __jaxrs::client::kind::VALUE
        {
            ::core::panic!(
                "`Note` is a `Result`, a stream or a response, but `#[jaxrs::api]` cannot tell that from its name\nhelp: write out the type, or give it a name that ends in `Result`, `Stream` or `Response`"
            )
        };
    }
};
