//! One file or stream: opening it, choosing its syntax and wording its errors.

use std::sync::Arc;

use oxrdfio::{RdfFormat, RdfParser};
use serde::{Deserialize, Serialize};

use crate::compression::{Stream, peek};
use crate::entry::{Entry, Place};
use crate::error::excerpt;
use crate::format::Extension;
use crate::position::Fault;
use crate::sniff::{Content, HEAD_BYTES, sniff};
use crate::{Error, Format, Options, Skip, SyntaxError, encoding};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) number: u64,
    pub(crate) format: Format,
    pub(crate) base: Option<String>,
    /// The bytes on disk, or 0 for a stream.
    pub(crate) size: u64,
    pub(crate) is_empty: bool,
    /// The syntax that the content suggests, if `format` does not include it.
    seems: Option<Format>,
    /// Whether it is one of a folder or an archive, which a lenient load may skip whole.
    is_found: bool,
}

impl Document {
    /// Reads `stream`, which is what `entry` opens, as UTF-8.
    pub(crate) fn open(
        entry: &Entry,
        stream: Stream,
        number: u64,
        options: &Options,
    ) -> Result<(Self, Stream), Error> {
        let size = match &entry.place {
            Some(Place::File(path)) => path.metadata().map_or(0, |metadata| metadata.len()),
            _ => 0,
        };
        let (name, url, is_found) = (entry.name.clone(), entry.url.clone(), entry.is_found);
        let (content, stream) = open_text(&name, stream, options)?;
        let refuse = |problem| Error::Content { file: name.clone(), problem };
        let format =
            choose_format(options.format, Extension::of(&name), content.clone()).map_err(refuse)?;
        let seems = match content {
            Content::Rdf(seems) if !format.includes(seems) => Some(seems),
            _ => None,
        };
        // Read in the wrong syntax, nearly all would be skipped and the load would seem a success.
        if let (Some(seems), true, None) = (seems, options.lenient, options.format) {
            return Err(refuse(mismatch(format, seems)));
        }
        let base = options.base.clone().or(url);
        let is_empty = content == Content::Empty;
        Ok((Self { name, number, format, base, size, is_empty, seems, is_found }, stream))
    }

    /// A parser that resolves against the document's base.
    pub(crate) fn parser(&self, format: RdfFormat) -> Result<RdfParser, Error> {
        let parser = RdfParser::from_format(format);
        let Some(base) = &self.base else { return Ok(parser) };
        parser.with_base_iri(base).map_err(|cause| Error::invalid("base IRI", base, cause))
    }

    /// The error for a fault that a lenient load would get past.
    pub(crate) fn error(&self, fault: Fault) -> Error {
        self.advise(fault, "Use --lenient to repair or skip bad statements.")
    }

    /// The error for a fault that stops a lenient load too, for `reason`.
    pub(crate) fn fatal(&self, fault: Fault, reason: &str) -> Error {
        let lenient =
            if self.is_found { "skips this document whole" } else { "cannot get past this" };
        self.advise(fault, &format!("--lenient {lenient}: {reason}."))
    }

    fn advise(&self, fault: Fault, general: &str) -> Error {
        let advice = if let Some(seems) = self.seems {
            format!("The file {}. {general}", mismatch(self.format, seems))
        } else if fault.kind == Skip::Encoding {
            format!(
                "The file is probably in another encoding, such as Latin-1: name it, as in \
                 --encoding latin1. {general}"
            )
        } else if fault.cause.contains("No scheme found") {
            let remedy = match self.format {
                Format::NTriples | Format::NQuads => "--format turtle and --base",
                _ => "--base",
            };
            format!("Relative IRIs need {remedy}. {general}")
        } else {
            general.to_owned()
        };
        let (file, cause) = (self.name.clone(), excerpt(&fault.cause));
        let (line, column) = (fault.at.line, fault.at.column);
        Error::Syntax(Box::new(SyntaxError { file, line, column, cause, advice }))
    }
}

fn mismatch(format: Format, seems: Format) -> String {
    format!("seems to be {seems}, not {format}: load it with --format {}", seems.flag())
}

fn choose_format(
    flag: Option<Format>,
    extension: Extension,
    content: Content,
) -> Result<Format, String> {
    match (flag, extension, content) {
        (_, _, Content::Foreign(description)) | (None, _, Content::Doubtful(description)) => {
            Err(format!("seems to be {description}"))
        }
        (Some(format), ..) | (_, Extension::Certain(format), _) => Ok(format),
        // Graph names may first appear after the part that was looked at.
        (_, _, Content::Rdf(Format::NTriples) | Content::Empty) => Ok(Format::NQuads),
        (_, _, Content::Rdf(Format::Turtle)) => Ok(Format::TriG),
        (_, _, Content::Rdf(format) | Content::Perhaps(format)) => Ok(format),
        (_, Extension::Usual(format), _) => Ok(format),
        _ => Err("does not seem to be RDF; if it is, name its syntax with --format".to_owned()),
    }
}

/// Whether the content of a file found in a folder shows that it is RDF.
pub(crate) fn holds_rdf(mut entry: Entry, options: &Options) -> Result<bool, Error> {
    let stream = entry.open(&Arc::default())?;
    Ok(matches!(open_text(&entry.name, stream, options)?.0, Content::Rdf(_)))
}

fn open_text(name: &str, raw: Stream, options: &Options) -> Result<(Content, Stream), Error> {
    let encoding = options.encoding.as_deref().map(encoding::named).transpose()?;
    let (head, stream) = encoding::decode(raw, encoding)
        .and_then(|stream| peek(stream, HEAD_BYTES))
        .map_err(|cause| Error::read(name, cause))?;
    Ok((
        sniff(&head, matches!(Extension::of(name), Extension::Usual(_) | Extension::Certain(_))),
        stream,
    ))
}
