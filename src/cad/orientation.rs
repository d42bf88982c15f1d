//! Turns the triangles of a closed surface to face outwards, whichever way the file has them.

use std::collections::BTreeMap;

use super::facets::{Facets, area_of, edges_of, undirected, volume_under};
use crate::{mesh::show, vector};

/// Triangles that hang together by edges which no third one touches.
struct Sheet {
    triangles: Vec<usize>,
    area: f64,
    /// For each edge where solids touch: how many more of its triangles go up it than down.
    seams: BTreeMap<[u32; 2], i32>,
}

/// 1 if a triangle goes from the edge's lower point to its higher, else -1.
fn way(triangle: [u32; 3], edge: [u32; 2]) -> i32 {
    if edges_of(triangle).contains(&edge) { 1 } else { -1 }
}

pub fn orient(surface: &mut Facets) -> Result<(), String> {
    let mut users = BTreeMap::<[u32; 2], Vec<usize>>::new();
    for (index, &triangle) in surface.triangles.iter().enumerate() {
        edges_of(triangle).into_iter().for_each(|edge| users.entry(undirected(edge)).or_default().push(index));
    }
    let mut is_reached = vec![false; surface.triangles.len()];
    let seeds = 0..surface.triangles.len();
    let mut sheets: Vec<Sheet> = seeds.filter_map(|seed| grow(surface, &users, seed, &mut is_reached)).collect();

    // Small sheets between touching solids have too few triangles for a vote, and follow their neighbours.
    sheets.sort_by(|a, b| a.area.total_cmp(&b.area));
    let mut excess = BTreeMap::<[u32; 2], i32>::new();
    sheets.iter().flat_map(|sheet| &sheet.seams).for_each(|(&edge, count)| *excess.entry(edge).or_default() += count);
    for sheet in &sheets {
        let gain: i32 =
            sheet.seams.iter().map(|(edge, count)| excess[edge].abs() - (excess[edge] - 2 * count).abs()).sum();
        if gain > 0 {
            sheet.seams.iter().for_each(|(&edge, count)| *excess.entry(edge).or_default() -= 2 * count);
            sheet.triangles.iter().for_each(|&index| surface.triangles[index].swap(0, 1));
        }
    }
    let is_uneven = |&(&edge, users): &(&[u32; 2], &Vec<usize>)| {
        users.iter().map(|&index| way(surface.triangles[index], edge)).sum::<i32>() != 0
    };
    users.iter().find(is_uneven).map_or(Ok(()), |(edge, _)| {
        Err(format!(
            "at {}, in the file's coordinates, its facets do not tell inside from outside: unite its solids, and export it again",
            show(surface.points[edge[0] as usize], 3)
        ))
    })
}

/// Turns the triangles of a seed's sheet one way: outwards if it is closed, and else as most of its area was.
fn grow(
    surface: &mut Facets,
    users: &BTreeMap<[u32; 2], Vec<usize>>,
    seed: usize,
    is_reached: &mut [bool],
) -> Option<Sheet> {
    if std::mem::replace(&mut is_reached[seed], true) {
        return None;
    }
    let mut sheet = Sheet { triangles: Vec::new(), area: 0.0, seams: BTreeMap::new() };
    let (apex, mut waiting) = (surface.corners(surface.triangles[seed])[0], vec![(seed, false)]);
    let (mut volume, mut turned_area) = (0.0, 0.0);
    while let Some((index, was_turned)) = waiting.pop() {
        let triangle = surface.triangles[index];
        let area = vector::norm(area_of(surface.corners(triangle)));
        volume += volume_under(surface.corners(triangle), apex);
        (sheet.area, turned_area) = (sheet.area + area, turned_area + area * f64::from(was_turned));
        sheet.triangles.push(index);
        for edge in edges_of(triangle).map(undirected) {
            let [first, second] = users[&edge][..] else {
                *sheet.seams.entry(edge).or_default() += way(triangle, edge);
                continue;
            };
            let other = first + second - index;
            if !std::mem::replace(&mut is_reached[other], true) {
                let must_turn = way(surface.triangles[other], edge) == way(triangle, edge);
                if must_turn {
                    surface.triangles[other].swap(0, 1);
                }
                waiting.push((other, must_turn));
            }
        }
    }
    let is_closed = sheet.seams.values().all(|&count| count == 0);
    if if is_closed { volume < 0.0 } else { turned_area > 0.5 * sheet.area } {
        sheet.triangles.iter().for_each(|&index| surface.triangles[index].swap(0, 1));
        sheet.seams.values_mut().for_each(|count| *count = -*count);
    }
    Some(sheet)
}
