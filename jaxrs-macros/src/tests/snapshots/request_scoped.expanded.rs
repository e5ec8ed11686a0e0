impl Tx {
    #[allow(
        clippy::unused_self,
        clippy::unused_async,
        clippy::needless_pass_by_value,
        clippy::too_many_arguments,
        clippy::trivially_copy_pass_by_ref
    )]
    async fn create(db: &Db) -> Result<Self, DbError> {
        db.begin().await.map(Self)
    }
    #[allow(
        clippy::unused_self,
        clippy::unused_async,
        clippy::needless_pass_by_value,
        clippy::too_many_arguments,
        clippy::trivially_copy_pass_by_ref
    )]
    async fn finish(self, outcome: Outcome) -> Result<(), DbError> {
        self.0.end(outcome.is_success()).await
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
    #[automatically_derived]
    impl __jaxrs::RequestScoped for Tx {
        const LOCATION: __jaxrs::SourceLocation = __jaxrs::SourceLocation::new(
            ::core::file!(),
            ::core::line!(),
        );
        fn __store(self) -> __jaxrs::Stored {
            __jaxrs::probe::<Self>().storage()(self)
        }
        fn __create(__binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Create {
            __jaxrs::Handler::future(
                (
                    __binder.inject::<Db>("db"),
                    {
                        let __unwrapped = __jaxrs::probe::<Result<Self, DbError>>()
                            .unwrapped();
                        __binder
                            .creates(
                                ::core::convert::identity(__unwrapped.error()).failure(),
                                ::core::convert::identity(__unwrapped.value())
                                    .creates::<Self>(),
                                __unwrapped,
                            )
                    },
                ),
                |__state, __instance, __cx| ::std::boxed::Box::pin(async move {
                    let (__bound0, __bound1) = __state;
                    let __returned = Self::create(__bound0.borrow()?).await;
                    __bound1.convert(__returned, __cx)
                }),
            )
        }
        fn __finish() -> ::core::option::Option<__jaxrs::Finish> {
            ::core::option::Option::Some({
                let __unwrapped = __jaxrs::probe::<Result<(), DbError>>().unwrapped();
                __jaxrs::finish(
                    ::core::convert::identity(__unwrapped.error()).failure(),
                    ::core::convert::identity(__unwrapped.value()).finishes(),
                    __unwrapped,
                    |__value: Self, __outcome| ::std::boxed::Box::pin(async move {
                        ::core::result::Result::Ok(
                            Self::finish(
                                    __value,
                                    ::core::convert::identity::<__jaxrs::Outcome>(__outcome),
                                )
                                .await,
                        )
                    }),
                )
            })
        }
    }
};
