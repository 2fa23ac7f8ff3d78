//! Errors, as JSON with the right status.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use pathloom::{Error, ErrorKind};
use serde::Serialize;
use std::fmt::{self, Display};
use utoipa::ToSchema;

/// What a route gives.
pub(crate) type Reply<T = Response> = Result<T, Failure>;

/// Why a request was not met.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Failure {
    #[serde(skip)]
    status: StatusCode,
    #[schema(inline)]
    error: Cause,
}

#[derive(Debug, Serialize, ToSchema)]
struct Cause {
    /// What went wrong, for a program to act on.
    kind: &'static str,
    /// The place and the cause, for a person.
    message: String,
}

impl Failure {
    pub(crate) fn new(status: StatusCode, kind: &'static str, message: impl Display) -> Self {
        Self { status, error: Cause { kind, message: message.to_string() } }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Error::new(ErrorKind::Invalid, message).into()
    }

    pub(crate) fn not_found(message: impl Display) -> Self {
        Error::new(ErrorKind::NotFound, message).into()
    }

    /// A 404 for a store that is not there yet would say that the route or the graph is unknown.
    pub(crate) fn of_snapshot(error: Error) -> Self {
        match error.kind() {
            kind @ ErrorKind::NotFound => {
                Self::new(StatusCode::SERVICE_UNAVAILABLE, kind.name(), error)
            }
            _ => error.into(),
        }
    }

    pub(crate) fn too_large(what: &str, cap: u64) -> Self {
        let message = format!("{what} may have at most {cap} bytes");
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, ErrorKind::Limit.name(), message)
    }

    pub(crate) fn media_type(message: impl Display) -> Self {
        Self::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "media_type", message)
    }

    /// The engine's advice on a file names the command line's flags, for which an upload has these.
    pub(crate) fn with_parameters_for_flags(mut self) -> Self {
        for (flag, parameter) in [
            ("--lenient", "lenient=true"),
            ("--format ", "format="),
            ("--format", "the parameter `format`"),
            ("--encoding ", "encoding="),
            ("--base", "the parameter `base`"),
            ("raise --memory, ", ""),
            (", or name a copy of it with --context URL=FILE", ""),
        ] {
            self.error.message = self.error.message.replace(flag, parameter);
        }
        self
    }

    /// A bug. Its details go to the log, not to the client.
    pub(crate) fn internal(cause: impl Display) -> Self {
        tracing::error!("a request failed: {cause}");
        let message = "the server met a bug in Pathloom; its log has the details";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Invalid => StatusCode::BAD_REQUEST,
            ErrorKind::Forbidden => StatusCode::FORBIDDEN,
            ErrorKind::NotFound => StatusCode::NOT_FOUND,
            ErrorKind::Stale => StatusCode::GONE,
            ErrorKind::Limit => StatusCode::UNPROCESSABLE_ENTITY,
            ErrorKind::Timeout => StatusCode::GATEWAY_TIMEOUT,
            ErrorKind::Busy | ErrorKind::Cancelled | ErrorKind::Closed => {
                StatusCode::SERVICE_UNAVAILABLE
            }
            _ => {
                tracing::error!("the store failed: {error}");
                StatusCode::INTERNAL_SERVER_ERROR
            }
        };
        Self::new(status, error.kind().name(), error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Error::from(error).into()
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.error.message)
    }
}

impl std::error::Error for Failure {}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let mut response = (self.status, crate::media::json(&self)).into_response();
        let (name, advice) = match self.status {
            StatusCode::SERVICE_UNAVAILABLE => (header::RETRY_AFTER, "1"),
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer"),
            _ => return response,
        };
        response.headers_mut().insert(name, HeaderValue::from_static(advice));
        response
    }
}
