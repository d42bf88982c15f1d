//! `surface.pvd`: the contour phi = 0 with its velocity, one small file for each frame.

use std::{collections::HashMap, path::Path};

use super::{SURFACE, series::Series, xml::Document};
use crate::{
    error::Result,
    output::{Observer, View, contour, parallel::gather},
    petsc::World,
};

/// A position and a velocity.
type Corner = [[f32; 3]; 2];

pub struct SurfaceWriter {
    series: Series,
}

impl SurfaceWriter {
    pub fn open(world: &World, folder: &Path, restart_time: Option<f64>) -> Result<Self> {
        Ok(Self { series: Series::open(world, folder, [SURFACE, "vtp"], restart_time)? })
    }

    /// Joins facets of `dim` corners at their common points.
    fn write(&self, corners: &[Corner], dim: usize) -> Result<()> {
        let (mut points, mut velocities, mut connectivity) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = HashMap::new();
        for facet in corners.chunks_exact(dim) {
            // Where the contour passes through a node, facets shrink to nothing.
            if (0..dim).any(|corner| facet[corner][0] == facet[(corner + 1) % dim][0]) {
                continue;
            }
            for &[position, velocity] in facet {
                connectivity.push(*known.entry(position.map(f32::to_bits)).or_insert_with(|| {
                    points.push(position);
                    velocities.push(velocity);
                    points.len() as i32 - 1
                }));
            }
        }
        let offsets: Vec<i32> = (1..=connectivity.len() / dim).map(|facet| (facet * dim) as i32).collect();
        let cells = if dim == 2 { "Lines" } else { "Polys" };
        let counts = format!("NumberOfPoints=\"{}\" NumberOf{cells}=\"{}\"", points.len(), offsets.len());
        let mut piece = Document::new("PolyData", &counts);
        piece.section("PointData", |piece| piece.array("velocity", 3, velocities.as_flattened()));
        piece.section("Points", |piece| piece.array("Points", 3, points.as_flattened()));
        piece.section(cells, |piece| {
            piece.array("connectivity", 1, &connectivity);
            piece.array("offsets", 1, &offsets);
        });
        piece.write(&self.series.next_path(".vtp"))
    }
}

impl Observer for SurfaceWriter {
    fn observe(&mut self, view: &View) -> Result<()> {
        if !self.series.wants(view.time(), view.due.surface) {
            return Ok(());
        }
        let (state, world) = (view.solver.state(), view.world());
        let own: Vec<Corner> = contour::surface(view.mesh, &state.phi, &state.velocity)
            .iter()
            .map(|vertex| [vertex.position, vertex.velocity].map(|vector| vector.map(|value| value as f32)))
            .collect();
        let bytes = gather(world, bytemuck::cast_slice(&own));
        let all: Vec<Corner> = bytes.chunks_exact(size_of::<Corner>()).map(bytemuck::pod_read_unaligned).collect();
        world.agree(if world.is_root() { self.write(&all, view.mesh.dim) } else { Ok(()) })?;
        self.series.push(view.time())
    }

    fn finish(&mut self, view: &View) -> Result<()> {
        self.observe(view)
    }
}
