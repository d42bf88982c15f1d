//! Damaged files never cause a panic, and whatever is accepted is a sound mesh. `PROPTEST_CASES` runs it for longer.

use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

use super::*;
use crate::mesh::{distribute::Cutter, partition::partition, periodic};

const WORDS: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "4",
    "7",
    "-1",
    "15",
    "4294967295",
    "18446744073709551615",
    "-9223372036854775808",
    "1e308",
    "1e-320",
    "nan",
    "$Nodes",
    "",
];

fn damage(bytes: &mut Vec<u8>, (kind, place, other, byte): (u8, Index, Index, u8)) {
    let at = place.index(bytes.len());
    let around = |at: usize, is_end: fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(is_end).map_or(0, |index| index + 1);
        start..bytes[at..].iter().position(is_end).map_or(bytes.len(), |index| at + index)
    };
    let word = |at| around(at, u8::is_ascii_whitespace);
    let line = |at| around(at, |&byte| byte == b'\n');
    let (range, new) = match kind {
        0 => (at..at + 1, vec![byte]),
        1 => (at..at + 1, vec![bytes[at] ^ 1 << (byte % 8)]),
        2 => (at..at + 1, Vec::new()),
        3 => (word(at), other.get(&WORDS).as_bytes().to_vec()),
        4 => (word(at), bytes[word(other.index(bytes.len()))].to_vec()),
        _ => (line(at), bytes[line(other.index(bytes.len()))].to_vec()),
    };
    bytes.splice(range, new);
}

#[test]
fn damaged_files_are_refused_or_sound() {
    let scripts =
        [format!("{PLATE}Mesh 2; PartitionMesh 2;"), format!("{PLATE}{BLOCK}Mesh.SaveParametric = 1; Mesh 3;")];
    let samples = scripts.map(|script| in_all_formats(&script)).concat();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { 4000 };
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let damages = prop::collection::vec((0..6u8, any::<Index>(), any::<Index>(), any::<u8>()), 1..4);
    let result = runner.run(&(0..samples.len(), damages), |(sample, damages)| {
        let mut bytes = samples[sample].clone();
        damages.into_iter().for_each(|how| damage(&mut bytes, how));
        match parse(&bytes) {
            Ok(mesh) => check_sound(mesh),
            Err(message) => prop_assert!(message.len() < 500 && !message.contains(char::is_control), "{message}"),
        }
        Ok(())
    });
    result.unwrap();
}

fn check_sound(mut mesh: SerialMesh) {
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
