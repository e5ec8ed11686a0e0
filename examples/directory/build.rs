//! `sqlx::migrate!` embeds the migrations, but cannot make cargo rebuild when one is added.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}
