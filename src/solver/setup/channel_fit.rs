//! Whether the inlets and outlets of a channel fit its mesh.

use super::checks::sample_times;
use crate::{
    assembly::Surface,
    case::{Condition, Flow, Problem},
    error::{Error, Result},
    mesh::Mesh,
    vector::{self, short},
};

/// Collective.
pub fn check(problem: &Problem, mesh: &Mesh, surface: &Surface) -> Result<()> {
    let Flow::TwoFluids([first, second]) = &problem.flow else { return Ok(()) };
    let height = |node: usize| -vector::dot(mesh.coordinates[node], vector::unit(problem.gravity));
    for (index, rule) in surface.conditions.rules.iter().enumerate() {
        match &rule.condition {
            Condition::FlowRate(_) if first.density < second.density && problem.gravity != [0.0; 3] => log::warn!(
                "{}: a flow rate is that of the first fluid, so `{}` enters over the whole boundary; for a stream with a \
                 free surface, list `{}` first",
                rule.place,
                first.name,
                second.name
            ),
            Condition::Level(formula) => {
                let faces = surface.faces.iter().filter(|face| face.rule == index);
                let heights = faces.flat_map(|face| face.face.nodes()).map(|&node| height(node as usize));
                let [bottom] = mesh.world.min([heights.fold(f64::INFINITY, f64::min)]);
                let [top] = mesh.world.max([(0..mesh.nodes()).map(height).fold(f64::MIN, f64::max)]);
                let levels = sample_times(problem.time.end).map(|time| formula.eval([0.0; 3], time));
                let highest = levels.fold(f64::MIN, f64::max);
                let has_open_air = problem.rules().any(|rule| matches!(rule.condition, Condition::Open));
                if highest > top && has_open_air {
                    return Err(Error::input(format!(
                        "{}: a level of {} lies above the mesh, whose top is at {}, so water would pour out where it is \
                         `open`; give the height against gravity, in the mesh's coordinates",
                        formula.place(),
                        short(highest),
                        short(top)
                    )));
                } else if highest < bottom && bottom.is_finite() {
                    log::warn!(
                        "{}: a level of {} lies under this boundary, which starts at a height of {}, so the water falls \
                         out freely; if that is not meant, give the height in the mesh's coordinates",
                        formula.place(),
                        short(highest),
                        short(bottom)
                    );
                }
            }
            _ => {}
        }
    }
    Ok(())
}
