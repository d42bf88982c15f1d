//! The `mesh.tank` section.

use super::{At, Either, Named, Point, Positive};

sections! {
    pub struct Tank {
        /// Of the whole tank, also if half is meshed; left out in 2D.
        pub width: Option<At<Positive>>,
        /// Mesh only y > 0. Masses and loads are those of the half.
        #[serde(default)]
        pub half: At<bool>,
        /// Divides the size of every cell.
        #[serde(default = "super::one")]
        pub refine: Positive,
        /// By name, which becomes that of a boundary.
        #[serde(default)]
        pub structures: Named<Structure>,
        /// Where the tank starts, along the waves.
        pub from: Option<f64>,
        /// Where it ends.
        pub to: Option<f64>,
        /// From still water down to the bed; by default that of the waves.
        pub depth: Option<Positive>,
        /// From still water up to the top.
        pub air: Option<Positive>,
        /// The layers are thinnest for this far above and below still water.
        pub band: Option<Positive>,
        /// Their thickness there.
        pub layer: Option<Positive>,
        /// The length of the cells in open water.
        pub size: Option<Positive>,
    }

    pub struct Structure {
        /// An STL or STEP file.
        pub file: Option<At<String>>,
        /// A box along the axes.
        #[serde(rename = "box")]
        pub block: Option<Block>,
        /// A cylinder with flat ends; in 2D its section along the axis.
        pub cylinder: Option<At<Cylinder>>,
        /// A sphere, or a circle in 2D.
        pub sphere: Option<Sphere>,
        /// In 2D: its corners, in order.
        pub polygon: Option<At<Vec<Point>>>,
        /// Multiplies its coordinates: 0.001 turns millimetres into metres.
        pub scale: Option<Positive>,
        /// Then turns it about the origin, in degrees: one angle in 2D; roll, pitch and yaw in 3D.
        pub rotation: Option<At<Either<f64, Vec<f64>>>>,
        /// Then shifts it.
        pub translation: Option<Point>,
        /// The size of the cells on it, away from the surface.
        pub size: Option<Positive>,
    }

    pub struct Block {
        /// The lowest corner.
        pub min: Point,
        /// The highest corner.
        pub max: Point,
    }

    pub struct Cylinder {
        /// The middle of one end.
        pub from: Point,
        /// The middle of the other.
        pub to: Point,
        /// Its radius.
        pub radius: Positive,
    }

    pub struct Sphere {
        /// Its centre.
        pub center: Point,
        /// Its radius.
        pub radius: Positive,
    }
}
