//! RDF/XML behind its guard, and JSON-LD.
#![no_main]

use pathloom_input::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_json = matches!(bytes.first(), Some(b'{' | b'['));
    let format = if is_json { Format::JsonLd } else { Format::RdfXml };
    pathloom_fuzz::document::check(bytes, format, None, 0);
});
