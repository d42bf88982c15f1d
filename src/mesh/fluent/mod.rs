//! Reads Fluent's `.msh` and `.cas` files, text and binary. They list faces, from which the cells are put together.

mod cells;
mod input;
mod sections;

pub use sections::read;
