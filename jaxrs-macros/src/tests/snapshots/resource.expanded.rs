impl Users {
    /// Adds a user.
    #[allow(
        clippy::unused_self,
        clippy::unused_async,
        clippy::needless_pass_by_value,
        clippy::too_many_arguments,
        clippy::trivially_copy_pass_by_ref
    )]
    async fn add(&self, notify: bool, new: NewUser) -> Result<User, DbError> {
        self.db.add(new, notify).await
    }
    #[allow(
        clippy::unused_self,
        clippy::unused_async,
        clippy::needless_pass_by_value,
        clippy::too_many_arguments,
        clippy::trivially_copy_pass_by_ref
    )]
    fn posts(&self, id: u64) -> Posts {
        Posts(id)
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
    trait __Glue {
        fn __bind0(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler;
        fn __bind1(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler;
    }
    impl __Glue for Users
    where
        for<'__a> Self: __jaxrs::Resource,
    {
        fn __bind0(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler {
            __jaxrs::Handler::future(
                (
                    {
                        let __arity = __jaxrs::probe::<bool>().arity();
                        __binder
                            .param(
                                __jaxrs::ParamDecl {
                                    source: __jaxrs::ParamSource::Query,
                                    name: "notify",
                                    ident: "notify",
                                    docs: "",
                                    is_encoded: false,
                                    default: ::core::option::Option::Some("true"),
                                },
                                ::core::convert::identity(__arity.item()).parser(),
                                (__arity.item().describe(), __arity.item().shape()),
                                __arity,
                                ::core::option::Option::None,
                            )
                    },
                    {
                        __binder
                            .without_validator(
                                "new",
                                __jaxrs::probe::<NewUser>().has_rules(),
                            );
                        {
                            let __presence = __jaxrs::probe::<NewUser>().presence();
                            __binder
                                .entity(
                                    ::core::convert::identity(__presence.item()).readable(),
                                    __presence.item().describe(),
                                    __presence,
                                )
                        }
                    },
                    {
                        let __unwrapped = __jaxrs::probe::<Result<User, DbError>>()
                            .unwrapped();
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
                    let __argument2 = __bound1.read(__cx).await?;
                    let __returned = Self::add(__this, __argument1, __argument2).await;
                    __bound2.convert(__returned, __cx)
                }),
            )
        }
        fn __bind1(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler {
            __jaxrs::Handler::plain(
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
                    {
                        let __unwrapped = __jaxrs::probe::<Posts>().unwrapped();
                        __binder
                            .locates(
                                ::core::convert::identity(__unwrapped.error()).failure(),
                                ::core::convert::identity(__unwrapped.value()).locatable(),
                                __unwrapped,
                            )
                    },
                ),
                |__state, __instance, __cx| {
                    let (__bound0, __bound1) = __state;
                    let __this = __jaxrs::this::<Self>(__instance)?;
                    let __argument1 = __bound0.extract(__cx)?;
                    let __returned = Self::posts(__this, __argument1);
                    __bound1.convert(__returned, __cx)
                },
            )
        }
    }
    #[automatically_derived]
    impl __jaxrs::Resource for Users {
        type Links = links_of<Self>;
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
                    name: "add",
                    docs: ::core::concat!(r" Adds a user.", "\n"),
                    location: __jaxrs::SourceLocation::new(
                        ::core::file!(),
                        ::core::line!(),
                    ),
                    verb: ::core::option::Option::Some("POST"),
                    template: "",
                    attributes: __jaxrs::Attributes {
                        ..__jaxrs::Attributes::NONE
                    },
                    annotate_entity: ::core::convert::identity,
                    statuses: &[201u16],
                    is_deprecated: false,
                    glue: <Self as __Glue>::__bind0,
                },
                __jaxrs::MethodDecl {
                    name: "posts",
                    docs: "",
                    location: __jaxrs::SourceLocation::new(
                        ::core::file!(),
                        ::core::line!(),
                    ),
                    verb: ::core::option::Option::None,
                    template: "{id}/posts",
                    attributes: __jaxrs::Attributes {
                        ..__jaxrs::Attributes::NONE
                    },
                    annotate_entity: ::core::convert::identity,
                    statuses: &[],
                    is_deprecated: false,
                    glue: <Self as __Glue>::__bind1,
                },
            ],
            api: ::core::option::Option::None,
        };
    }
    static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(
        &[("", false), ("{id}/posts", true)],
    );
    #[doc(hidden)]
    pub struct links_of<R>(__jaxrs::LinkPath, ::core::marker::PhantomData<fn() -> R>);
    __jaxrs::links!(links_of);
    impl links_of<Users> {
        ///Returns a typed link to the method `add`.
        pub fn add(&self) -> __jaxrs::Ref<link_to_add<Users>> {
            __jaxrs::follow(&self.0, &__LINKS, "", &[])
        }
        ///Returns a typed link to the method `posts`.
        pub fn posts<__Target: __jaxrs::Linkable>(
            &self,
            id: impl __jaxrs::LinkValue<u64>,
        ) -> __jaxrs::Ref<__Target>
        where
            Posts: __jaxrs::Locates<__Target>,
        {
            __jaxrs::follow(
                &self.0,
                &__LINKS,
                "{id}/posts",
                &[("id", <_ as __jaxrs::LinkValue<u64>>::text(&id))],
            )
        }
    }
    #[doc(hidden)]
    pub struct link_to_add<R>(__jaxrs::LinkPath, ::core::marker::PhantomData<fn() -> R>);
    __jaxrs::links!(link_to_add);
    impl link_to_add<Users> {
        ///Sets the parameter `notify` in this link.
        pub fn notify(
            &self,
            __value: impl __jaxrs::LinkValue<bool>,
        ) -> __jaxrs::Ref<Self> {
            __jaxrs::with_query(
                &self.0,
                "notify",
                <_ as __jaxrs::LinkValue<bool>>::text(&__value),
                __jaxrs::Setting::Replace,
            )
        }
    }
};
