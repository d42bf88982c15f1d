//! The matrix by which a pressure answers a divergence: the Laplacian over the density.

use crate::{
    assembly::{Diffusion, FlowFields, LaplacianKernel},
    error::Result,
    petsc::Matrix,
    physics::mixture::Mixture,
    solver::domain::Domain,
    vector,
};

/// Added to the pressure's diagonal, relatively, so that a closed domain's matrices can be factorised.
pub const REGULARISATION: f64 = 1e-11;

pub fn assemble_pressure_laplacian(
    domain: &Domain,
    mixture: Mixture,
    fields: &FlowFields,
    laplacian: &mut Matrix,
) -> Result<()> {
    let graph = domain.graph();
    // A boundary that sets the pressure holds it at zero half a cell away.
    let mut open_areas = vec![0.0; domain.rows() + 1];
    for (face, _) in domain.geometry.surface.iter().filter(|(_, rule)| rule.sets_pressure()) {
        face.nodal_areas().for_each(|(node, area)| open_areas[graph.row(node)] += vector::norm(area));
    }
    laplacian.fill(|matrix| {
        domain.assemble(&mut LaplacianKernel { diffusion: Diffusion::OfPressure, mixture, fields, matrix });
        for (row, volume) in domain.volumes().iter().enumerate() {
            let diagonal = &mut matrix.inner[graph.diagonal(row)];
            *diagonal *= 1.0 + REGULARISATION;
            *diagonal += open_areas[row].powi(2) / (volume * mixture.density(fields.phi(row)));
        }
    })
}
