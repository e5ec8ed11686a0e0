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
    impl __jaxrs::BeanParam for Page {
        fn factory(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> {
            let __field0 = {
                let __arity = __jaxrs::probe::<u32>().arity();
                __binder
                    .ruled_param(
                        __jaxrs::ParamDecl {
                            source: __jaxrs::ParamSource::Query,
                            name: "limit",
                            ident: "limit",
                            docs: "",
                            is_encoded: false,
                            default: ::core::option::Option::Some("20"),
                        },
                        ::core::convert::identity(__arity.item()).parser(),
                        (__arity.item().describe(), __arity.item().shape()),
                        (
                            __jaxrs::ParamRules {
                                min: ::core::option::Option::None,
                                max: ::core::option::Option::Some(
                                    ::std::string::ToString::to_string("100"),
                                ),
                                min_length: ::core::option::Option::None,
                                max_length: ::core::option::Option::None,
                                pattern: ::core::option::Option::None,
                                separator: ::core::option::Option::None,
                            },
                            ::core::option::Option::Some(
                                ::core::convert::identity(__arity.item()).order(),
                            ),
                        ),
                        __arity,
                        ::core::option::Option::None,
                    )
            };
            let __field1 = {
                let __arity = __jaxrs::probe::<Option<String>>().arity();
                __binder
                    .param(
                        __jaxrs::ParamDecl {
                            source: __jaxrs::ParamSource::Header,
                            name: "x-cursor",
                            ident: "x_cursor",
                            docs: "",
                            is_encoded: false,
                            default: ::core::option::Option::None,
                        },
                        ::core::convert::identity(__arity.item()).parser(),
                        (__arity.item().describe(), __arity.item().shape()),
                        __arity,
                        ::core::option::Option::None,
                    )
            };
            __jaxrs::Factory::new(move |__cx| ::core::result::Result::Ok(Self {
                limit: __field0.extract(__jaxrs::require(__cx)?)?,
                x_cursor: __field1.extract(__jaxrs::require(__cx)?)?,
            }))
        }
    }
    mod if_client {
        #[automatically_derived]
        impl __jaxrs::client::Bean for Page {
            fn add_to(
                &self,
                __params: __jaxrs::client::Params,
            ) -> __jaxrs::client::Params {
                __params
                    .add(
                        __jaxrs::ParamSource::Query,
                        "limit",
                        __jaxrs::client::texts::<
                            u32,
                            false,
                        >(::core::iter::once(&self.limit)),
                    )
                    .add(
                        __jaxrs::ParamSource::Header,
                        "x-cursor",
                        __jaxrs::client::texts::<
                            String,
                            false,
                        >(
                            ::core::iter::Iterator::flat_map(
                                ::core::iter::IntoIterator::into_iter(&self.x_cursor),
                                |__each| ::core::iter::once(__each),
                            ),
                        ),
                    )
            }
        }
    }
};
