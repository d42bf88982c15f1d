//! YAML as a tree in which every value knows its place, so that any later check can point at it.

mod deserialize;
mod emit;
mod parse;
mod set;

use std::{fmt, rc::Rc};

pub use deserialize::{deserialize, deserialize_key};
pub use emit::emit;
pub use parse::{MAX_BYTES, parse};
pub use set::apply_override;

#[derive(Debug, Clone)]
pub struct Node {
    value: Value,
    place: Place,
}

#[derive(Debug, Clone)]
enum Value {
    Null,
    /// Numbers and truth values too: the key decides how the text is read, not its quotes.
    Text(String),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Debug, Clone)]
struct Entry {
    key: String,
    place: Place,
    node: Node,
}

/// Where a value was written.
#[derive(Debug, Clone)]
struct Place {
    /// A file's name, or a whole `--set` argument.
    source: Rc<str>,
    line_and_column: Option<(usize, usize)>,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_and_column {
            Some((line, column)) => write!(out, "{}:{line}:{column}", self.source),
            None => out.write_str(&self.source),
        }
    }
}

/// Whether the user's word is this keyword, in any letter case.
fn is_keyword(word: &str, keyword: &str) -> bool {
    word.trim().eq_ignore_ascii_case(keyword)
}
