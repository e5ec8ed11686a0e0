//! Takes the files that the page needs out of the Swagger UI archive that a crate carries.

use std::error::Error;
use std::fs::File;
use std::io::{self, Cursor};
use std::path::PathBuf;

use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;
use zip::ZipArchive;

const FILES: [&str; 3] = [
    "swagger-ui-bundle.js",
    "swagger-ui.css",
    "favicon-32x32.png",
];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    let mut archive = ZipArchive::new(Cursor::new(SWAGGER_UI_VENDORED))?;
    let top = archive
        .by_index(0)?
        .name()?
        .trim_end_matches('/')
        .to_owned();
    for name in FILES {
        let mut file = archive.by_name(&format!("{top}/dist/{name}"))?;
        io::copy(&mut file, &mut File::create(out.join(name))?)?;
    }
    // The folder is named for the release, which makes it a tag for every file in it.
    println!("cargo::rustc-env=SWAGGER_UI_RELEASE={top}");
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
