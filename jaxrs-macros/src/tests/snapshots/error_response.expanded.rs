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
    impl __jaxrs::ErrorResponse for OrderError {
        const STATUSES: &'static [u16] = &[
            404u16,
            {
                const _: () = ::core::assert!(
                    ::core::matches!(__jaxrs::StatusCode::CONFLICT.as_u16(), 400u16..=
                    599u16),
                    "an error's status must be from 400 to 599\nhelp: for any other status, return a `Response` in the method's `Ok`"
                );
                __jaxrs::StatusCode::CONFLICT.as_u16()
            },
        ];
        #[allow(unreachable_patterns)]
        fn problem(&self) -> ::core::option::Option<__jaxrs::Problem> {
            match self {
                Self::Missing { .. } => __jaxrs::derived_problem(0usize, self, &[]),
                Self::SoldOut { .. } => {
                    __jaxrs::derived_problem(1usize, self, &[("title", "Sold out")])
                }
                _ => ::core::option::Option::None,
            }
        }
    }
};
