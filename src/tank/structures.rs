//! The structures as solids, in their places.

use std::f64::consts::TAU;

use crate::{
    cad::{self, Facets, Model},
    case::{Form, Frame, Problem, Structure, TankRequest},
    error::{Error, Result},
    vector::{self, Vector, short},
};

/// The sizes, over the wavelength or the depth, that a structure may have without a warning.
const USUAL_SIZES: [f64; 2] = [0.004, 20.0];
/// Likewise the mass of water that a body's hull would hold, over its own.
const USUAL_VOLUMES: [f64; 2] = [1e-3, 1e3];
/// A coordinate within this share of a structure's size of another's is the same, rounded differently.
const ROUNDING: f64 = 2e-6;

/// In 2D it reaches from z = -1/2 to 1/2, so that its volume is that of a unit depth.
pub struct Solid {
    pub facets: Facets,
    pub scale: f64,
}

pub fn load_structures(request: &TankRequest, problem: &Problem) -> Result<Vec<Solid>> {
    let mut solids: Vec<Solid> =
        request.structures.iter().map(|one| load(one, request, problem)).collect::<Result<_>>()?;
    (0..request.frame.dim).for_each(|axis| close_gaps(&mut solids, axis));
    Ok(solids)
}

fn load(structure: &Structure, request: &TankRequest, problem: &Problem) -> Result<Solid> {
    let (dim, refuse) = (request.frame.dim, |cause: String| Error::input(format!("{}: {cause}", structure.place)));
    let slab = |outlines: &[Vec<[f64; 2]>]| cad::prism(outlines, |[x, y], is_far| [x, y, f64::from(is_far) - 0.5]);
    let Model { solid, unit } = match (&structure.form, dim) {
        (Form::File(path), _) => {
            let model = cad::load(path).map_err(|cause| refuse(format!("{}: {cause}", path.display())))?;
            if dim == 2 { Model { solid: slab(&model.solid.section()), ..model } } else { model }
        }
        (form, 2) => Model { solid: slab(&[outline(form)]), unit: None },
        (&Form::Cylinder { ends, radius }, _) => Model { solid: cad::cylinder(ends, radius), unit: None },
        (&Form::Sphere { center, radius }, _) => Model { solid: cad::ball(center, radius), unit: None },
        (form, _) => {
            let heights = if let Form::Box { min, max } = form { [min[2], max[2]] } else { [0.0; 2] };
            Model {
                solid: cad::prism(&[outline(form)], |[x, y], is_far| [x, y, heights[usize::from(is_far)]]),
                unit: None,
            }
        }
    };
    let scale = choose_scale(structure, &solid, unit, request, problem);
    let facets = solid.mapped(|[x, y, z]| {
        let scaled = [scale * x, scale * y, if dim == 2 { z } else { scale * z }];
        vector::add(vector::apply(&structure.rotation, scaled), structure.translation)
    });
    if !(1e-30..1e30).contains(&facets.volume()) {
        return Err(refuse(format!(
            "its volume is {:e}, which cannot be meshed; check its sizes and `scale`",
            facets.volume()
        )));
    }
    Ok(Solid { facets, scale })
}

/// In x and y.
fn outline(form: &Form) -> Vec<[f64; 2]> {
    const SIDES: u32 = 360;
    match *form {
        Form::Box { min, max } => vec![[min[0], min[1]], [max[0], min[1]], [max[0], max[1]], [min[0], max[1]]],
        Form::Sphere { center, radius } => {
            let angles = (0..SIDES).map(|corner| TAU * f64::from(corner) / f64::from(SIDES));
            angles.map(|angle| [center[0] + radius * angle.cos(), center[1] + radius * angle.sin()]).collect()
        }
        Form::Cylinder { ends: [from, to], radius } => {
            let [x, y, _] = vector::scale(vector::unit(vector::sub(to, from)), radius);
            [(from, -1.0), (to, -1.0), (to, 1.0), (from, 1.0)]
                .map(|(end, side)| [end[0] - side * y, end[1] + side * x])
                .to_vec()
        }
        Form::Polygon(ref corners) => corners.clone(),
        Form::File(_) => Vec::new(),
    }
}

