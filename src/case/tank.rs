//! A tank that meshes itself: what the case asks of it, and how it has been laid out.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::vector::{self, Matrix, Vector};

/// Lengths that are not given follow from the waves and the structures.
#[derive(Debug, Clone)]
pub struct TankRequest {
    pub frame: Frame,
    pub half: bool,
    pub refine: f64,
    pub structures: Vec<Structure>,
    pub ends: [Option<f64>; 2],
    pub width: Option<f64>,
    pub depth: Option<f64>,
    pub air: Option<f64>,
    pub band: Option<f64>,
    pub layer: Option<f64>,
    pub size: Option<f64>,
    pub generate: Option<[f64; 2]>,
    pub absorb: Option<[f64; 2]>,
    pub place: String,
}

/// The tank's own directions, each along an axis of the mesh. In 2D `across` is z.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub dim: usize,
    pub along: Vector,
    pub across: Vector,
    pub up: Vector,
    /// Of still water.
    pub level: f64,
}

#[derive(Debug, Clone)]
pub struct Structure {
    pub name: String,
    pub form: Form,
    pub scale: Option<f64>,
    pub rotation: Matrix,
    pub translation: Vector,
    pub size: Option<f64>,
    pub place: String,
}

#[derive(Debug, Clone)]
pub enum Form {
    File(PathBuf),
    Box { min: Vector, max: Vector },
    Cylinder { ends: [Vector; 2], radius: f64 },
    Sphere { center: Vector, radius: f64 },
    Polygon(Vec<[f64; 2]>),
}

/// Sizes are those before `refine`. Results keep it with their mesh, so a new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    /// Along the waves, as the zones are.
    pub ends: [f64; 2],
    /// Zero in 2D.
    pub width: f64,
    pub depth: f64,
    pub air: f64,
    pub band: f64,
    pub layer: f64,
    pub size: f64,
    /// By structure.
    pub scales: Vec<f64>,
    pub sizes: Vec<f64>,
    pub generate: Option<[f64; 2]>,
    pub absorb: Option<[f64; 2]>,
    /// Of the sea, or else of the waves that the current or the bodies make.
    pub wavelength: f64,
    /// Of the sea, if there is one.
    pub period: Option<f64>,
    /// Where the incident gauge stands, along the waves.
    pub gauge: f64,
    /// The time by which the waves have reached the structures and the flow has settled.
    pub settled: f64,
}

impl Frame {
    /// From the distances along the waves, across them and above still water.
    pub fn point(&self, [along, across, height]: Vector) -> Vector {
        let level = vector::add_scaled(vector::scale(self.along, along), across, self.across);
        vector::add_scaled(level, self.level + height, self.up)
    }

    pub fn height(&self, point: Vector) -> f64 {
        vector::dot(point, self.up) - self.level
    }

    /// The index of the axis that a direction of the frame lies along.
    pub fn axis(direction: Vector) -> usize {
        direction.iter().position(|&part| part != 0.0).unwrap_or(0)
    }

    /// The name of the boundary that faces this way, or with a negative `way` the other.
    pub fn side(direction: Vector, way: f64) -> String {
        let axis = Self::axis(direction);
        format!("{}{}", ["x", "y", "z"][axis], if way * direction[axis] > 0.0 { "max" } else { "min" })
    }
}
