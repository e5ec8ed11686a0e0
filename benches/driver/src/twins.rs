//! Writes the packages whose builds are timed: the same application in jaxrs and in axum.

use std::{fs, path::PathBuf};

use anyhow::Result;

use crate::system;

/// The number of resources. Each has five endpoints, a serde type and its own file.
const RESOURCES: usize = 20;

const MODEL: &str = include_str!("../templates/model.rs");
const SERDE: &str = r#"serde = { version = "1", features = ["derive"] }"#;
const TOKIO: &str = r#"tokio = { version = "1", features = ["macros", "rt-multi-thread"] }"#;

pub struct Twin {
    name: &'static str,
    dependency: &'static str,
    main: &'static str,
    registration: &'static str,
    resource: &'static str,
}

pub const JAXRS: Twin = Twin {
    name: "endpoints-jaxrs",
    dependency: r#"jaxrs = { path = "../../../.." }"#,
    main: include_str!("../templates/jaxrs/main.rs"),
    registration: ".resource::<$name::Records>()",
    resource: include_str!("../templates/jaxrs/resource.rs"),
};

pub const AXUM: Twin = Twin {
    name: "endpoints-axum",
    dependency: r#"axum = "0.8""#,
    main: include_str!("../templates/axum/main.rs"),
    registration: ".merge($name::routes())",
    resource: include_str!("../templates/axum/resource.rs"),
};

impl Twin {
    /// Writes the package, and returns its directory.
    pub fn write(&self) -> Result<PathBuf> {
        let (mut modules, mut registrations) = (String::new(), String::new());
        for number in 0..RESOURCES {
            let name = self.write_resource(number, "")?;
            modules += &format!("mod {name};\n");
            registrations += &self.registration.replace("$name", &name);
        }
        let main = modules + &self.main.replace("$registrations", &registrations);
        write_package(self.name, &[self.dependency, SERDE, TOKIO], &main)
    }

    /// Adds lines to one method, which also moves the methods below it.
    pub fn edit(&self, lines: usize) -> Result<()> {
        let edit = "std::hint::black_box(1);\n".repeat(lines);
        self.write_resource(RESOURCES / 2, &edit).map(drop)
    }

    fn write_resource(&self, number: usize, edit: &str) -> Result<String> {
        let name = format!("records{number}");
        let source = self.resource.replace("$name", &name).replace("$edit", edit);
        let dir = system::scratch_dir(&format!("builds/{}/src", self.name))?;
        fs::write(dir.join(format!("{name}.rs")), source + MODEL)?;
        Ok(name)
    }
}

pub fn write_axum_hello() -> Result<PathBuf> {
    let main = include_str!("../templates/axum/hello.rs");
    write_package("hello-axum", &[AXUM.dependency, TOKIO], main)
}

fn write_package(name: &str, dependencies: &[&str], main: &str) -> Result<PathBuf> {
    let dir = system::scratch_dir(&format!("builds/{name}"))?;
    let manifest = format!(
        "[workspace]\n\n[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{}\n",
        dependencies.join("\n")
    );
    fs::create_dir_all(dir.join("src"))?;
    fs::write(dir.join("src/main.rs"), main)?;
    fs::write(dir.join("Cargo.toml"), manifest)?;
    fs::copy(
        system::benches_dir().join("Cargo.lock"),
        dir.join("Cargo.lock"),
    )?;
    Ok(dir)
}
