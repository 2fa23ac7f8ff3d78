//! Turtle and TriG: the cutter and repair. The first byte picks the syntax and the cuts.
#![no_main]

use oxrdfio::RdfFormat;
use pathloom_fuzz::document::check;
use pathloom_input::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, bytes)) = data.split_first() else { return };
    let formats = [(Format::Turtle, RdfFormat::Turtle), (Format::TriG, RdfFormat::TriG)];
    let (format, model) = formats[usize::from(choice % 2)];
    check(bytes, format, Some(model), choice / 2);
});
