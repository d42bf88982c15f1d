//! Tests that go through the whole layer.

mod ranks;

use crate::{
    element::{Shape, integration_points},
    mesh::{MeshRequest, MeshSource, PeriodicPair},
    vector::Vector,
};

/// A box from the origin to (1, 2, 3), periodic along some axes.
fn box_request(shape: Shape, cells: [usize; 3], periodic: &[&str]) -> MeshRequest {
    let pair = |axis| PeriodicPair { sides: [format!("{axis}max"), format!("{axis}min")], place: "here".into() };
    let source = MeshSource::Box { min: [0.0; 3], max: [1.0, 2.0, 3.0], cells, shape };
    MeshRequest { source, scale: 1.0, periodic: periodic.iter().map(pair).collect() }
}

fn volume(shape: Shape, nodes: &[u32], coordinates: &[Vector]) -> f64 {
    let corners: Vec<Vector> = nodes.iter().map(|&node| coordinates[node as usize]).collect();
    integration_points(shape, &corners).map(|point| point.weight).sum()
}
