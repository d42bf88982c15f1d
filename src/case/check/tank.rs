//! The `mesh.tank` section.

use std::path::Path;

use super::{
    probes::check_heading,
    values::{Dimension, WRONG_DIMENSION, place_of, refuse_idle, require_one},
    waves::zone,
};
use crate::{
    Result, cad,
    case::{
        Form, Frame, Structure, TankRequest,
        spec::{self, At, CaseFile, Either},
    },
    physics::rigid,
    vector::{self, Vector},
};

const MOST_STRUCTURES: usize = 100;
const LONGEST_NAME: usize = 100;
const RESERVED: [&str; 7] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "default"];

pub fn request(file: &CaseFile, section: &At<spec::Tank>, folder: &Path) -> Result<TankRequest> {
    let frame = frame(file, section)?;
    let dimension = Dimension { axes: frame.dim };
    if frame.dim == 2 {
        let half = section.half.value.then_some(section.half.place.as_str());
        refuse_idle(&[place_of(&section.width), half], "in 2D, as `gravity` has two components; remove it")?;
    }
    if file.mesh.scale.0 != 1.0 {
        return Err(file.mesh.error("`scale` has no effect on a `tank`; give it to the structures that need it"));
    } else if section.from.zip(section.to).is_some_and(|(from, to)| from >= to) {
        return Err(section.error("the tank is empty; make `to` exceed `from`"));
    } else if let Some((_, entry)) = section.structures.0.get(MOST_STRUCTURES) {
        return Err(entry.error(format!("a tank may have {MOST_STRUCTURES} structures; put several in one file")));
    }
    let structures = section.structures.0.iter().map(|(name, entry)| structure(name, entry, folder, dimension));
    let waves = file.waves.as_ref();
    Ok(TankRequest {
        frame,
        half: section.half.value,
        refine: section.refine.0,
        structures: structures.collect::<Result<_>>()?,
        ends: [section.from, section.to],
        width: section.width.as_ref().map(|width| width.0),
        depth: section.depth.or(waves.and_then(|waves| waves.depth)).map(f64::from),
        air: section.air.map(f64::from),
        band: section.band.map(f64::from),
        layer: section.layer.map(f64::from),
        size: section.size.map(f64::from),
        generate: waves.map_or(Ok(None), |waves| zone(&waves.generate))?,
        absorb: waves.map_or(Ok(None), |waves| zone(&waves.absorb))?,
        place: section.place.clone(),
    })
}

fn frame(file: &CaseFile, section: &At<spec::Tank>) -> Result<Frame> {
    let (Some(gravity), Some(2)) = (&file.gravity, file.fluids.as_ref().map(|fluids| fluids.len())) else {
        return Err(section.error("a tank holds water under air; give `gravity` and two `fluids`"));
    };
    let dimension = Dimension { axes: gravity.len().clamp(2, 3) };
    let up = along_an_axis(vector::scale(dimension.vector(gravity)?, -1.0));
    let up =
        up.ok_or_else(|| gravity.error("in a `tank` it must point along one axis; set the other components to 0"))?;
    let along = match file.waves.as_ref().and_then(|waves| waves.direction.as_ref()) {
        None => [1.0, 0.0, 0.0],
        Some(direction) => along_an_axis(dimension.vector(direction)?).ok_or_else(|| {
            direction.error(
                "in a `tank` the waves run along one axis; for another heading, give the structures a `rotation`",
            )
        })?,
    };
    let across = vector::cross(up, along).map(f64::abs);
    if across == [0.0; 3] {
        return Err(section.error("the waves would run along gravity; give `waves` a `direction` square to it"));
    }
    Ok(Frame { dim: dimension.axes, along, across, up, level: file.waves.as_ref().map_or(0.0, |waves| waves.level) })
}

fn along_an_axis(direction: Vector) -> Option<Vector> {
    let is_along = direction.iter().filter(|&&part| part != 0.0).count() == 1;
    is_along.then(|| direction.map(|part| if part == 0.0 { 0.0 } else { part.signum() }))
}

fn structure(name: &str, entry: &At<spec::Structure>, folder: &Path, dimension: Dimension) -> Result<Structure> {
    check_heading(name, entry)?;
    if RESERVED.iter().any(|side| side.eq_ignore_ascii_case(name)) {
        return Err(entry.error("this name is taken by the tank's own boundaries; choose another"));
    } else if name.len() > LONGEST_NAME || name.contains(['"', '\\']) {
        return Err(
            entry.error(format!("gmsh takes names of up to {LONGEST_NAME} bytes, without \" or \\; choose another"))
        );
    }
    let angles = match entry.rotation.as_ref().map(|angles| (angles, &angles.value, dimension.axes)) {
        None => [0.0; 3],
        Some((_, &Either::Short(angle), 2)) => [0.0, 0.0, angle],
        Some((_, Either::Long(angles), 3)) if angles.len() == 3 => [angles[0], angles[1], angles[2]],
        Some((given, _, 2)) => return Err(given.error(format!("is a list, {WRONG_DIMENSION} 2D; give one angle"))),
        Some((given, ..)) => return Err(given.error("in 3D a rotation has three angles; give [roll, pitch, yaw]")),
    };
    let [roll, pitch, yaw] = angles.map(f64::to_radians);
    Ok(Structure {
        name: name.to_owned(),
        form: form(entry, folder, dimension)?,
        scale: entry.scale.map(f64::from),
        rotation: rigid::rotation(&[0.0, 0.0, 0.0, roll, pitch, yaw]),
        translation: entry.translation.as_ref().map_or(Ok([0.0; 3]), |shift| dimension.vector(shift))?,
        size: entry.size.map(f64::from),
        place: entry.place.clone(),
    })
}

fn form(entry: &At<spec::Structure>, folder: &Path, dimension: Dimension) -> Result<Form> {
    let spec::Structure { file, block, cylinder, sphere, polygon, .. } = &entry.value;
    let given = [file.is_some(), block.is_some(), cylinder.is_some(), sphere.is_some(), polygon.is_some()];
    require_one(entry, &["file", "box", "cylinder", "sphere", "polygon"].into_iter().zip(given).collect::<Vec<_>>())?;
    if let Some(block) = block {
        dimension.corners(&block.min, &block.max).map(|(min, max)| Form::Box { min, max })
    } else if let Some(sphere) = sphere {
        Ok(Form::Sphere { center: dimension.vector(&sphere.center)?, radius: sphere.radius.0 })
    } else if let Some(cylinder) = cylinder {
        match [dimension.vector(&cylinder.from)?, dimension.vector(&cylinder.to)?] {
            [from, to] if from == to => Err(cylinder.error("has no length; move `to` away from `from`")),
            ends => Ok(Form::Cylinder { ends, radius: cylinder.radius.0 }),
        }
    } else if let Some(corners) = polygon {
        if dimension.axes == 3 {
            return Err(corners.error("a polygon is a shape of 2D; in 3D give a `box`, or a `file`"));
        }
        let corner = |corner| dimension.vector(corner).map(|[x, y, _]| [x, y]);
        let mut outline: Vec<[f64; 2]> = corners.iter().map(corner).collect::<Result<_>>()?;
        outline.dedup();
        outline.truncate(outline.len() - usize::from(outline.len() > 1 && outline.first() == outline.last()));
        let fault =
            || corners.error("crosses itself or encloses nothing; list three corners or more, in order round it");
        cad::is_simple(&outline).then_some(Form::Polygon(outline)).ok_or_else(fault)
    } else {
        Ok(Form::File(folder.join(file.as_ref().map_or("", |file| file.as_str()))))
    }
}
