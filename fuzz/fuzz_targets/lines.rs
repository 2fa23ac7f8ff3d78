//! N-Triples and N-Quads: line splitting and repair. The first byte picks the syntax and the cuts.
#![no_main]

use oxrdfio::RdfFormat;
use pathloom_fuzz::document::check;
use pathloom_input::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, bytes)) = data.split_first() else { return };
    let formats = [(Format::NTriples, RdfFormat::NTriples), (Format::NQuads, RdfFormat::NQuads)];
    let (format, model) = formats[usize::from(choice % 2)];
    check(bytes, format, Some(model), choice / 2);
});
