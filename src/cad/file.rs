//! From a CAD file to a solid.

use std::{fs::File, io::Read, path::Path};

use super::{
    facets::Facets,
    mending::mend,
    orientation::orient,
    step,
    stl::{self, Facet},
};

const MOST_BYTES: u64 = 1 << 30;

pub struct Model {
    pub solid: Facets,
    /// The unit of its numbers in metres, if the file says.
    pub unit: Option<f64>,
}

pub fn load(path: &Path) -> Result<Model, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot be read: {error}; check the path, which is relative to the case file"))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(
            "it is larger than the limit of 1 GiB: export only the outer surface, with a coarser tolerance".into()
        );
    }
    let (facets, unit) = match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "stl" | "stla" | "stlb" | "ast" => (stl::read(&bytes)?, None),
        "step" | "stp" => step::read(&bytes).map(|(facets, unit)| (facets, Some(unit)))?,
        _ => return Err("a structure's file must end in .stl, .step or .stp: export it as STL or STEP".into()),
    };
    Ok(Model { solid: solid_of(&facets)?, unit })
}

/// All that the facets enclose, as one surface that faces outwards.
pub fn solid_of(facets: &[Facet]) -> Result<Facets, String> {
    let mut solid = mend(facets)?;
    orient(&mut solid)?;
    solid.united().ok_or_else(|| "its surface encloses no volume: give a thin part its thickness".into())
}
