//! Damaged files never cause a panic, and whatever is accepted is a sound mesh.

use super::*;
use crate::{
    mesh::{distribute::Cutter, partition::partition, periodic},
    testing::fuzz,
};

#[test]
fn damaged_files_are_refused_or_sound() {
    let scripts =
        [format!("{PLATE}Mesh 2; PartitionMesh 2;"), format!("{PLATE}{BLOCK}Mesh.SaveParametric = 1; Mesh 3;")];
    let samples = scripts.map(|script| in_all_formats(&script)).concat();
    fuzz(&samples, 4000, |bytes| parse(bytes).map(check_sound));
}

pub fn check_sound(mut mesh: SerialMesh) {
    for block in &mesh.blocks {
        assert!(block.elements().all(|nodes| volume(block.shape, nodes, &mesh.coordinates) > 0.0));
    }
    // These sides seldom match; only a panic would be wrong.
    let _ = periodic::join(&mut mesh, &[PeriodicPair { sides: ["2".into(), "7".into()], place: String::new() }]);
    let starts = partition(&mut mesh, 3, |_| Ok(None)).unwrap();
    let mut cutter = Cutter::new(&mesh, &starts);
    let owned: u32 = (0..3).flat_map(|rank| cutter.share(rank).owned_elements).sum();
    assert_eq!(owned as usize, mesh.summary().elements);
}
