//! The free surface, the walls and the structure of a 3D run, as coarse triangle meshes.

use serde_json::{Value, json};

use super::{
    packing::{gather, pack, pack_field},
    weld::{Corner, Welded},
};
use crate::{
    mesh::Mesh,
    output::contour,
    petsc::World,
    solver::Solver,
    vector::{Vector, cross, norm, sub},
};

/// About the most triangles in each of the three parts.
const TRIANGLES: f64 = 24_000.0;
/// Positions are stored as whole numbers, up to this one along the longest side.
const RESOLUTION: f32 = 16_384.0;

pub struct Surfaces {
    /// The walls and the structure, until they have been written.
    pub scene: Option<Value>,
    skins: [Skin; 2],
}

/// A part of the boundary, on which each frame shows what is wet.
struct Skin {
    nodes: Vec<u32>,
    /// On rank 0, which of the `nodes` of all ranks are the vertices.
    sources: Vec<usize>,
}

impl Surfaces {
    /// Collective. The skins are made on the mesh as its file has it, so that a restart makes the same.
    pub fn new(mesh: &Mesh, coordinates: &[Vector]) -> Self {
        let (mut walls, mut structure) = (Vec::new(), Vec::new());
        // Edges and corners are where faces look along different axes; they should outlast the coarsening.
        let mut axes = vec![0u8; mesh.coordinates.len()];
        for face in &mesh.faces {
            let nodes = face.nodes();
            let normal = normal([0, 1, 2].map(|i| coordinates[nodes[i] as usize]));
            let axis = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(0);
            nodes.iter().for_each(|&node| axes[node as usize] |= 1 << axis);
            let on_side = |side: Vector| {
                let gap = |&node: &u32| (coordinates[node as usize][axis] - side[axis]).abs();
                nodes.iter().map(gap).all(|gap| gap < 1e-6 * longest_side(mesh))
            };
            if face.owned {
                let part =
                    if on_side(mesh.whole.lower) || on_side(mesh.whole.upper) { &mut walls } else { &mut structure };
                part.extend(nodes[1..].windows(2).flat_map(|side| [nodes[0], side[0], side[1]]));
            }
        }
        let [(walls, wall_skin), (structure, structure_skin)] = [walls, structure].map(|nodes| {
            let corner = |&node: &u32| corner(mesh, coordinates[node as usize], axes[node as usize].count_ones());
            let (shape, kept, sources) = coarsen(&mesh.world, &nodes.iter().map(corner).collect::<Vec<_>>());
            (shape, Skin { nodes: kept.into_iter().map(|index| nodes[index]).collect(), sources })
        });
        let scene = json!({"walls": walls, "structure": structure, "unit": longest_side(mesh) / f64::from(RESOLUTION)});
        Self { scene: Some(scene), skins: [wall_skin, structure_skin] }
    }

    /// Collective; only rank 0's frame holds anything.
    pub fn frame(&self, solver: &Solver) -> Value {
        let (mesh, state) = (solver.mesh(), solver.state());
        let field = |values: Vec<f32>, sources: &[usize]| {
            let values = gather(&mesh.world, &values);
            pack_field(sources.iter().map(|&source| values[source]))
        };
        let [walls, structure] = self.skins.each_ref().map(|skin| {
            let on_skin = |value: &dyn Fn(usize) -> f64| {
                field(skin.nodes.iter().map(|&node| value(node as usize) as f32).collect(), &skin.sources)
            };
            let mut fields =
                json!({"phi": on_skin(&|node| state.phi[node]), "pressure": on_skin(&|node| solver.pressure()[node])});
            if solver.problem().has_bodies() {
                let corners: Vec<Corner> =
                    skin.nodes.iter().map(|&node| corner(mesh, mesh.coordinates[node as usize], 0)).collect();
                fields["points"] = pack_points(&gather(&mesh.world, &corners), &skin.sources).into();
            }
            fields
        });
        let vertices = contour::surface(mesh, &state.phi, &state.velocity);
        let corners: Vec<Corner> = vertices.iter().map(|vertex| corner(mesh, vertex.position, 0)).collect();
        let (surface, kept, sources) = coarsen(&mesh.world, &corners);
        let speed = field(kept.into_iter().map(|index| norm(vertices[index].velocity) as f32).collect(), &sources);
        json!({"surface": surface, "speed": speed, "walls": walls, "structure": structure})
    }
}

/// Welds the triangles of all ranks. Returns the packed mesh, the corners that this rank sent to rank 0, and which of
/// those of all ranks became the vertices.
fn coarsen(world: &World, corners: &[Corner]) -> (Value, Vec<usize>, Vec<usize>) {
    let area =
        |corners: &[Corner]| norm(normal([0, 1, 2].map(|i| [0, 1, 2].map(|axis| corners[i][axis].into())))) / 2.0;
    let [area, count] = world.sum([corners.chunks_exact(3).map(area).sum(), corners.len() as f64 / 3.0]);
    // A slanted surface crosses up to 1.7 cells for each cell's worth of area, and there are two triangles to a vertex.
    let cell = if count > TRIANGLES { (3.0 * area / TRIANGLES).sqrt() as f32 } else { 0.0 }.max(1.0 / RESOLUTION);
    let kept: Vec<usize> = Welded::new(corners, cell).corners().collect();
    let all = gather(world, &kept.iter().map(|&index| corners[index]).collect::<Vec<_>>());
    let Welded { sources, triangles } = Welded::new(&all, cell);
    let points = pack_points(&all, &sources);
    let triangles = pack((0..3).flat_map(|i| triangles.iter().map(move |triangle| triangle[i] as i32)));
    (json!({"points": points, "triangles": triangles}), kept, sources)
}

fn pack_points(corners: &[Corner], chosen: &[usize]) -> String {
    pack((0..3).flat_map(|axis| chosen.iter().map(move |&index| (corners[index][axis] * RESOLUTION).round() as i32)))
}

fn corner(mesh: &Mesh, position: Vector, priority: u32) -> Corner {
    let [x, y, z] = sub(position, mesh.whole.lower).map(|x| (x / longest_side(mesh)).max(0.0) as f32);
    [x, y, z, priority as f32]
}

fn longest_side(mesh: &Mesh) -> f64 {
    sub(mesh.whole.upper, mesh.whole.lower).into_iter().fold(0.0, f64::max)
}

fn normal([a, b, c]: [Vector; 3]) -> Vector {
    cross(sub(b, a), sub(c, a))
}
