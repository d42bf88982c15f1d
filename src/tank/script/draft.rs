//! A script while it is being written.

use std::collections::BTreeSet;

use crate::{
    case::{Frame, Layout, TankRequest},
    tank::{cores::Cores, sizes::Sizes},
};

/// Adds a line to the text.
macro_rules! say {
    ($script:expr, $($words:tt)*) => {{ use std::fmt::Write; let _ = writeln!($script.text, $($words)*); }};
}
pub(super) use say;

pub struct Draft<'a> {
    pub text: String,
    pub request: &'a TankRequest,
    pub frame: &'a Frame,
    pub layout: &'a Layout,
    pub sizes: Sizes,
    pub cores: Cores,
    /// What gmsh calls a boundary and a part of the domain: curves and surfaces in 2D.
    pub kinds: [&'static str; 2],
    /// The parts of the plan in open water and under the cores, the curves round the cores, and the cores themselves.
    pub open_water: Vec<i64>,
    pub floors: Vec<i64>,
    pub rims: Vec<i64>,
    pub insides: Vec<i64>,
    pub walls: Vec<i64>,
    /// By structure: its boundaries, and their points.
    pub hulls: Vec<(Vec<i64>, BTreeSet<i64>)>,
}
