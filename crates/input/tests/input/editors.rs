//! What editors, word processors and spreadsheets do to a file.

use pathloom_input::Options;

use crate::sink::{assert_fails, lenient, leniently, load, syntax_error};
use crate::trees::xml;

#[test]
fn characters_that_people_do_not_see_are_named() {
    for name in ["a.nt", "a.ttl"] {
        for (line, column, phrase) in [
            ("<x:s> <x:p> “t” .", 13, "U+201C is a typographic quotation mark"),
            ("<x:s>\u{A0}<x:p> <x:o> .", 6, "U+00A0 is a special space"),
            ("<x:s> \u{FEFF}<x:p> <x:o> .", 7, "byte-order mark"),
            ("\u{1A}", 1, "end-of-file mark"),
            ("\0\0\0", 1, "zero byte"),
            ("\"<x:s> <x:p> \"\"t\"\" .\"", 1, "as a spreadsheet saves it"),
        ] {
            let text = format!("<x:s> <x:p> \"“kept”\u{A0}\" .\n{line}");
            let error = syntax_error(name, &text);
            assert!(error.cause.contains(phrase), "{error}");
            assert_eq!((error.line, error.column), (2, column), "{error}");
            assert_eq!(lenient(name, &text).statements, ["<x:s> <x:p> \"“kept”\u{A0}\""]);
        }
    }
}

#[test]
fn what_is_not_plain_text_is_named() {
    let wide = |order: fn(u32) -> [u8; 4], text: &str| -> Vec<u8> {
        text.chars().map(u32::from).flat_map(order).collect()
    };
    for (bytes, phrase) in [
        (br"{\rtf1\ansi <x:s> <x:p> <x:o> .}".to_vec(), "rich text"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1".to_vec(), "Word or Excel"),
        (b"<html\r\n lang='en'>".to_vec(), "an HTML page"),
        (wide(u32::to_le_bytes, "\u{FEFF}<x:s>"), "UTF-32"),
        (wide(u32::to_le_bytes, "<x:s>"), "UTF-32"),
        (wide(u32::to_be_bytes, "<x:s>"), "UTF-32"),
    ] {
        assert_fails(load("a.nt", bytes, &leniently()), phrase);
    }
}

#[test]
fn xml_saved_as_utf_8_under_its_old_declaration_is_not_garbled() {
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", xml("<e:p>né</e:p>"));
    assert_fails(load("a.rdf", &text, &leniently()), "--encoding utf-8");
    for (encoding, stored) in [("utf-8", "né"), ("windows-1252", "nÃ©")] {
        let options = Options { encoding: Some(encoding.into()), ..Options::default() };
        assert_eq!(
            load("a.rdf", &text, &options).unwrap().statements,
            [format!("<x:s> <x:p> \"{stored}\"")]
        );
    }
}
