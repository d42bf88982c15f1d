//! New triangles of a given size on a surface, which keep its sharp edges.

mod operations;
mod reference;
mod skin;

pub use operations::Remesher;
pub use reference::Reference;
pub use skin::{Freedom, Skin, Triangle};
