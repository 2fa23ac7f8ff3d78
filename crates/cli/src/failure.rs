//! Errors as people and programs see them, and exit statuses.

use crate::output;
use crate::text::{ERROR, Lines};
use clap::error::{ContextKind, ContextValue};
use pathloom::{Error, ErrorKind};
use std::process::ExitCode;

pub(crate) fn report(error: &Error, as_json: bool) -> ExitCode {
    match error.kind() {
        // The reader has all that it wants, as `head` has.
        ErrorKind::Closed => return ExitCode::SUCCESS,
        kind if as_json => output::tell_json(&json(kind.name(), &error.to_string())),
        _ => output::tell(format_args!("{ERROR}error:{ERROR:#} {}", Lines(error))),
    }
    ExitCode::FAILURE
}

/// Reports a wrong call, or prints the help or version that was asked for.
pub(crate) fn report_call(error: &clap::Error) -> ExitCode {
    let arguments = || std::env::args_os().skip(1);
    if !error.use_stderr() {
        let _ = error.print();
        return ExitCode::SUCCESS;
    }
    let message = hide_passwords(error);
    if arguments().take_while(|word| word != "--").any(|word| word == "--json") {
        output::tell_json(&json("usage", message.trim_start_matches("error: ").trim_end()));
    } else if let Some(rest) = message.strip_prefix("error:") {
        output::tell(format_args!("{ERROR}error:{ERROR:#}{}", Lines(rest.trim_end())));
    } else {
        let _ = error.print();
    }
    ExitCode::from(2)
}

/// A wrong call's message quotes the argument, which may be a URL with a password.
fn hide_passwords(error: &clap::Error) -> String {
    let quoted =
        [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand];
    let mut message = error.to_string();
    for value in quoted.into_iter().filter_map(|kind| error.get(kind)) {
        if let ContextValue::String(value) = value
            && let Some((scheme, rest)) = value.split_once("://")
            && (rest.contains('@') || rest.contains("password"))
        {
            message = message.replace(value, &format!("{scheme}://…"));
        }
    }
    message
}

pub(crate) fn json(kind: &str, message: &str) -> serde_json::Value {
    serde_json::json!({"error": {"kind": kind, "message": message}})
}
