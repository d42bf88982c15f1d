//! Has gmsh turn a STEP model into facets.

use std::time::Duration;

use super::stl::{self, Facet};
use crate::mesh::Workshop;

/// Facets turn by a few degrees, which loses less than the mesh will. Newer releases take the gap as a share of each edge.
const SCRIPT: &str = "Merge \"model.step\";
Mesh.StlAngularDeflection = 0.12;
Mesh.StlLinearDeflection = GMSH_MAJOR_VERSION > 4 || GMSH_MINOR_VERSION > 10 ? 1e-3 : 2e-4 * General.BoundingBoxSize;
Save \"model.stl\";
";
/// OpenCASCADE never finishes with some damaged surfaces.
const PATIENCE: Duration = Duration::from_secs(300);

/// How STEP writes each unit of length, and its size in metres. A converted unit is defined by a metric one, so it comes first.
const UNITS: [(&str, f64); 5] = [
    ("CONVERSION_BASED_UNIT('INCH'", 0.0254),
    ("CONVERSION_BASED_UNIT('FOOT'", 0.3048),
    ("SI_UNIT(.MILLI.,.METRE.)", 0.001),
    ("SI_UNIT(.CENTI.,.METRE.)", 0.01),
    ("SI_UNIT($,.METRE.)", 1.0),
];

/// The facets in the file's own unit, and that in metres.
pub fn read(bytes: &[u8]) -> Result<(Vec<Facet>, f64), String> {
    const CURE: &str = "Export it again as a solid, or as STL";
    let text: String = String::from_utf8_lossy(bytes).split_whitespace().collect::<String>().to_ascii_uppercase();
    if !text.contains("END-ISO-10303-21") {
        return Err(format!("it is cut off, or is no STEP file. {CURE}"));
    }
    let unit = UNITS.iter().find(|(words, _)| text.contains(words)).map_or(0.001, |&(_, unit)| unit);
    let workshop = Workshop::new()?.with_patience(PATIENCE);
    workshop.write("model.step", bytes)?;
    workshop.run(
        &[workshop.write("facets.geo", SCRIPT)?.as_os_str(), "-parse_and_exit".as_ref()],
        "model.stl",
        CURE,
    )?;
    let facets = stl::read(&std::fs::read(workshop.path("model.stl")).unwrap_or_default());
    let facets = facets.map_err(|_| format!("gmsh finds no surfaces in it, or too many. {CURE}"))?;
    // gmsh has turned them into millimetres.
    Ok((facets.into_iter().map(|facet| facet.map(|corner| corner.map(|value| value * (0.001 / unit)))).collect(), unit))
}
