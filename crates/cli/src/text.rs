//! Text that is safe to show on a terminal, and its styles.

use anstyle::{AnsiColor, Style};
use std::fmt::{self, Display, Write};

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const EDGE: Style = AnsiColor::Cyan.on_default();
pub(crate) const VALUE: Style = AnsiColor::Green.on_default();
pub(crate) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(crate) const WARNING: Style = AnsiColor::Yellow.on_default().bold();

/// Whether a character can command a terminal, or turn around the text that follows it.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    text.chars().try_for_each(|c| match c {
        '\n' | '\r' | '\t' => c.escape_default().fmt(f),
        _ if is_unsafe(c) => write!(f, "\\u{:04X}", u32::from(c)),
        _ => f.write_char(c),
    })
}

/// Text on one line, in a style.
pub(crate) struct Span<T>(pub(crate) Style, pub(crate) T);

impl<T: Display> Display for Span<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(style, text) = self;
        write!(f, "{style}")?;
        escape(&text.to_string(), f)?;
        write!(f, "{style:#}")
    }
}

/// A message that keeps its line breaks and tabs.
pub(crate) struct Lines<T>(pub(crate) T);

impl<T: Display> Display for Lines<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().split_inclusive(['\n', '\t']).try_for_each(|piece| {
            let text = piece.strip_suffix(['\n', '\t']).unwrap_or(piece);
            escape(text, f)?;
            f.write_str(&piece[text.len()..])
        })
    }
}
