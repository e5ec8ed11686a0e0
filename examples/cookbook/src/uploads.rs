//! Image uploads from a multipart form, and their download.
//!
//! A `TempFile` is written to disk as it arrives, and is removed unless the method keeps it. The
//! server trusts neither the file name nor the media type that the client sends: it makes up the
//! name, and takes the type from the file's first bytes.
//!
//! ```sh
//! UPLOAD_DIR=$(mktemp -d) cargo run -p example-cookbook uploads
//! printf '\211PNG\r\n\032\n' | curl -i localhost:3000/images -F 'image=@-;filename=dot.png'
//! echo '<html>' | curl -i localhost:3000/images -F 'image=@-;filename=page.png'
//! ```
//!
//! The first response's Location is the image. Anyone may upload here, and nothing bounds the
//! folder's size, so add a role and a quota. Only decoding a file proves that it is a valid image.

use std::io;
use std::path::PathBuf;

use jaxrs::Limits;
use jaxrs::multipart::TempFile;
use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};
use tokio::fs::File;
use tokio::io::AsyncReadExt;
use tokio::net::TcpListener;
use uuid::Uuid;

const MAX_FORM: u64 = 5 << 20;

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Png,
    Jpeg,
}

impl Format {
    async fn detect(file: &TempFile) -> io::Result<Option<Self>> {
        let mut start = Vec::new();
        file.open().await?.take(8).read_to_end(&mut start).await?;
        Ok(match start[..] {
            [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1A, b'\n'] => Some(Self::Png),
            [0xFF, 0xD8, 0xFF, ..] => Some(Self::Jpeg),
            _ => None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpeg => "jpeg",
        }
    }
}

#[jaxrs::path("/images")]
struct Images {
    folder: PathBuf,
}

#[resource]
impl Images {
    #[post]
    #[body_limit(MAX_FORM)]
    async fn upload(&self, #[form_param] image: TempFile) -> jaxrs::Result<Response> {
        let Some(format) = Format::detect(&image).await? else {
            let detail = "the file is neither a PNG nor a JPEG image";
            return Err(HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail).into());
        };
        let id = Uuid::new_v4();
        image.persist(self.file(id, format)).await?;
        Ok(Response::created(Self::uri().download(id, format)))
    }

    /// Both parameters are parsed, so no request can name a file outside the folder.
    #[get("{id}.{format}")]
    async fn download(
        &self,
        #[path_param] id: Uuid,
        #[path_param] format: Format,
    ) -> io::Result<Option<Response<File>>> {
        let file = match File::open(self.file(id, format)).await {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        let response = Response::ok(file).content_type(format!("image/{}", format.name()));
        Ok(Some(response.header("x-content-type-options", "nosniff")))
    }

    fn file(&self, id: Uuid, format: Format) -> PathBuf {
        self.folder.join(format!("{id}.{}", format.name()))
    }
}

fn app(folder: PathBuf) -> Result<Application, jaxrs::BuildError> {
    Application::builder()
        // On one file system, `persist` renames the file and need not copy it.
        .limits(Limits::default().with_temp_dir(&folder))
        .resource_instance(Images { folder })
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let folder = std::env::var_os("UPLOAD_DIR").ok_or("set UPLOAD_DIR")?;
    tokio::fs::create_dir_all(&folder).await?;
    Ok(jaxrs::serve(listener, app(folder.into())?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;
    use jaxrs::multipart::{FormData, NewPart};

    use super::*;

    const PNG: &[u8] = b"\x89PNG\r\n\x1a\npixels";

    fn form(field: &str, bytes: &[u8]) -> FormData {
        let part = NewPart::new(field, bytes.to_vec());
        FormData::new().part(part.file_name("../cat.png").content_type("image/png"))
    }

    #[tokio::test]
    async fn an_upload_comes_back_with_its_real_type() -> jaxrs::Result<()> {
        let folder = tempfile::tempdir()?;
        let client = Client::in_memory(app(folder.path().into())?);
        for (bytes, media_type) in [(PNG, "image/png"), (b"\xff\xd8\xffpixels", "image/jpeg")] {
            let created = client.target("/images").post(form("image", bytes)).await?;
            assert_eq!(created.status(), 201);

            let image = client.target(created.location().unwrap()).accept("image/*");
            let whole = image.get().await?;
            assert_eq!(whole.headers()["content-type"], media_type);
            assert_eq!(whole.read::<Vec<u8>>().await?, bytes);

            let end = image.header("range", "bytes=-6").get().await?;
            assert_eq!(end.read::<Vec<u8>>().await?, b"pixels");
        }
        assert_eq!(folder.path().read_dir()?.count(), 2);
        Ok(())
    }

    #[tokio::test]
    async fn a_refused_upload_leaves_no_file() -> jaxrs::Result<()> {
        let folder = tempfile::tempdir()?;
        let images = Client::in_memory(app(folder.path().into())?).target("/images");
        let huge = [PNG, &vec![0; MAX_FORM as usize]].concat();
        for (form, status) in [
            (form("image", b"<html>"), 415),
            (form("image", b""), 415),
            (form("picture", PNG), 400),
            (form("image", &huge), 413),
        ] {
            assert_eq!(images.post(form).await?.status(), status);
            assert_eq!(folder.path().read_dir()?.count(), 0, "after the {status}");
        }
        Ok(())
    }

    #[tokio::test]
    async fn only_uploaded_images_are_served() -> jaxrs::Result<()> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("private.png"), PNG)?;
        let images = Client::in_memory(app(folder.path().join("images"))?).target("/images");
        for name in [&format!("{}.png", Uuid::nil()), "../private.png"] {
            assert_eq!(images.clone().segment(name).get().await?.status(), 404);
        }
        Ok(())
    }
}