/// Warns of a size that looks like the wrong unit. A file that states its unit is then believed.
fn choose_scale(
    structure: &Structure,
    solid: &Facets,
    unit: Option<f64>,
    request: &TankRequest,
    problem: &Problem,
) -> f64 {
    let (dim, given) = (request.frame.dim, structure.scale.unwrap_or(1.0));
    let axes = [0, 1, 2].map(|axis| [0, 1, 2].map(|i| f64::from(i == axis)));
    let size = axes[..dim].iter().map(|&axis| solid.extent(axis)).fold(0.0, f64::max);
    let reference = problem
        .sea()
        .map(|sea| sea.wavelength())
        .into_iter()
        .chain(request.depth)
        .chain(request.width)
        .reduce(f64::max);
    let body = problem.bodies.iter().find(|body| body.mass > 0.0 && body.boundaries == [structure.name.as_str()]);
    let objection = |scale: f64| {
        let held = problem.flow.heaviest_density() * solid.volume() * scale.powi(dim as i32);
        let odd_size = reference.filter(|length| !(USUAL_SIZES[0]..USUAL_SIZES[1]).contains(&(scale * size / length)));
        let odd_mass = body.filter(|body| !(USUAL_VOLUMES[0]..USUAL_VOLUMES[1]).contains(&(held / body.mass)));
        let by_size = odd_size.map(|length| format!("while the waves and the tank measure about {}", short(length)));
        by_size.or(odd_mass.map(|body| format!("and would hold {} of water, for a mass of {}", short(held), body.mass)))
    };
    let Some(cause) = objection(given) else { return given };
    let start = format!("{}: it is {} across, {cause}", structure.place, short(given * size));
    if let Some(unit) = unit.filter(|&unit| structure.scale.is_none() && objection(unit).is_none()) {
        log::warn!("{start}, so it is turned from the file's own unit into metres; give `scale: {unit}` to say so");
        return unit;
    }
    let guess = [(0.001, "millimetres"), (1.0, "metres"), (1000.0, "kilometres")]
        .into_iter()
        .find(|&(scale, _)| objection(scale).is_none());
    let cure = guess.map_or("check it, and `scale`".into(), |(scale, name)| {
        format!("if it is drawn in {name}, give `scale: {scale}`")
    });
    log::warn!("{start}, which looks like the wrong unit; {cure}");
    given
}

/// Parts that are meant to touch must, or the mesh would have a film of fluid between them.
fn close_gaps(solids: &mut [Solid], axis: usize) {
    let direction: Vector = [0, 1, 2].map(|i| f64::from(i == axis));
    let reach = |solid: &Solid| solid.facets.span(direction).into_iter().fold(0.0, |most, end| end.abs().max(most));
    let tolerance = ROUNDING * solids.iter().map(reach).fold(0.0, f64::max);
    let is_flat = |corners: &[Vector; 3]| corners.iter().all(|corner| corner[axis] == corners[0][axis]);
    let mut levels: Vec<f64> =
        solids.iter().flat_map(|solid| solid.facets.iter().filter(is_flat)).map(|[corner, ..]| corner[axis]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|later, kept| *later - *kept < tolerance);
    for point in solids.iter_mut().flat_map(|solid| &mut solid.facets.points) {
        let near = levels.get(levels.partition_point(|level| *level <= point[axis] - tolerance));
        point[axis] = near.copied().filter(|level| *level <= point[axis]).unwrap_or(point[axis]);
    }
}

impl Solid {
    /// Those of its lowest and its highest point above still water.
    pub fn heights(&self, frame: &Frame) -> [f64; 2] {
        self.facets.span(frame.up).map(|height| height - frame.level)
    }

    /// Without the ends of a 2D slab.
    pub fn area(&self, dim: usize) -> f64 {
        self.facets.quadrature().map(|(_, [x, y, z])| vector::norm([x, y, if dim == 2 { 0.0 } else { z }])).sum()
    }
}
