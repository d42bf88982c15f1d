//! The `boundaries` section, and the turbulence that goes with its walls.

use std::sync::Arc;

use super::Formulas;
use super::{At, Either, Label, NotNegative};
use crate::case::{
    Formula,
    series::{self, Series, Units},
};

/// A number, a formula or a record.
pub type Signal = Either<Formula, Recorded>;

sections! {
    #[derive(Copy)]
    pub enum BoundaryWord {
        /// A wall without friction, or a plane of symmetry.
        Slip,
        /// A wall that the fluid sticks to.
        NoSlip,
        /// Zero pressure; the second fluid comes back in.
        Open,
        /// An inlet that makes the waves of the `waves` section.
        Waves,
    }

    #[derive(Copy)]
    pub enum Wall {
        Slip,
        NoSlip,
        /// Friction by the law of the wall, for a boundary layer of any resolution.
        Law,
    }

    #[derive(Default)]
    pub struct Boundary {
        /// A wall, in the form that can take a contact angle or a roughness.
        pub wall: Option<Wall>,
        /// With `wall: law`: the size of the equivalent sand grain; by default 0.
        pub roughness: Option<At<NotNegative>>,
        /// Formulas or records for the velocity.
        pub velocity: Option<At<Vec<Signal>>>,
        /// The volume of the first fluid that enters in unit time, at a level that is free.
        pub flow_rate: Option<Signal>,
        /// The height of still water beyond this boundary, measured against gravity.
        pub level: Option<Signal>,
        /// Formulas for the force per area on the fluid.
        pub traction: Option<Formulas>,
        /// The boundary that a translation maps onto this one; it needs no entry of its own.
        pub periodic: Option<Label>,
        /// The static angle between wall and interface, in degrees, measured in the first fluid.
        pub contact_angle: Option<At<f64>>,
        /// With `velocity` or `traction`: a formula for phi in the fluid that enters.
        pub phi: Option<Formula>,
    }

    pub struct Recorded {
        /// A CSV file with a column `time`.
        pub record: At<String>,
        /// The column to take.
        pub column: At<String>,
        /// Read together with the case.
        #[serde(skip)]
        pub series: Option<Arc<Series>>,
    }

    #[derive(Copy, PartialEq)]
    pub enum Turbulence {
        /// The fluids' own viscosity alone.
        None,
        /// A mixing length, which acts only where the flow has vorticity.
        EddyViscosity,
    }
}

impl Boundary {
    /// Each with the units that its column may have.
    pub fn records_mut(&mut self) -> impl Iterator<Item = (&mut Recorded, Units)> {
        let speeds = self.velocity.iter_mut().flat_map(|list| &mut list.value).map(|signal| (signal, series::SPEED));
        let rate = self.flow_rate.iter_mut().map(|signal| (signal, series::FLOW_RATE));
        let level = self.level.iter_mut().map(|signal| (signal, series::LENGTH));
        speeds.chain(rate).chain(level).filter_map(|(signal, units)| match signal {
            Either::Short(_) => None,
            Either::Long(record) => Some((record, units)),
        })
    }
}
