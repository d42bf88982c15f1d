//! Series of VTK files for ParaView: the fields, the free surface alone, and the bodies.
//!
//! The few tags are written here and not by `vtkio`, which takes an owned copy of the mesh for every frame, encodes it
//! again as base64, and cannot write `.pvtu` or `.pvd`. Raw arrays go from memory to the file as they are.

mod bodies;
mod fields;
mod series;
mod surface;
mod xml;

pub use bodies::BodyWriter;
pub use fields::{FieldWriter, frame_bytes};
pub use series::remove_frames;
pub use surface::SurfaceWriter;

pub const BODIES: &str = "bodies";
pub const FIELDS: &str = "fields";
pub const SURFACE: &str = "surface";
