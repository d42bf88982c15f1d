//! The case file as the user writes it. These types are read, written back and turned into the JSON Schema, where
//! their comments become the help that an editor shows.

/// Derives reading, writing and the schema for each section of the file.
macro_rules! sections {
    ($($section:item)*) => {$(
        #[derive(Debug, Clone, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields, rename_all = "snake_case")]
        $section
    )*};
}

mod bodies;
mod boundaries;
mod results;
mod scheme;
mod setup;
mod tank;
mod values;

pub use bodies::*;
pub use boundaries::*;
pub use results::*;
pub use scheme::*;
pub use setup::*;
pub use tank::*;
pub use values::*;

use super::Formula;

/// The newest format that this program reads.
pub const VERSION: usize = 1;

sections! {
    /// A case for Spindrift. Paths are relative to this file, and units are any consistent set.
    #[schemars(title = "Spindrift case", extend("patternProperties" = {"^x-": {}}))]
    pub struct CaseFile {
        /// The version of the format: 1.
        pub version: Option<At<usize>>,
        /// What the case is, for the report.
        pub description: Option<String>,
        /// A box, a file, or a tank that meshes itself.
        pub mesh: At<Mesh>,
        /// One fluid or two; the first is where phi = +1.
        pub fluids: Option<At<Vec<At<Fluid>>>>,
        /// In place of `fluids`: formulas for a flow that carries the interface, with no Navier-Stokes solve.
        pub velocity: Option<Formulas>,
        /// The acceleration of gravity, in any direction.
        pub gravity: Option<Point>,
        /// Formulas for a force per unit mass, besides gravity.
        pub body_force: Option<Formulas>,
        /// The surface tension between the two fluids.
        #[serde(default)]
        pub surface_tension: At<NotNegative>,
        /// The diffuse interface.
        pub interface: Option<Interface>,
        /// A formula that is added to the rate of change of phi.
        pub phase_source: Option<Formula>,
        /// The name of a preset, or single settings.
        pub scheme: Option<At<Either<Preset, SchemeSettings>>>,
        /// The fields at time 0.
        pub initial: Option<At<Initial>>,
        /// A condition for each boundary, by name or number; `default` serves all the others.
        #[serde(default)]
        pub boundaries: At<Named<Either<BoundaryWord, Boundary>>>,
        /// The model of turbulence; by default an eddy viscosity if any wall has the law.
        pub turbulence: Option<At<Turbulence>>,
        /// A sea state, and where it is made and absorbed.
        pub waves: Option<At<Waves>>,
        /// The motion of the tank, in whose frame the flow is solved.
        pub motion: Option<At<Motion>>,
        /// Rigid bodies, by name, with which the mesh moves.
        #[serde(default, skip_serializing_if = "Named::is_empty")]
        pub bodies: Named<Body>,
        /// The end and the step.
        pub time: At<Time>,
        /// When the fields are written.
        #[serde(default)]
        pub output: At<Output>,
        /// When restart files are written.
        #[serde(default)]
        pub checkpoint: At<Checkpoint>,
        /// What is measured at each step, by name.
        #[serde(default)]
        pub probes: Named<Probe>,
        /// The wave analysis of the probes.
        pub analysis: Option<At<Analysis>>,
        /// Figures that the run should reach.
        #[serde(default)]
        pub expect: Vec<At<Expectation>>,
        /// PETSc options, without the dash.
        #[serde(default)]
        pub petsc: Named<OptionValue>,
    }
}

impl CaseFile {
    /// The files that the mesh is read or made from.
    pub fn mesh_files_mut(&mut self) -> impl Iterator<Item = &mut At<String>> {
        let Mesh { file, tank, .. } = &mut self.mesh.value;
        let structures = tank.iter_mut().flat_map(|tank| &mut tank.value.structures.0);
        file.iter_mut().chain(structures.filter_map(|(_, structure)| structure.value.file.as_mut()))
    }

    /// The files of the tank's motion and the bodies'.
    pub fn motion_records_mut(&mut self) -> impl Iterator<Item = &mut At<String>> {
        let of_bodies = self.bodies.0.iter_mut().filter_map(|(_, body)| body.value.motion.as_mut());
        self.motion.iter_mut().chain(of_bodies).filter_map(|motion| motion.value.record.as_mut())
    }

    pub fn records_mut(&mut self) -> impl Iterator<Item = (&mut Recorded, super::series::Units)> {
        let long = self.boundaries.value.0.iter_mut().filter_map(|(_, entry)| match &mut entry.value {
            Either::Short(_) => None,
            Either::Long(boundary) => Some(boundary),
        });
        long.flat_map(Boundary::records_mut)
    }
}
