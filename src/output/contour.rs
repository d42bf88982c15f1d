//! The contour phi = 0 and the region on one side of it.
//!
//! Elements are cut into simplices, on which phi is linear. The cuts go through the centres of the element and of its
//! four-sided faces, never along a diagonal, so that nothing depends on how the nodes are numbered.

use crate::{
    element::{MAX_NODES, Shape},
    mesh::Mesh,
    vector::{Vector, add_scaled, cross, dot, norm, scale, sub},
};

#[derive(Debug, Clone, Copy, Default)]
pub struct Vertex {
    pub position: Vector,
    pub velocity: Vector,
    /// Positive inside the region.
    pub level: f64,
}

impl Vertex {
    fn mean(vertices: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / vertices.len() as f64;
        vertices.fold(Self::default(), |sum, vertex| Self {
            position: add_scaled(sum.position, share, vertex.position),
            velocity: add_scaled(sum.velocity, share, vertex.velocity),
            level: sum.level + share * vertex.level,
        })
    }

    /// Where the edge from this inner vertex to an outer one meets the contour.
    fn crossing(&self, outer: &Self) -> Self {
        let share = self.level / (self.level - outer.level);
        Self {
            position: add_scaled(self.position, share, sub(outer.position, self.position)),
            velocity: add_scaled(self.velocity, share, sub(outer.velocity, self.velocity)),
            level: 0.0,
        }
    }
}

/// The integrals of 1, of the position and of the velocity over a region.
#[derive(Debug, Clone, Copy, Default)]
pub struct Moments {
    pub volume: f64,
    pub position: Vector,
    pub velocity: Vector,
}

impl Moments {
    pub fn add_point(&mut self, weight: f64, position: Vector, velocity: Vector) {
        self.volume += weight;
        self.position = add_scaled(self.position, weight, position);
        self.velocity = add_scaled(self.velocity, weight, velocity);
    }

    fn add_simplex(&mut self, sign: f64, simplex: &[Vertex]) {
        let centre = Vertex::mean(simplex.iter().copied());
        self.add_point(sign * volume(simplex), centre.position, centre.velocity);
    }
}

/// The area of a triangle in the plane, or the volume of a tetrahedron.
fn volume(simplex: &[Vertex]) -> f64 {
    let edge = |to: usize| sub(simplex[to].position, simplex[0].position);
    let base = cross(edge(1), edge(2));
    if simplex.len() == 3 { base[2].abs() / 2.0 } else { dot(base, edge(3)).abs() / 6.0 }
}

/// The normal of a segment in the plane or of a triangle, as long as the facet is large.
fn facet_normal(facet: &[Vertex]) -> Vector {
    let edge = |to: usize| sub(facet[to].position, facet[0].position);
    if facet.len() == 2 { cross(edge(1), [0.0, 0.0, 1.0]) } else { scale(cross(edge(1), edge(2)), 0.5) }
}

pub fn facet_size(facet: &[Vertex]) -> f64 {
    norm(facet_normal(facet))
}

/// Visits the simplices of an element.
pub fn split(shape: Shape, corners: &[Vertex], mut visit: impl FnMut(&[Vertex])) {
    if corners.len() == shape.dim() + 1 {
        return visit(corners);
    }
    let centre = Vertex::mean(corners.iter().copied());
    for face in shape.faces() {
        match **face {
            [a, b] => visit(&[corners[a], corners[b], centre]),
            [a, b, c] => visit(&[corners[a], corners[b], corners[c], centre]),
            _ => {
                let middle = Vertex::mean(face.iter().map(|&corner| corners[corner]));
                (0..4).for_each(|side| visit(&[corners[face[side]], corners[face[(side + 1) % 4]], middle, centre]));
            }
        }
    }
}

/// Adds the inner part of a simplex to `region`, and visits the facets of the contour, whose normals point out.
pub fn clip(simplex: &[Vertex], region: &mut Moments, mut visit: impl FnMut(&[Vertex])) {
    let count = simplex.len();
    let mut sorted = [Vertex::default(); 4];
    let (mut inner, mut outer) = (0, count);
    for &vertex in simplex {
        if vertex.level > 0.0 {
            sorted[inner] = vertex;
            inner += 1;
        } else {
            outer -= 1;
            sorted[outer] = vertex;
        }
    }
    let crossing = |from: usize, to: usize| sorted[from].crossing(&sorted[to]);
    let outward = sub(sorted[count - 1].position, sorted[0].position);
    let mut emit = |facet: &mut [Vertex]| {
        if dot(facet_normal(facet), outward) < 0.0 {
            facet.swap(0, 1);
        }
        visit(facet);
    };
    if inner == count {
        region.add_simplex(1.0, simplex);
    } else if inner == 1 {
        let mut tip = [sorted[0]; 4];
        (1..count).for_each(|to| tip[to] = crossing(0, to));
        region.add_simplex(1.0, &tip[..count]);
        emit(&mut tip[1..count]);
    } else if inner == count - 1 {
        let mut tip = [sorted[inner]; 4];
        (0..inner).for_each(|from| tip[from] = crossing(from, inner));
        region.add_simplex(1.0, simplex);
        region.add_simplex(-1.0, &tip[..count]);
        emit(&mut tip[..inner]);
    } else if inner == 2 {
        let wedge = [sorted[0], crossing(0, 2), crossing(0, 3), sorted[1], crossing(1, 2), crossing(1, 3)];
        wedge.windows(4).for_each(|tet| region.add_simplex(1.0, tet));
        emit(&mut [wedge[1], wedge[2], wedge[4]]);
        emit(&mut [wedge[2], wedge[5], wedge[4]]);
    }
}

