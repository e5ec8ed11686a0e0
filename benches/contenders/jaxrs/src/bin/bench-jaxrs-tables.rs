//! The routing-table workloads: up to 100 resources of ten methods each. They are slow to compile,
//! so they have their own binary.

use std::io;

use bench_harness::{App, Task, model};
use jaxrs::{ApplicationBuilder, prelude::*};

fn main() -> io::Result<()> {
    let task = Task::from_args();
    let App::Table(routes) = task.workload.app else {
        panic!("only the tables of routes are here; the rest is in bench-jaxrs");
    };
    let builder = model::groups(routes).fold(Application::builder(), |builder, (group, _)| {
        GROUPS[group](builder)
    });
    bench_jaxrs::run(builder.build().expect("the application is sound"), &task)
}

macro_rules! group {
    ($name:ident $group:tt $path:tt: $($method:ident $template:tt,)*) => {
        #[jaxrs::path($path)]
        struct $name;

        #[resource]
        impl $name {$(
            #[get($template)]
            async fn $method(&self, #[path_param] id: u64) -> model::Row {
                model::Row { group: $group, id }
            }
        )*}
    };
}

macro_rules! groups {
    ($($name:ident $group:tt $path:tt,)*) => {
        const GROUPS: &[fn(ApplicationBuilder) -> ApplicationBuilder] =
            &[$(ApplicationBuilder::resource::<$name>),*];

        $(group! {
            $name $group $path:
            albums "albums/{id}",
            books "books/{id}",
            carts "carts/{id}",
            drafts "drafts/{id}",
            events "events/{id}",
            files "files/{id}",
            guests "guests/{id}",
            hotels "hotels/{id}",
            issues "issues/{id}",
            jobs "jobs/{id}",
        })*
    };
}

groups! {
    G00 0 "/group00", G01 1 "/group01", G02 2 "/group02", G03 3 "/group03",
    G04 4 "/group04", G05 5 "/group05", G06 6 "/group06", G07 7 "/group07",
    G08 8 "/group08", G09 9 "/group09", G10 10 "/group10", G11 11 "/group11",
    G12 12 "/group12", G13 13 "/group13", G14 14 "/group14", G15 15 "/group15",
    G16 16 "/group16", G17 17 "/group17", G18 18 "/group18", G19 19 "/group19",
    G20 20 "/group20", G21 21 "/group21", G22 22 "/group22", G23 23 "/group23",
    G24 24 "/group24", G25 25 "/group25", G26 26 "/group26", G27 27 "/group27",
    G28 28 "/group28", G29 29 "/group29", G30 30 "/group30", G31 31 "/group31",
    G32 32 "/group32", G33 33 "/group33", G34 34 "/group34", G35 35 "/group35",
    G36 36 "/group36", G37 37 "/group37", G38 38 "/group38", G39 39 "/group39",
    G40 40 "/group40", G41 41 "/group41", G42 42 "/group42", G43 43 "/group43",
    G44 44 "/group44", G45 45 "/group45", G46 46 "/group46", G47 47 "/group47",
    G48 48 "/group48", G49 49 "/group49", G50 50 "/group50", G51 51 "/group51",
    G52 52 "/group52", G53 53 "/group53", G54 54 "/group54", G55 55 "/group55",
    G56 56 "/group56", G57 57 "/group57", G58 58 "/group58", G59 59 "/group59",
    G60 60 "/group60", G61 61 "/group61", G62 62 "/group62", G63 63 "/group63",
    G64 64 "/group64", G65 65 "/group65", G66 66 "/group66", G67 67 "/group67",
    G68 68 "/group68", G69 69 "/group69", G70 70 "/group70", G71 71 "/group71",
    G72 72 "/group72", G73 73 "/group73", G74 74 "/group74", G75 75 "/group75",
    G76 76 "/group76", G77 77 "/group77", G78 78 "/group78", G79 79 "/group79",
    G80 80 "/group80", G81 81 "/group81", G82 82 "/group82", G83 83 "/group83",
    G84 84 "/group84", G85 85 "/group85", G86 86 "/group86", G87 87 "/group87",
    G88 88 "/group88", G89 89 "/group89", G90 90 "/group90", G91 91 "/group91",
    G92 92 "/group92", G93 93 "/group93", G94 94 "/group94", G95 95 "/group95",
    G96 96 "/group96", G97 97 "/group97", G98 98 "/group98", G99 99 "/group99",
}
