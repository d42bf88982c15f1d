//! Which format a file is in, and what to do about those that are not read.

use std::{fs::File, io::Read, path::Path};

use super::{
    fluent,
    gmsh::{self, Workshop, cannot_read},
    raw::RawMesh,
};

const BY_MESHIO: &str = "convert it with `meshio convert FILE mesh.msh -o gmsh22`, which keeps the cells but not the \
                         boundaries; to keep those, export a Fluent mesh from the program that made it";
const BY_GMSH: &str = "convert it with `gmsh FILE -save -format msh41 -o mesh.msh`, which keeps the cells but not the \
                       boundaries; to keep those, export a Fluent mesh from the program that made it";
const AS_FLUENT: &str = "export it from the program that made it as a Fluent mesh (.msh), which is read as it is";
const AS_A_STRUCTURE: &str = "name it under `mesh.tank.structures`, and the tank is meshed around it";

/// The extensions, the name and the cure.
const OTHERS: [(&[&str], &str, &str); 17] = [
    (&["stl"], "an STL surface, not a mesh of the fluid", AS_A_STRUCTURE),
    (&["step", "stp"], "a STEP model, not a mesh", AS_A_STRUCTURE),
    (
        &["iges", "igs", "obj", "ply", "brep"],
        "a surface or a CAD model",
        "export it as STEP or STL, for `mesh.tank.structures`",
    ),
    (&["bdf", "nas"], "a Nastran mesh", BY_GMSH),
    (&["mesh"], "a Medit mesh", BY_GMSH),
    (&["vtk", "vtu"], "a VTK mesh", BY_MESHIO),
    (&["inp"], "an Abaqus mesh", BY_MESHIO),
    (&["su2"], "an SU2 mesh", BY_MESHIO),
    (&["exo", "e", "ex2"], "an Exodus mesh", BY_MESHIO),
    (&["xdmf", "xmf"], "an XDMF mesh", BY_MESHIO),
    (&["vol"], "a Netgen mesh", BY_MESHIO),
    (&["med"], "a MED mesh", "export it from Salome as UNV, which is read as it is"),
    (&["neu"], "a Gambit neutral file", AS_FLUENT),
    (&["cgns"], "a CGNS mesh", AS_FLUENT),
    (&["ccm", "sim"], "a STAR-CCM+ file", AS_FLUENT),
    (&["h5"], "an HDF5 file, such as Fluent's .msh.h5", "write the mesh in Fluent's legacy format (.msh or .cas)"),
    (&["gz", "zip", "bz2", "xz"], "compressed", "unpack it, as with `gunzip FILE`"),
];

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Has gmsh make a `.msh` file of a script or a UNV file; none for a file that is read as it is.
pub fn make(path: &Path, parameters: &[(String, f64)]) -> Result<Option<Workshop>, String> {
    let kind = extension(path);
    if let Some((name, _)) = parameters.first().filter(|_| kind != "geo") {
        return Err(format!("a finished mesh has no parameter `{name}`: remove it, or give the .geo file instead"));
    } else if kind != "geo" && kind != "unv" {
        return Ok(None);
    }
    let workshop = Workshop::new()?;
    let warning =
        if kind == "geo" { gmsh::mesh_script(path, parameters, &workshop) } else { gmsh::convert_unv(path, &workshop) };
    warning?.inspect(|warning| log::warn!("{}: {warning}", path.display()));
    Ok(Some(workshop))
}

/// Both gmsh and Fluent call their files `.msh`, so the content decides.
pub fn read(path: &Path) -> Result<RawMesh, String> {
    refuse_openfoam(path)?;
    let mut head = Vec::new();
    File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut head)).map_err(cannot_read)?;
    let start = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&head).trim_ascii_start();
    if start.starts_with(b"(") {
        return fluent::read(&std::fs::read(path).map_err(cannot_read)?);
    }
    let kind = match start {
        [0x1f, 0x8b, ..] => "gz".into(),
        [0x89, b'H', b'D', b'F', ..] if extension(path) == "msh" => "h5".into(),
        _ if head.windows(11).any(|word| word == b"$MeshFormat") => "msh".into(),
        _ => extension(path),
    };
    match OTHERS.iter().find(|(extensions, ..)| extensions.contains(&&*kind)) {
        Some((_, name, cure)) => Err(format!("it is {name}: {cure}")),
        None => gmsh::read_file(path),
    }
}

/// A case folder, its `constant` or `polyMesh`, or the empty file by which ParaView opens it.
fn refuse_openfoam(path: &Path) -> Result<(), String> {
    let inside = ["constant/polyMesh", "polyMesh", "system/controlDict", "../polyMesh"];
    let is_part = path.parent().is_some_and(|folder| folder.ends_with("polyMesh")) && path.extension().is_none();
    if is_part || extension(path) == "foam" || inside.iter().any(|part| path.join(part).exists()) {
        return Err(
            "it is an OpenFOAM case: run `foamMeshToFluent` in the case's folder, and name the .msh file that it \
                    writes into fluentInterface"
                .into(),
        );
    } else if path.is_dir() {
        return Err("it is a folder: name the file of the mesh".into());
    }
    Ok(())
}