/// Clips one element of a mesh, given the vertex at each local node.
pub fn clip_element(
    shape: Shape,
    nodes: &[u32],
    vertex: impl Fn(usize) -> Vertex,
    region: &mut Moments,
    mut visit: impl FnMut(&[Vertex]),
) {
    let mut corners = [Vertex::default(); MAX_NODES];
    corners.iter_mut().zip(nodes).for_each(|(corner, &node)| *corner = vertex(node as usize));
    split(shape, &corners[..nodes.len()], |simplex| clip(simplex, region, &mut visit));
}

/// The contour in the elements that count on this rank: `mesh.dim` vertices for each segment or triangle, whose
/// normal points out of the first fluid.
pub fn surface(mesh: &Mesh, phi: &[f64], velocity: &[Vector]) -> Vec<Vertex> {
    let vertex = |node: usize| Vertex { position: mesh.coordinates[node], velocity: velocity[node], level: phi[node] };
    let mut vertices = Vec::new();
    for block in &mesh.blocks {
        for nodes in block.elements().take(block.owned) {
            let inner = nodes.iter().filter(|&&node| phi[node as usize] > 0.0).count();
            if inner > 0 && inner < nodes.len() {
                clip_element(block.shape, nodes, vertex, &mut Moments::default(), |facet| vertices.extend(facet));
            }
        }
    }
    vertices
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The inner region, the size of the contour and the sum of its normals.
    fn measure(shape: Shape, corners: &[Vertex]) -> (Moments, f64, Vector) {
        let (mut region, mut size, mut normal) = (Moments::default(), 0.0, [0.0; 3]);
        split(shape, corners, |simplex| {
            clip(simplex, &mut region, |facet| {
                size += facet_size(facet);
                normal = add_scaled(normal, 1.0, facet_normal(facet));
            });
        });
        (region, size, normal)
    }

    fn reference(shape: Shape, level: impl Fn(Vector) -> f64) -> Vec<Vertex> {
        let vertex = |&position: &Vector| Vertex { position, velocity: scale(position, 2.0), level: level(position) };
        shape.corners().iter().map(vertex).collect()
    }

    #[test]
    fn a_plane_cuts_each_shape_as_geometry_says() {
        // The part where x < 1/2: its volume, its first moment in x, and the size of the cut.
        let expected = [
            (Shape::Triangle, 3.0 / 8.0, 1.0 / 12.0, 0.5),
            (Shape::Quad, 3.0, -0.75, 2.0),
            (Shape::Tet, 7.0 / 48.0, 11.0 / 384.0, 1.0 / 8.0),
            (Shape::Hex, 6.0, -1.5, 4.0),
            (Shape::Prism, 3.0 / 4.0, 1.0 / 6.0, 1.0),
            (Shape::Pyramid, 9.0 / 8.0, -9.0 / 64.0, 3.0 / 4.0),
        ];
        for (shape, volume, moment, cut) in expected {
            let (region, size, normal) = measure(shape, &reference(shape, |[x, ..]| 0.5 - x));
            let found = [region.volume, region.position[0], region.velocity[0], size, normal[0]];
            for (found, expected) in found.into_iter().zip([volume, moment, 2.0 * moment, cut, cut]) {
                assert!((found - expected).abs() < 1e-14, "{shape:?}: {found} is not {expected}");
            }
        }
    }

    #[test]
    fn two_corners_of_a_tetrahedron_take_half_of_it() {
        let (region, size, _) = measure(Shape::Tet, &reference(Shape::Tet, |[x, y, _]| x + y - 0.5));
        assert!((region.volume - 1.0 / 12.0).abs() < 1e-15);
        assert!((size - 0.5 * 0.5f64.sqrt()).abs() < 1e-15);
    }

    #[test]
    fn the_numbering_of_a_twisted_field_does_not_matter() {
        let corners = reference(Shape::Hex, |[x, y, z]| 0.2 + x * y + 0.3 * y * z - 0.4 * x);
        let (region, size, _) = measure(Shape::Hex, &corners);
        for order in [[1, 2, 3, 0, 5, 6, 7, 4], [0, 4, 5, 1, 3, 7, 6, 2]] {
            let (turned, turned_size, _) = measure(Shape::Hex, &order.map(|corner| corners[corner]));
            assert!((turned.volume - region.volume).abs() < 1e-13 && (turned_size - size).abs() < 1e-13);
        }
    }
}
