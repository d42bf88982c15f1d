//! The condition on one boundary of a checked case.

use super::formula::{Formula, VectorFormula};

#[derive(Debug, Clone)]
pub struct BoundaryRule {
    /// A physical name or number.
    pub name: String,
    pub condition: Condition,
    /// The static angle in radians between the wall and the interface, measured in the first fluid.
    pub contact_angle: Option<f64>,
    /// The value of phi in fluid that enters here.
    pub phi: Option<Formula>,
    pub place: String,
}

impl BoundaryRule {
    pub fn is_periodic(&self) -> bool {
        matches!(self.condition, Condition::Periodic)
    }

    pub fn is_wall(&self) -> bool {
        matches!(self.condition, Condition::NoSlip) || self.slips()
    }

    /// Whether it is a wall along which the nodes move.
    pub fn slips(&self) -> bool {
        matches!(self.condition, Condition::Slip | Condition::Law { .. })
    }

    pub fn has_law(&self) -> bool {
        matches!(self.condition, Condition::Law { .. })
    }

    pub fn sets_pressure(&self) -> bool {
        matches!(self.condition, Condition::Open | Condition::Traction(_) | Condition::Level(_))
    }
}

#[derive(Debug, Clone)]
pub enum Condition {
    Slip,
    NoSlip,
    /// Slip against the friction of the law of the wall.
    Law {
        roughness: f64,
    },
    /// Of the first fluid, inwards; a formula of time, as is the next.
    FlowRate(Formula),
    /// Of the still water beyond, measured against gravity.
    Level(Formula),
    Open,
    Waves,
    Velocity(VectorFormula),
    Traction(VectorFormula),
    Periodic,
}
