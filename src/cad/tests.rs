//! Solids as CAD programs export them, and what is cut out with them.

use std::f64::consts::PI;

use proptest::prelude::*;

use super::{
    facets::{area_of, volume_under},
    file::solid_of,
    stl::{self, Facet},
    *,
};
use crate::{
    testing::{fuzz, seeded},
    vector::{self, Vector},
};

fn block(min: Vector, max: Vector) -> Facets {
    let outline = vec![[min[0], min[1]], [max[0], min[1]], [max[0], max[1]], [min[0], max[1]]];
    prism(&[outline], |[x, y], is_far| [x, y, if is_far { max[2] } else { min[2] }])
}

fn loose(solids: &[Facets]) -> Vec<Facet> {
    solids.iter().flat_map(Facets::iter).collect()
}

fn as_text(facets: &[Facet]) -> String {
    let vertex = |[x, y, z]: Vector| format!("   vertex {x:.6e} {y:.6e} {z:.6e}\n");
    let facet = |facet: &Facet| {
        format!(" facet normal 0 0 0\n  outer loop\n{}  endloop\n endfacet\n", facet.map(vertex).concat())
    };
    format!("solid vertex of a hull\n{}endsolid\n", facets.iter().map(facet).collect::<String>())
}

fn as_binary(facets: &[Facet]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, says the header").into_bytes();
    bytes.extend((facets.len() as u32).to_le_bytes());
    for facet in facets {
        bytes.extend([0.0; 3].iter().chain(facet.as_flattened()).flat_map(|&value| (value as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

#[track_caller]
fn assert_volume(facets: &[Facet], expected: f64) {
    let found = solid_of(facets).unwrap().volume();
    assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");
}

#[test]
fn every_form_of_stl_gives_the_same_facets() {
    let facets = loose(&[block([0.0; 3], [1.5, 2.0, 3.0])]);
    let (text, mut streamed) = (as_text(&facets), as_binary(&facets));
    streamed[80..84].fill(0);
    let texts = [
        text.to_uppercase(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('.', ","),
        format!("\u{feff}{text}"),
        text,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([as_binary(&facets), streamed]) {
        assert_eq!(stl::read(&bytes).unwrap(), facets);
    }
    assert!(stl::read(&as_binary(&facets)[..400]).unwrap_err().contains("cut off after 6 of its 12 facets"));
    assert!(
        stl::read(as_text(&facets).replacen("vertex 0", "vertex O", 1).as_bytes())
            .unwrap_err()
            .contains("is no vertex")
    );
}

#[test]
fn solids_that_overlap_touch_or_lie_within_each_other_are_united() {
    let cube = |shift: f64| block([shift, 0.0, 0.0], [shift + 1.0, 1.0, 1.0]);
    let mut cavity = block([0.2; 3], [0.8; 3]);
    cavity.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
    for (other, volume) in [(cube(0.5), 1.5), (cube(1.0), 2.0), (cube(3.0), 2.0), (cube(0.0), 1.0), (cavity, 1.0)] {
        assert_volume(&loose(&[cube(0.0), other]), volume);
    }
}

#[test]
fn flipped_and_repeated_facets_leave_the_solid_as_it_is() {
    let solids = [cylinder([[0.0; 3], [0.0, 0.0, 9.0]], 1.0), block([5.0; 3], [6.0; 3])];
    let choices = (prop::collection::vec(any::<bool>(), 50), any::<prop::sample::Index>());
    let result = seeded(12).run(&choices, |(flips, repeated)| {
        let mut facets = loose(&solids);
        facets.push(*repeated.get(&facets));
        facets.iter_mut().zip(flips.iter().cycle()).filter(|(_, flip)| **flip).for_each(|(facet, _)| facet.swap(0, 1));
        assert_volume(&facets, solids[0].volume() + 1.0);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn cracks_and_junctions_are_mended_and_a_hole_is_found() {
    let mut facets = loose(&[block([0.0; 3], [3.0, 6.0, 9.0])]);
    let [a, b, c] = facets.remove(0);
    let middle = vector::scale(vector::add(a, b), 0.5);
    let hole = solid_of(&facets).unwrap_err();
    let around = [0, 1, 2].map(|i| 0.5 * (a[i].min(b[i]).min(c[i]) + a[i].max(b[i]).max(c[i])));
    assert!(hole.contains(&format!("not closed: there is a hole around {}", crate::mesh::show(around, 3))), "{hole}");
    facets.extend([[a, middle, c], [middle, b, vector::add(c, [1e-5; 3])]]);
    assert_volume(&facets, 162.0);
}

#[test]
fn damaged_stl_is_refused_or_a_solid() {
    let facets = loose(&[block([0.0; 3], [1.0; 3]), block([0.5; 3], [2.0; 3])]);
    fuzz(&[as_text(&facets).into_bytes(), as_binary(&facets)], 1500, |bytes| {
        stl::read(bytes).and_then(|facets| solid_of(&facets)).map(|solid| assert!(solid.volume() > 0.0))
    });
}

struct Uniform {
    size: f64,
    keeps_volume: bool,
}

impl Sizing for Uniform {
    fn sizes(&self, _: usize, _: Vector) -> [f64; 2] {
        [self.size; 2]
    }

    fn keeps_volume(&self, _: usize) -> bool {
        self.keeps_volume
    }
}

/// Out of the cube from -1 to 1, whose volume it takes from. Checks that the faces close, and that the triangles are sound.
fn carved_volume(solids: &[Facets], sizing: &Uniform) -> f64 {
    let plane = |side: usize| Plane {
        normal: [0, 1, 2].map(|i| f64::from(i == side / 2) * [-1.0, 1.0][side % 2]),
        offset: 1.0,
    };
    let solids: Vec<_> = solids.iter().cloned().map(Some).collect();
    let carving = Carving::new(&block([-1.0; 3], [1.0; 3]), &[0, 1, 2, 3, 4, 5].map(plane), &solids, sizing).unwrap();
    let (mut volume, mut edges) = (0.0, Vec::new());
    for face in &carving.faces {
        for outline in &face.outlines {
            edges.extend((0..outline.len()).map(|i| [outline[i], outline[(i + 1) % outline.len()]]));
            for corners in outline
                .windows(2)
                .map(|pair| [outline[0], pair[0], pair[1]].map(|point| carving.points[point as usize]))
            {
                volume += volume_under(corners, [0.0; 3]);
                let is_on_a_solid = matches!(face.source, Source::Solid(_));
                assert!(!is_on_a_solid || vector::norm(area_of(corners)) < sizing.size.powi(2), "{corners:?}");
            }
        }
    }
    edges.sort_unstable();
    assert!(edges.iter().all(|&[a, b]| edges.binary_search(&[b, a]).is_ok()));
    8.0 - volume
}

#[test]
fn edges_stay_sharp_and_a_floating_hull_keeps_its_volume() {
    let [fixed, floating] = [false, true].map(|keeps_volume| Uniform { size: 0.12, keeps_volume });
    assert!((carved_volume(&[block([-0.3, -2.0, -1.0], [0.4, 0.5, 0.1])], &fixed) - 0.7 * 1.5 * 1.1).abs() < 1e-12);
    let errors =
        [fixed, floating].map(|sizing| carved_volume(&[ball([0.0, -1.0, 0.0], 0.6)], &sizing) / (0.144 * PI) - 1.0);
    assert!(errors[0] < -5e-3 && errors[1].abs() < 2e-3, "{errors:?}");
}

#[test]
fn cylinders_at_any_angle_are_cut_out_whole() {
    let ends = prop::array::uniform2(prop::array::uniform3(-1.3..1.3));
    let result = seeded(10).run(&prop::collection::vec((ends, 0.1..0.4), 1..4), |pipes| {
        let solids: Vec<Facets> = pipes.iter().map(|&(ends, radius)| cylinder(ends, radius)).collect();
        let left = solids
            .iter()
            .fold(block([-1.0; 3], [1.0; 3]).to_manifold(), |left, solid| left.difference(&solid.to_manifold()));
        let (found, exact) = (carved_volume(&solids, &Uniform { size: 0.1, keeps_volume: true }), 8.0 - left.volume());
        prop_assert!((found - exact).abs() < 0.01 * exact + 1e-3, "{found} is not {exact}");
        Ok(())
    });
    result.unwrap();
}
