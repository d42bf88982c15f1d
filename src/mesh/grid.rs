//! The built-in box.

use super::raw::{NONE, RawMesh, padded};
use crate::{
    element::{MAX_NODES, Shape},
    vector::Vector,
};

const SIDES: [&str; 6] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/// The elements of one cell. Bit `axis` of a corner says whether it is at the cell's upper end on that axis.
/// Every cell is cut alike, so neighbours conform and opposite sides of the box match.
fn cell_pattern(shape: Shape) -> Option<&'static [&'static [usize]]> {
    match shape {
        Shape::Triangle => Some(&[&[0, 1, 3], &[0, 3, 2]]),
        Shape::Quad => Some(&[&[0, 1, 3, 2]]),
        Shape::Tet => Some(&[&[0, 1, 3, 7], &[0, 3, 2, 7], &[0, 2, 6, 7], &[0, 6, 4, 7], &[0, 4, 5, 7], &[0, 5, 1, 7]]),
        Shape::Hex => Some(&[&[0, 1, 3, 2, 4, 5, 7, 6]]),
        Shape::Prism => Some(&[&[0, 1, 3, 4, 5, 7], &[0, 3, 2, 4, 7, 6]]),
        Shape::Pyramid => None,
    }
}

pub fn generate(min: Vector, max: Vector, cells: [usize; 3], shape: Shape) -> Result<RawMesh, String> {
    let dim = shape.dim();
    let pattern = cell_pattern(shape).ok_or("a box cannot be filled with pyramids: choose tet or hex")?;
    if !(0..dim).all(|axis| cells[axis] > 0 && min[axis] < max[axis]) {
        return Err("it is empty: give at least one cell along each axis, and a `max` above `min`".into());
    }
    let points = [0, 1, 2].map(|axis| if axis < dim { cells[axis].saturating_add(1) } else { 1 });
    if points.iter().fold(pattern.len(), |count, &along| count.saturating_mul(along)) >= NONE as usize {
        return Err(format!("it has more than the limit of {NONE} nodes or elements: ask for fewer `cells`"));
    }
    // A slip in `cells` would otherwise end with the system killing the program.
    let elements = pattern.len() * cells[..dim].iter().product::<usize>();
    let least_bytes = elements * (2 * shape.node_count() * size_of::<u32>() + 2 * size_of::<u64>())
        + points.iter().product::<usize>() * (size_of::<Vector>() + size_of::<u64>());
    if let Some(memory) = machine_memory().filter(|&memory| memory < least_bytes) {
        let [needed, memory] = [least_bytes, memory].map(|bytes| bytes as f64 / 1e9);
        return Err(format!(
            "its {elements} elements need over {needed:.0} GB and this machine has {memory:.0}: ask for fewer `cells`"
        ));
    }

    let mut mesh = RawMesh::default();
    for index in indices(points) {
        let mut point = [0.0; 3];
        for axis in 0..dim {
            let inner = min[axis] + (max[axis] - min[axis]) * index[axis] as f64 / cells[axis] as f64;
            point[axis] = if index[axis] == cells[axis] { max[axis] } else { inner };
        }
        mesh.coordinates.push(point);
    }
    mesh.node_numbers = (1..=mesh.coordinates.len() as u64).collect();
    mesh.names = (0..2 * dim).map(|side| ((dim - 1, side as i64 + 1), SIDES[side].to_owned())).collect();

    let mut number = 0;
    for cell in indices(points.map(|count| (count - 1).max(1))) {
        let node = |corner: usize| {
            let [i, j, k] = [0, 1, 2].map(|axis| cell[axis] + (corner >> axis & 1));
            (i + points[0] * (j + points[1] * k)) as u32
        };
        for corners in pattern {
            number += 1;
            let nodes: [u32; MAX_NODES] = padded(corners.iter().map(|&corner| node(corner)));
            mesh.add_element(shape, number, &nodes[..corners.len()]);
            for side in 0..2 * dim {
                let (axis, end) = (side / 2, side % 2);
                if cell[axis] != end * (cells[axis] - 1) {
                    continue;
                }
                for face in shape.faces().iter().filter(|face| face.iter().all(|&n| corners[n] >> axis & 1 == end)) {
                    mesh.add_member(dim - 1, side as i64 + 1, face.iter().map(|&n| nodes[n]));
                }
            }
        }
    }
    Ok(mesh)
}

/// In bytes, where the system tells.
fn machine_memory() -> Option<usize> {
    let text = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes: usize = text.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    Some(1024 * kilobytes)
}

fn indices([ni, nj, nk]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..nk).flat_map(move |k| (0..nj).flat_map(move |j| (0..ni).map(move |i| [i, j, k])))
}
