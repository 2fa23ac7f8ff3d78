//! What several fuzz targets share.

pub mod document;
pub mod store;
pub mod volume;

/// Fails if `message` could steer a terminal.
pub fn assert_printable(message: &impl ToString) {
    let message = message.to_string();
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}
