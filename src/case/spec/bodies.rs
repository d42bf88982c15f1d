//! The `bodies` section.

use super::{At, Either, Label, Motion, Named, NotNegative, Point, Positive};

/// A row of a matrix, or its entry on the diagonal.
pub type Row = Either<f64, Vec<f64>>;

sections! {
    pub struct Body {
        /// The wall that is its hull, or a list of them.
        pub boundary: At<Either<Label, Vec<Label>>>,
        /// Of what is meshed: half of it in half a tank, and per unit depth in 2D.
        pub mass: Option<Positive>,
        /// The centre of mass, where the mesh has the body.
        pub center: Option<Point>,
        /// About the centre: a number in 2D; three numbers or a 3 x 3 matrix in 3D.
        pub inertia: Option<At<Either<f64, Vec<Row>>>>,
        /// Of x, y, z, roll, pitch and yaw, or in 2D of x, y and rotation; by default all, or none with `motion`.
        pub free: Option<At<Either<Label, Vec<At<Label>>>>>,
        /// By motion: where it is let go or held; angles in degrees.
        pub start: Option<At<Named<f64>>>,
        /// By free motion: its rate at the start; angles in degrees.
        pub velocity: Option<At<Named<f64>>>,
        /// By free motion: the force for a unit of displacement, or the moment for a radian.
        pub springs: Option<At<Named<NotNegative>>>,
        /// By free motion: the same for a unit of its rate.
        pub dampers: Option<At<Named<NotNegative>>>,
        /// Elastic catenary lines.
        #[serde(default)]
        pub moorings: Vec<At<Mooring>>,
        /// A prescribed motion.
        pub motion: Option<At<Motion>>,
    }

    pub struct Mooring {
        /// The end on the body, where the mesh has the body.
        pub fairlead: Point,
        /// The fixed end.
        pub anchor: Point,
        /// Unstretched.
        pub length: Positive,
        /// In air.
        pub mass_per_length: NotNegative,
        /// That of a rod of the line's volume, for its buoyancy.
        #[serde(default)]
        pub diameter: NotNegative,
        /// The tension over the strain, EA.
        pub stiffness: Positive,
    }
}
