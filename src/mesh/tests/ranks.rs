//! The distributed mesh.

use super::{box_request, volume};
use crate::{
    element::Shape,
    mesh::{Location, Mesh, Regions},
    petsc::World,
    testing::run_on_ranks,
    vector::{Vector, dot, norm, sub},
};

#[test]
fn meshes_are_whole_on_any_number_of_ranks() {
    [1, 2, 5].into_iter().for_each(|ranks| run_on_ranks("mesh::tests::ranks::on_each_rank", ranks));
}

#[test]
#[ignore = "the test above runs it under mpiexec"]
fn on_each_rank() {
    let world = World::start(&[]).unwrap();
    for shape in [Shape::Triangle, Shape::Quad, Shape::Tet, Shape::Hex, Shape::Prism] {
        // The single cell leaves ranks empty, and is its own periodic neighbour.
        for cells in [[12, 10, 4], [1, 1, 1]] {
            for periodic in [&[][..], &["x"], &["x", "y"]] {
                let mesh = Mesh::load(&world, &box_request(shape, cells, periodic)).unwrap();
                let along = |axis: usize| cells[axis] + usize::from(axis >= periodic.len());
                assert_eq!(mesh.whole.independent_nodes, (0..shape.dim()).map(along).product::<usize>());
                let shared_again = repartition_and_check(&mesh);
                for mesh in [mesh, shared_again] {
                    check_cover(&mesh, cells, periodic.len());
                    check_ghosts(&mesh, periodic.len());
                    check_search(&mesh);
                    assert_eq!(Regions::find(&mesh).unwrap().count, 1);
                }
            }
        }
    }
    let error = Mesh::load(&world, &box_request(Shape::Quad, [2, 2, 1], &["z"])).err().unwrap();
    assert!(error.to_string().starts_with("here: the mesh has no boundary `zmax`"), "{error}");
}

/// The parts have equal weight but for a node at each cut, and a field arrives with its nodes.
fn repartition_and_check(mesh: &Mesh) -> Mesh {
    const HEAVIEST: f64 = 5.0;
    let weight = |&[_, y, _]: &Vector| 1.0 + y * y;
    let weights: Vec<f64> = mesh.coordinates[..mesh.owned_nodes].iter().map(weight).collect();
    let (new, migration) = mesh.repartitioned(&mesh.owners(&weights, false)).unwrap();
    let mut arrived = vec![0.0; new.nodes()];
    migration.carry(&weights, &mut arrived, 1);
    let mut expected: Vec<f64> = new.coordinates.iter().map(weight).collect();
    new.update_ghosts(&mut expected);
    assert_eq!(arrived, expected);
    let ([total], own) = (mesh.world.sum([weights.iter().sum()]), arrived[..new.owned_nodes].iter().sum::<f64>());
    assert!((own - total / mesh.world.size() as f64).abs() <= 2.0 * HEAVIEST, "{own} of {total}");
    new
}

/// Elements and faces count once, and each rank holds all the elements around its nodes.
fn check_cover(mesh: &Mesh, cells: [usize; 3], periodic: usize) {
    let (mut owned, mut around_rows) = (0.0, 0.0);
    let block = &mesh.blocks[0];
    for (index, nodes) in block.elements().enumerate() {
        let size = volume(block.shape, nodes, &mesh.coordinates);
        let rows = nodes.iter().filter(|&&node| mesh.row(node as usize).is_some()).count();
        assert!(size > 0.0 && rows > 0);
        owned += if index < block.owned { size } else { 0.0 };
        around_rows += size * rows as f64 / nodes.len() as f64;
    }
    for total in mesh.world.sum([owned, around_rows]) {
        assert!((total - if mesh.dim == 2 { 2.0 } else { 6.0 }).abs() < 1e-12);
    }
    let side = &mesh.boundaries[mesh.find_boundary("xmax", "").unwrap()];
    assert_eq!(side.periodic, periodic > 0);
    let faces = side.faces.iter().map(|&face| mesh.faces[face]);
    assert!(faces.clone().all(|face| face.nodes().iter().all(|&node| mesh.coordinates[node as usize][0] == 1.0)));
    let expected = cells[1..mesh.dim].iter().product::<usize>() * if block.shape == Shape::Tet { 2 } else { 1 };
    let [count] = mesh.world.sum([faces.filter(|face| face.owned).count() as f64]);
    assert_eq!(count as usize, if side.periodic { 0 } else { expected });
}

fn check_ghosts(mesh: &Mesh, periodic: usize) {
    let of_node = |node: usize| {
        let [x, y, z] = mesh.coordinates[node];
        [
            if periodic > 0 { x % 1.0 } else { x },
            if periodic > 1 { y % 2.0 } else { y },
            z,
            mesh.global_index[node] as f64,
        ]
    };
    let expected: Vec<f64> = (0..mesh.coordinates.len()).flat_map(of_node).collect();
    let mut values = expected.clone();
    values[4 * mesh.owned_nodes..].fill(f64::NAN);
    mesh.update_wide_ghosts(&mut values, 4);
    assert!(values.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-14));
    assert!(mesh.global_index[mesh.owned_nodes..].is_sorted());
}

fn check_search(mesh: &Mesh) {
    let flat = |[x, y, z]: Vector| [x, y, if mesh.dim == 2 { 0.0 } else { z }];
    let linear = |point: Vector| dot(point, [1.0, 10.0, 100.0]);
    let value = |at: &Location| -> f64 {
        at.nodes.iter().zip(&at.weights).map(|(&node, weight)| weight * linear(mesh.coordinates[node as usize])).sum()
    };
    for point in [[0.31, 0.77, 1.9], [0.5, 1.0, 1.5], [1.0, 2.0, 3.0], [0.0, 0.4, 0.0]].map(flat) {
        let found = mesh.locate(point);
        let [count, total] = mesh.world.sum([found.iter().count() as f64, found.iter().map(value).sum()]);
        assert!(count == 1.0 && (total - linear(point)).abs() < 1e-10, "{point:?}");
    }
    assert!(mesh.locate(flat([1.2, 1.0, 1.0])).is_none());

    // Oblique, along a wall, along shared sides, through nodes, and sticking out at both ends.
    let inside = [
        ([0.1, 0.2, 0.3], [0.9, 1.7, 2.2]),
        ([0.0; 3], [0.0, 2.0, 0.0]),
        ([0.5, 0.0, 1.5], [0.5, 2.0, 1.5]),
        ([0.0; 3], [1.0, 2.0, 3.0]),
    ];
    let mut segments = inside.map(|(from, to)| (flat(from), flat(to), norm(sub(flat(to), flat(from))))).to_vec();
    segments.push((flat([-1.0, 1.0, 1.0]), flat([2.0, 1.0, 1.0]), 1.0));
    for (from, to, length) in segments {
        let pieces = mesh.trace(from, to);
        let covered = pieces.iter().map(|piece| piece.end - piece.start).sum();
        let integral = pieces.iter().map(|p| 0.5 * (p.end - p.start) * (value(&p.at_start) + value(&p.at_end))).sum();
        let [covered, integral] = mesh.world.sum([covered, integral]);
        assert!((covered - length).abs() < 1e-7, "{covered} of {from:?} to {to:?}");
        assert!((integral / covered - 0.5 * (linear(from) + linear(to))).abs() < 1e-7);
    }
}
