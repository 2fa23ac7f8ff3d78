//! Streaming the documents of a request to disk, so that a slow client holds up no other write.

use crate::failure::{Failure, Reply};
use crate::media::{content_type, essence, parameter};
use crate::request::{chunks, unless_stalled};
use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, header};
use futures_util::{Stream, TryStreamExt};
use pathloom::{Error, ErrorKind, Input};
use tokio::io::{AsyncSeekExt, AsyncWriteExt, BufWriter};

/// The most files in one form. Each is held open until it is loaded.
const MAX_FILES: usize = 64;

/// The media types of RDF, and the extension that stands for each.
const SYNTAXES: [(&str, &str); 10] = [
    ("application/n-triples", "nt"),
    ("application/n-quads", "nq"),
    ("text/x-nquads", "nq"),
    ("text/turtle", "ttl"),
    ("application/x-turtle", "ttl"),
    ("text/n3", "ttl"),
    ("application/trig", "trig"),
    ("application/x-trig", "trig"),
    ("application/rdf+xml", "rdf"),
    ("application/ld+json", "jsonld"),
];

/// The documents of a request, in files without names, which not even a crash leaves behind.
pub(crate) struct Upload {
    /// Those that are not empty.
    pub(crate) documents: Vec<Input>,
    pub(crate) bytes: u64,
    cap: u64,
}

impl Upload {
    /// Takes the body, which errors call `name`, or each file of a multipart form.
    pub(crate) async fn receive(
        headers: &HeaderMap,
        body: Body,
        name: Option<&str>,
        cap: u64,
    ) -> Reply<Self> {
        let length = headers.get(header::CONTENT_LENGTH).and_then(|value| value.to_str().ok());
        if length.and_then(|length| length.parse::<u64>().ok()).is_some_and(|length| length > cap) {
            return Err(Failure::too_large("an upload", cap));
        }
        let (mut upload, media_type) =
            (Self { documents: Vec::new(), bytes: 0, cap }, content_type(headers));
        if essence(media_type) == "multipart/form-data" {
            upload.add_form(media_type, body).await?;
        } else {
            upload.add(&file_name(name, media_type)?, chunks(body)).await?;
        }
        Ok(upload)
    }

    async fn add_form(&mut self, media_type: &str, body: Body) -> Reply<()> {
        let boundary = parameter(media_type, "boundary")
            .ok_or_else(|| Failure::invalid("the Content-Type of a form needs a boundary"))?;
        // Capped as a whole too, since the parser holds whatever comes before a field.
        let (cap, limit) = (self.cap, multer::SizeLimit::new().whole_stream(self.cap));
        let caps = multer::Constraints::new().size_limit(limit);
        let mut form = multer::Multipart::with_constraints(body.into_data_stream(), boundary, caps);
        let unreadable = |cause| match cause {
            multer::Error::StreamSizeExceeded { .. } => Failure::too_large("an upload", cap),
            _ => Failure::invalid(format!("cannot read the form: {cause}")),
        };
        while let Some(field) = unless_stalled(form.next_field()).await?.map_err(unreadable)? {
            if self.documents.len() == MAX_FILES {
                return Err(Failure::invalid(format!("a form may have at most {MAX_FILES} files")));
            }
            let media_type = field.content_type().map_or("", |media_type| media_type.as_ref());
            self.add(&file_name(field.file_name(), media_type)?, field.map_err(unreadable)).await?;
        }
        Ok(())
    }

    async fn add(
        &mut self,
        name: &str,
        mut chunks: impl Stream<Item = Reply<Bytes>> + Unpin,
    ) -> Reply<()> {
        let unwritable = |cause| {
            let folder = std::env::temp_dir();
            let message = format!("cannot keep the upload in {}: {cause}", folder.display());
            Error::new(ErrorKind::Io, message)
        };
        let file = tokio::fs::File::from_std(tempfile::tempfile().map_err(unwritable)?);
        let (mut file, before) = (BufWriter::with_capacity(1 << 18, file), self.bytes);
        while let Some(chunk) = unless_stalled(chunks.try_next()).await?? {
            self.bytes += chunk.len() as u64;
            if self.bytes > self.cap {
                return Err(Failure::too_large("an upload", self.cap));
            }
            file.write_all(&chunk).await.map_err(unwritable)?;
        }
        file.flush().await.map_err(unwritable)?;
        file.rewind().await.map_err(unwritable)?;
        if self.bytes > before {
            self.documents.push(Input::reader(name, file.into_inner().into_std().await));
        }
        Ok(())
    }
}

/// A name whose extension gives the syntax, if the media type does. Clients send many types that
/// say nothing, and then the name and the content decide.
fn file_name(name: Option<&str>, media_type: &str) -> Reply<String> {
    let (name, media_type) = (name.unwrap_or("upload"), essence(media_type));
    let is_vague = ["", "text/plain", "text/xml"].contains(&media_type.as_str())
        || media_type.starts_with("application/");
    match SYNTAXES.iter().find(|(known, _)| *known == media_type) {
        Some((_, extension)) if name.split('.').skip(1).any(|own| own == *extension) => {
            Ok(name.to_owned())
        }
        Some((_, extension)) => Ok(format!("{name}.{extension}")),
        None if is_vague => Ok(name.to_owned()),
        None => Err(Failure::media_type(format!(
            "{media_type} is not RDF; send N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD"
        ))),
    }
}
