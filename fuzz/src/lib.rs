//! What the fuzz targets share. The properties that they check are in `tests/production`.

use std::fs;
use std::path::Path;

use production_tests::Property;

/// Puts the property's examples where cargo-fuzz keeps its corpus, which libFuzzer then reads.
pub fn seed(property: &Property) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(property.name);
    fs::create_dir_all(&corpus).expect("the corpus folder can be made");
    for (number, example) in property.examples.iter().enumerate() {
        fs::write(corpus.join(format!("example-{number}")), example)
            .expect("the corpus is writable");
    }
}
