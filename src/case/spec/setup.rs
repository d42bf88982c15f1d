//! The sections that set up the flow.

use super::{At, Count, Either, Formulas, Named, NotNegative, Point, Positive, Tank, one};
use crate::case::Formula;

/// The mean peak enhancement of the JONSWAP measurements.
pub const DEFAULT_GAMMA: f64 = 3.3;
pub const DEFAULT_SEED: u64 = 1;

sections! {
    pub struct Mesh {
        /// A regular grid, whose sides are named xmin, xmax, ymin and so on.
        #[serde(rename = "box")]
        pub grid: Option<At<Grid>>,
        /// A `.msh` file of gmsh or Fluent, a `.unv` file, or a `.geo` file for the gmsh program to mesh.
        pub file: Option<At<String>>,
        /// A wave tank that is laid out and meshed around some structures.
        pub tank: Option<At<Tank>>,
        /// Numbers to set in the `.geo` file.
        pub parameters: Option<At<Named<f64>>>,
        /// Multiplies the mesh's coordinates: 0.001 turns millimetres into metres.
        #[serde(default = "one")]
        pub scale: Positive,
    }

    pub struct Grid {
        /// The lowest corner.
        pub min: Point,
        /// The highest corner.
        pub max: Point,
        /// The number of cells along each axis.
        pub cells: At<Vec<Count>>,
        /// The shape of the elements: by default quad in 2D and hex in 3D.
        pub element: Option<At<Element>>,
    }

    #[derive(Copy)]
    pub enum Element {
        Quad,
        Triangle,
        Hex,
        Tet,
    }

    pub struct Fluid {
        /// The name that `body` probes use.
        pub name: Option<String>,
        /// Mass per volume.
        pub density: Positive,
        /// The dynamic viscosity.
        pub viscosity: Option<NotNegative>,
        /// In place of `viscosity`: that over the density.
        pub kinematic_viscosity: Option<NotNegative>,
    }

    pub struct Interface {
        /// Epsilon in phi = tanh(distance / (sqrt(2) epsilon)); by default from the mesh's spacing.
        pub thickness: Option<Positive>,
    }

    #[derive(Default)]
    pub struct Initial {
        /// The first fluid fills the union of these shapes.
        #[serde(default)]
        pub fill: Vec<Region>,
        /// Shapes that are taken away from the first fluid.
        #[serde(default)]
        pub cut: Vec<Region>,
        /// A formula for phi, in place of `fill` and `cut`.
        pub phi: Option<Formula>,
        /// Formulas for the velocity; by default the fluids rest.
        pub velocity: Option<Formulas>,
    }

    pub enum Region {
        /// A box along the axes.
        Box {
            /// The lowest corner.
            min: Point,
            /// The highest corner.
            max: Point,
            /// Rounds the edges.
            #[serde(default)]
            radius: At<NotNegative>,
        },
        /// A sphere, or a circle in 2D.
        Sphere {
            /// Its centre.
            center: Point,
            /// Its radius.
            radius: Positive,
        },
        /// A formula for the distance to the shape's surface, positive inside.
        Distance(Formula),
    }

    pub struct Time {
        /// The time at which the run ends.
        pub end: Positive,
        /// A fixed step; without it the step adapts.
        pub step: Option<Positive>,
        /// The Courant number that an adaptive step aims at: by default 1 with local transport, else 1.5.
        pub courant: Option<Positive>,
        /// The largest adaptive step.
        pub max_step: Option<Positive>,
    }

    #[derive(Default)]
    pub struct Waves {
        /// The wave theory.
        pub theory: Theory,
        /// From trough to crest; the significant height for jonswap.
        pub height: Option<Positive>,
        /// The period at a fixed place, or the peak period for jonswap.
        pub period: Option<Positive>,
        /// In place of `period`.
        pub wavelength: Option<Positive>,
        /// The depth of still water where the waves are made.
        pub depth: Option<Positive>,
        /// The speed of a uniform current along the direction of the waves.
        #[serde(default)]
        pub current: f64,
        /// The height of still water, measured against gravity. The tank is filled to it.
        #[serde(default)]
        pub level: f64,
        /// The horizontal direction in which the waves travel; by default +x.
        pub direction: Option<Point>,
        /// The time over which the waves grow from rest; by default two periods, or 0 with `prefill`.
        pub ramp: Option<NotNegative>,
        /// Start with the tank full of waves.
        #[serde(default)]
        pub prefill: bool,
        /// The peak enhancement of the jonswap spectrum; by default 3.3.
        pub gamma: Option<At<Positive>>,
        /// Chooses the random phases of the jonswap sea; by default 1.
        pub seed: Option<At<u64>>,
        /// A zone that makes the waves and takes up their reflections.
        pub generate: Option<At<Zone>>,
        /// A zone that leaves only the current.
        pub absorb: Option<At<Zone>>,
    }

    #[derive(Copy, Default, PartialEq)]
    pub enum Theory {
        /// Linear waves.
        Airy,
        /// Stokes waves of second order.
        Stokes2,
        /// Steep waves, or shallow water.
        StreamFunction,
        /// An irregular sea.
        Jonswap,
        /// No waves: a current alone.
        #[default]
        Calm,
    }

    pub struct Zone {
        /// Where the zone starts, along the wave direction.
        pub from: f64,
        /// Where it ends.
        pub to: f64,
    }

    pub struct Motion {
        /// Formulas of t for the displacement of the centre.
        pub translation: Option<Formulas>,
        /// Formulas of t in degrees: one anticlockwise angle in 2D; roll, pitch and yaw in 3D.
        pub rotation: Option<At<Either<Formula, Vec<Formula>>>>,
        /// In place of formulas: a CSV file with the column time and any of x, y, z, roll, pitch, yaw, rotation.
        pub record: Option<At<String>>,
        /// The point about which it turns; by default the origin, or a body's centre.
        pub center: Option<Point>,
    }
}
