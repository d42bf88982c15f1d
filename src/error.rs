//! The one error type: a message for the user and the kind that decides the exit code.

/// What went wrong, in the terms a calling script cares about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The case, the mesh or an option is wrong.
    Input,
    /// The input is sound but the solution could not be continued.
    Solution,
    /// Anything else, such as a full disk.
    Other,
}

/// A failure, with a message that names the place, the cause and the cure.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn solution(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Solution, message)
    }

    /// An error that is neither bad input nor a failed solution; observers stop a run with it.
    pub fn other(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
