struct Audit {
    log: Log,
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
    #[automatically_derived]
    impl __jaxrs::Provider for Audit {
        const LOCATION: __jaxrs::SourceLocation = __jaxrs::SourceLocation::new(
            ::core::file!(),
            ::core::line!(),
        );
        fn factory(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> {
            let __field0 = __binder.inject::<Log>("log");
            __jaxrs::Factory::new(move |__cx| ::core::result::Result::Ok(Self {
                log: __field0.get()?,
            }))
        }
        fn describe(
            __registration: __jaxrs::Registration<Self>,
        ) -> __jaxrs::Registration<Self> {
            __jaxrs::contracts!(
                Audit, __registration.priority({ let __typed : ::core::primitive::i32 =
                100; __typed }).name_binding:: < Audited > ()
            )
                .finish()
        }
    }
    __jaxrs::announce!(
        __jaxrs::Discoverable { module : ::core::module_path!(), location :
        __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()), register : |
        __builder | __builder.provider:: < Audit > (), }
    );
};
