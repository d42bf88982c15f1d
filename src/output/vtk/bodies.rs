//! `bodies.pvd`: the hulls with their pressure and the lines with their tension, one small file for each frame.

use std::path::Path;

use super::{BODIES, series::Series, xml::Document};
use crate::{
    error::Result,
    output::{Observer, View, parallel::gather},
    petsc::World,
};

/// The points along a line.
const LINE_POINTS: usize = 41;

/// A corner of a cell.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Corner {
    position: [f64; 3],
    pressure: f64,
    /// At the fairlead of its line; zero on a hull.
    tension: f64,
    body: i32,
    /// 1 at the last corner of a cell.
    ends_cell: i32,
}

pub struct BodyWriter {
    series: Series,
}

impl BodyWriter {
    pub fn open(world: &World, folder: &Path, restart_time: Option<f64>) -> Result<Self> {
        Ok(Self { series: Series::open(world, folder, [BODIES, "vtp"], restart_time)? })
    }

    fn write(&self, lines: &[Corner], polygons: &[Corner]) -> Result<()> {
        let all = || lines.iter().chain(polygons);
        let points: Vec<f64> = all().flat_map(|corner| corner.position).collect();
        let (pressures, tensions): (Vec<f64>, Vec<f64>) = all().map(|corner| (corner.pressure, corner.tension)).unzip();
        let bodies: Vec<i32> = all().map(|corner| corner.body).collect();
        let cells = [("Lines", lines, 0), ("Polys", polygons, lines.len() as i32)].map(|(tag, corners, first)| {
            let offsets: Vec<i32> =
                (1..).zip(corners).filter(|(_, corner)| corner.ends_cell == 1).map(|(end, _)| end).collect();
            (tag, (first..first + corners.len() as i32).collect::<Vec<_>>(), offsets)
        });
        let counts: String =
            cells.iter().map(|(tag, _, offsets)| format!(" NumberOf{tag}=\"{}\"", offsets.len())).collect();
        let mut piece = Document::new("PolyData", &format!("NumberOfPoints=\"{}\"{counts}", bodies.len()));
        piece.section("PointData", |piece| {
            piece.array("pressure", 1, &pressures);
            piece.array("tension", 1, &tensions);
            piece.array("body", 1, &bodies);
        });
        piece.section("Points", |piece| piece.array("Points", 3, &points));
        for (tag, connectivity, offsets) in &cells {
            piece.section(tag, |piece| {
                piece.array("connectivity", 1, connectivity);
                piece.array("offsets", 1, offsets);
            });
        }
        piece.write(&self.series.next_path(".vtp"))
    }
}

impl Observer for BodyWriter {
    fn observe(&mut self, view: &View) -> Result<()> {
        let (solver, mesh, world) = (view.solver, view.mesh, view.world());
        let is_due = view.is_frame() || (view.due.surface && solver.problem().output.surface.is_some());
        if !self.series.wants(view.time(), is_due) {
            return Ok(());
        }
        let (mut own, mut lines) = (Vec::new(), Vec::new());
        for index in 0..solver.problem().bodies.len() {
            let blank = Corner { body: index as i32, ..bytemuck::Zeroable::zeroed() };
            for face in solver.hull(index).into_iter().map(|face| mesh.faces[face]).filter(|face| face.owned) {
                own.extend((1..).zip(face.nodes()).map(|(count, &node)| Corner {
                    position: mesh.coordinates[node as usize],
                    pressure: solver.pressure()[node as usize],
                    ends_cell: i32::from(count == face.corner_count),
                    ..blank
                }));
            }
            for line in solver.lines(index) {
                let tension = line.catenary.tension();
                let corner = |(count, position)| Corner {
                    position,
                    tension,
                    ends_cell: i32::from(count == LINE_POINTS),
                    ..blank
                };
                lines.extend((1..).zip(line.points(LINE_POINTS)).map(corner));
            }
        }
        let bytes = gather(world, bytemuck::cast_slice(&own));
        let mut hulls: Vec<Corner> =
            bytes.chunks_exact(size_of::<Corner>()).map(bytemuck::pod_read_unaligned).collect();
        if mesh.dim == 2 {
            lines.append(&mut hulls);
        }
        world.agree(if world.is_root() { self.write(&lines, &hulls) } else { Ok(()) })?;
        self.series.push(view.time())
    }

    fn finish(&mut self, view: &View) -> Result<()> {
        self.observe(view)
    }
}
