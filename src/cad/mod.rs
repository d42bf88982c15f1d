//! Solids as closed surfaces of triangles: from STL, STEP or simple shapes, cut out of a volume, and remeshed.

mod carving;
mod facets;
mod file;
mod mending;
mod orientation;
mod patches;
mod remesh;
mod shapes;
mod step;
mod stl;
#[cfg(test)]
mod tests;

pub use carving::{Carving, Face, Sizing};
pub use facets::Facets;
pub use file::{Model, load};
pub use patches::{Plane, Source};
pub use shapes::{ball, cylinder, is_simple, plane_difference, prism};
