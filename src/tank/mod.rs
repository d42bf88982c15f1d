//! Lays out a tank around the structures of a case, and writes the gmsh script of its mesh.
//!
//! Each structure lies in a *core*, a prism that gmsh fills with tets. The rest is a plan of triangles, raised in layers
//! that are thin at the surface. In 2D the plan is a line, and the cores hold triangles.

mod cores;
mod doubts;
mod layers;
mod layout;
mod script;
mod seaway;
mod sizes;
mod stirring;
mod structures;

pub use doubts::warn_of_doubts;
pub use layout::lay_out;
pub use script::script;
pub use structures::load_structures;
