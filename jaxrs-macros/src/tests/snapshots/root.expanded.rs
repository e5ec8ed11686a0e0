struct Users {
    db: Db,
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
    static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(&[("/users", true)]);
    impl Users {
        #[doc(hidden)]
        pub const __JAXRS_VARIABLES: ::core::option::Option<&'static [&'static str]> = ::core::option::Option::Some(
            &[],
        );
    }
    impl Users
    where
        for<'__a> Self: __jaxrs::Resource<Uri = __jaxrs::GeneratedUri>,
    {
        /// Returns a typed link to this resource.
        fn uri() -> __jaxrs::Ref<Self> {
            __jaxrs::follow(
                &::core::default::Default::default(),
                &__LINKS,
                "/users",
                &[],
            )
        }
    }
    #[automatically_derived]
    impl __jaxrs::RootResource for Users {
        const ROOT: __jaxrs::RootDecl = __jaxrs::RootDecl {
            template: "/users",
            docs: "",
            location: __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()),
            is_per_request: false,
            is_deprecated: false,
        };
        fn factory(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> {
            let __field0 = __binder.inject::<Db>("db");
            __jaxrs::Factory::new(move |__cx| ::core::result::Result::Ok(Self {
                db: __field0.get()?,
            }))
        }
    }
    __jaxrs::announce!(
        __jaxrs::Discoverable { module : ::core::module_path!(), location :
        __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()), register : |
        __builder | __builder.resource:: < Users > (), }
    );
};
