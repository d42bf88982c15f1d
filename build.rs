//! Finds PETSc and generates its bindings from the installed headers.

use std::{env, path::PathBuf, process};

const FUNCTIONS: &str = "(Petsc|Vec|Mat|KSP|PC|IS|Spindrift)[A-Z][A-Za-z0-9_]*";

fn main() {
    list_examples();
    let petsc = find_petsc();
    // MPI types in PETSc's headers need the MPI headers that the `mpi` crate also uses.
    let mpi = build_probe_mpi::probe().unwrap_or_else(|_| fail("MPI was not found: put `mpicc` on PATH or set MPICC"));
    for folder in &petsc.link_paths {
        // The installed program then needs no library path.
        println!("cargo:rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
    let includes = petsc.include_paths.iter().chain(&mpi.include_paths);
    cc::Build::new().file("src/petsc/macros.c").includes(includes.clone()).warnings(false).compile("petsc_macros");
    let bindings = bindgen::Builder::default()
        .header("src/petsc/macros.c")
        .clang_args(includes.map(|folder| format!("-I{}", folder.display())))
        .allowlist_function(FUNCTIONS)
        .allowlist_var("PETSC_VERSION_.*")
        .prepend_enum_name(false)
        .layout_tests(false)
        .generate_comments(false)
        .formatter(bindgen::Formatter::None)
        .generate()
        .unwrap_or_else(|error| fail(&format!("PETSc's headers could not be read: {error}")));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    bindings.write_to_file(out.join("petsc.rs")).expect("OUT_DIR is writable");
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rerun-if-changed=src/petsc/macros.c");
}

/// Writes the list of the shipped cases and meshes, which `spindrift example` embeds.
fn list_examples() {
    let mut entries = Vec::new();
    for folder in ["cases", "meshes"] {
        println!("cargo:rerun-if-changed={folder}");
        let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
        for name in files.filter_map(|file| file.file_name().into_string().ok()) {
            if [".yaml", ".geo", ".csv", ".stl"].iter().any(|extension| name.ends_with(extension)) {
                let path = format!("/{folder}/{name}");
                entries.push(format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),"));
            }
        }
    }
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(out.join("examples.rs"), format!("&[{}]", entries.join("\n"))).expect("OUT_DIR is writable");
}

/// Looks under `PETSC_DIR` and `PETSC_ARCH` when they are set, and otherwise asks pkg-config.
fn find_petsc() -> pkg_config::Library {
    println!("cargo:rerun-if-env-changed=PETSC_DIR");
    println!("cargo:rerun-if-env-changed=PETSC_ARCH");
    let mut package = String::from("PETSc");
    if let Some(root) = env::var_os("PETSC_DIR").filter(|root| !root.is_empty()) {
        let root = PathBuf::from(root);
        let folders = [root.join(env::var_os("PETSC_ARCH").unwrap_or_default()), root.clone()];
        let file = folders
            .iter()
            .flat_map(|folder| ["PETSc.pc", "petsc.pc"].map(|name| folder.join("lib/pkgconfig").join(name)))
            .find(|file| file.exists())
            .unwrap_or_else(|| {
                fail(&format!(
                    "PETSC_DIR is {}, which has no lib/pkgconfig/PETSc.pc: check it and PETSC_ARCH",
                    root.display()
                ))
            });
        package = file.display().to_string();
    }
    pkg_config::Config::new().probe(&package).unwrap_or_else(|error| {
        fail(&format!("PETSc was not found: install libpetsc-real-dev, or set PETSC_DIR and PETSC_ARCH\n{error}"))
    })
}

fn fail(message: &str) -> ! {
    eprintln!("{message}");
    process::exit(1)
}
