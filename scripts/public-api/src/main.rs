//! Prints the public items of each rustdoc JSON file that is named, one on a line.

fn main() -> public_api::Result<()> {
    for file in std::env::args_os().skip(1) {
        let api = public_api::Builder::from_rustdoc_json(file)
            .omit_blanket_impls(true)
            .include_function_parameter_names(false)
            .build()?;
        print!("{api}");
    }
    Ok(())
}
