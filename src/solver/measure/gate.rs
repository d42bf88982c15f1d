//! The places through which a flow rate is measured.

use std::collections::BTreeMap;

use crate::{
    assembly::{BoundaryFace, Carrier, EdgeFluxKernel, EdgeFluxes, FlowFields, Unknowns},
    mesh::Mesh,
    physics::flow::FlowForm,
    solver::{domain::Domain, state::State},
    vector::{self, Vector},
};

/// A node within this share of the mesh's size from a plane lies on it. Mesh files keep about seven digits.
const TOLERANCE: f64 = 1e-7;

pub enum Gate {
    /// Indices into `Mesh::faces`.
    Faces(Vec<usize>),
    Plane(CrossSection),
}

/// The edges that cross a plane. Each belongs to the rank that owns its end behind the plane.
pub struct CrossSection {
    /// The row behind and the global index ahead, with a local node for each.
    edges: BTreeMap<(usize, usize), [u32; 2]>,
    /// By local node: the ends behind.
    marks: Vec<bool>,
    normal: Vector,
}

impl CrossSection {
    /// Collective. None if the plane misses the mesh.
    pub fn new(mesh: &Mesh, point: Vector, normal: Vector) -> Option<Self> {
        let tolerance = TOLERANCE * vector::norm(vector::sub(mesh.whole.upper, mesh.whole.lower));
        // Nodes on the plane count as behind it, unless the mesh ends there.
        [tolerance, -tolerance].into_iter().find_map(|threshold| {
            let is_ahead =
                |node: &&u32| vector::dot(vector::sub(mesh.coordinates[**node as usize], point), normal) > threshold;
            let (mut edges, mut marks) = (BTreeMap::new(), vec![false; mesh.nodes()]);
            for element in mesh.blocks.iter().flat_map(|block| block.elements()) {
                for &ahead in element.iter().filter(is_ahead) {
                    for &behind in element.iter().filter(|node| !is_ahead(node)) {
                        let Some(row) = mesh.row(behind as usize) else { continue };
                        edges.insert((row, mesh.global_index[ahead as usize]), [behind, ahead]);
                        marks[row] = true;
                    }
                }
            }
            mesh.update_ghost_marks(&mut marks);
            mesh.world.any(!edges.is_empty()).then_some(Self { edges, marks, normal })
        })
    }

    /// Collective. Whether one of its edges also joins the same two nodes elsewhere, as with fewer than three cells between
    /// periodic sides. The two fluxes would then cancel.
    pub fn is_ambiguous(&self, mesh: &Mesh) -> bool {
        let mut elements = mesh.blocks.iter().flat_map(|block| block.elements());
        let leads_back = |from: u32, to: u32| {
            let edge = mesh.row(from as usize).and_then(|row| self.edges.get(&(row, mesh.global_index[to as usize])));
            let along = |[from, to]: [u32; 2]| {
                vector::dot(vector::sub(mesh.coordinates[to as usize], mesh.coordinates[from as usize]), self.normal)
            };
            edge.is_some_and(|&edge| along([from, to]) < 0.5 * along(edge))
        };
        mesh.world.any(elements.any(|nodes| nodes.iter().any(|&from| nodes.iter().any(|&to| leads_back(from, to)))))
    }

    /// The node behind, the node ahead and the flux of the carriers' content, for each of this rank's edges.
    pub fn fluxes(
        &self,
        domain: &Domain,
        fields: &FlowFields,
        carriers: &[Carrier],
        fine_scale: Option<(FlowForm, &[Unknowns])>,
    ) -> Vec<(usize, usize, f64)> {
        let (graph, mut fluxes) = (domain.graph(), domain.scratch.lend(EdgeFluxes::length(domain.graph())));
        domain.assemble(&mut EdgeFluxKernel { fields, carriers, fine_scale, active: &self.marks, fluxes: &mut fluxes });
        let flux = |&[behind, ahead]: &[u32; 2]| {
            (behind as usize, ahead as usize, EdgeFluxes(&fluxes).along(graph.way(behind, ahead)))
        };
        self.edges.values().map(flux).collect()
    }

    /// 1 if an edge between local nodes is one of this rank's and leads through the plane, -1 if it leads back, else 0.
    pub fn way(&self, mesh: &Mesh, [from, to]: [usize; 2]) -> f64 {
        let leads = |behind: usize, ahead: usize| {
            self.marks[behind] && self.edges.contains_key(&(behind, mesh.global_index[ahead]))
        };
        f64::from(leads(from, to)) - f64::from(leads(to, from))
    }
}

impl Gate {
    /// This rank's shares of the first fluid's flow and of the whole, in the fields of a state.
    pub fn flow_in(
        &self,
        domain: &Domain,
        fields: &FlowFields,
        state: &State,
        entering: impl Fn(&BoundaryFace, usize) -> f64,
    ) -> [f64; 2] {
        match self {
            Self::Faces(faces) => {
                let mut sums = [0.0; 2];
                for face in faces.iter().map(|&face| &domain.geometry.surface.faces[face]) {
                    for point in face.points.iter().filter(|_| face.face.owned) {
                        let outflow = vector::dot(face.vector_at(point, |node| state.velocity[node]), point.area);
                        let phi = |node: usize| if outflow < 0.0 { entering(face, node) } else { state.phi[node] };
                        sums = [sums[0] + outflow * 0.5 * (1.0 + face.scalar_at(point, phi)), sums[1] + outflow];
                    }
                }
                sums
            }
            Self::Plane(section) => [0.5, 0.0].map(|share_of_phi| {
                let carrier =
                    |(&velocity, phi): (&Vector, &f64)| Carrier { velocity, content: 1.0 + share_of_phi * (phi - 1.0) };
                let carriers: Vec<_> = state.velocity.iter().zip(&state.phi).map(carrier).collect();
                section.fluxes(domain, fields, &carriers, None).iter().map(|(.., flux)| flux).sum()
            }),
        }
    }
}
