use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jaxrs_syntax::MediaType;
use tempfile::TempPath;
use tokio::fs::{self, File};
use tokio::io::{AsyncWriteExt, BufWriter};

use crate::body::BodyInput;
use crate::{Error, Limits};

/// Each write to a tokio file goes through another thread, so small chunks are buffered.
const WRITE_BUFFER: usize = 256 * 1024;

/// A larger file is removed on the blocking pool, because removing it could delay other requests.
const MAX_SIZE_REMOVED_INLINE: u64 = 8 << 20;

/// An upload that has been streamed to a temporary file, in constant memory.
///
/// Use it as a method's entity, or as a `#[form_param]`, alone or in an `Option` or a `Vec`. Its
/// size is limited by [`Limits::stream_size`]. Unless you [persist](Self::persist) the file, it is
/// removed once the request has ended and the last clone has been dropped.
///
/// ```
/// use jaxrs::multipart::TempFile;
/// use jaxrs::prelude::*;
/// # struct Videos;
///
/// #[resource]
/// impl Videos {
///     #[put("{id}")]
///     async fn replace(&self, #[path_param] id: u64, video: TempFile) -> std::io::Result<()> {
///         video.persist(format!("videos/{id}")).await
///     }
/// }
/// ```
#[doc(alias = "File", alias = "UploadFile")]
#[derive(Clone, Debug)]
pub struct TempFile(Arc<Spooled>);

#[derive(Debug)]
struct Spooled {
    /// `None` only while it is being dropped.
    path: Option<TempPath>,
    size: u64,
    name: Option<String>,
    file_name: Option<String>,
    media_type: MediaType,
}

impl TempFile {
    /// Writes all of `input` to a new file. The file is removed on an error, or if the client
    /// disconnects.
    pub(crate) async fn spool(
        input: &mut BodyInput,
        (name, file_name): (Option<&str>, Option<&str>),
        media_type: MediaType,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let folder = limits.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let (file, path) = create_in(folder).await?;
        let mut spooled = Spooled {
            path: Some(path),
            size: 0,
            name: name.map(String::from),
            file_name: file_name.map(String::from),
            media_type,
        };
        let mut file = BufWriter::with_capacity(WRITE_BUFFER, file);
        while let Some(chunk) = input.chunk().await? {
            spooled.size += chunk.len() as u64;
            file.write_all(&chunk).await?;
        }
        file.flush().await?;
        Ok(Self(Arc::new(spooled)))
    }

    /// The path of the temporary file. On Unix, only the file's owner can read it.
    pub fn path(&self) -> &Path {
        self.0.path.as_deref().unwrap_or(Path::new(""))
    }

    /// The file's size in bytes.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The form field's name, or `None` if the file is the whole request body.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The file name from `Content-Disposition`, exactly as the client sent it. Never use it as a
    /// path unchecked.
    pub fn file_name(&self) -> Option<&str> {
        self.0.file_name.as_deref()
    }

    /// The media type that the client sent the file as.
    pub fn media_type(&self) -> &MediaType {
        &self.0.media_type
    }

    /// Opens the file, to read it from its start.
    pub async fn open(&self) -> io::Result<File> {
        File::open(self.path()).await
    }

    /// Moves the file to `path` atomically, replacing any existing file. Do not use other clones of
    /// this `TempFile` afterwards. On Unix, the file stays readable only by its owner.
    ///
    /// If `path` is on another file system, the file is first copied into the directory of `path`,
    /// and then renamed.
    pub async fn persist(self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        match fs::rename(self.path(), path).await {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                let folder = path.parent().unwrap_or(path).to_owned();
                let (mut copy, copy_path) = create_in(folder).await?;
                let mut original =
                    tokio::io::BufReader::with_capacity(WRITE_BUFFER, self.open().await?);
                tokio::io::copy_buf(&mut original, &mut copy).await?;
                fs::rename(&copy_path, path).await
            }
            renamed => renamed,
        }
    }
}

async fn create_in(folder: PathBuf) -> io::Result<(File, TempPath)> {
    let create = move || {
        tempfile::Builder::new()
            .prefix("jaxrs-")
            .tempfile_in(folder)
    };
    let (file, path) = tokio::task::spawn_blocking(create).await??.into_parts();
    Ok((File::from_std(file), path))
}

impl Drop for Spooled {
    fn drop(&mut self) {
        if self.size > MAX_SIZE_REMOVED_INLINE
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            let path = self.path.take();
            runtime.spawn_blocking(move || drop(path));
        }
    }
}
