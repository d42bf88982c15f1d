//! The sections of a Fluent file.

use std::{collections::BTreeMap, ops::RangeInclusive};

use super::{
    cells::{self, Face, POLYHEDRA},
    input::{CURE, Input, Result},
};
use crate::{
    mesh::raw::{NONE, RawMesh, unpadded},
    vector::Vector,
};

/// Kinds of face zone.
const INTERIOR: u32 = 2;
const WALL: u32 = 3;

#[derive(Default)]
struct File {
    dim: usize,
    /// By the index of their first.
    nodes: BTreeMap<u32, Vec<Vector>>,
    /// Each with its zone and the kind of that.
    faces: Vec<([u32; 2], Vec<Face>)>,
    announced_faces: usize,
    cell_zones: Vec<(u32, RangeInclusive<u32>)>,
    /// By zone: its kind in words, and its name.
    names: BTreeMap<u32, [String; 2]>,
}

pub fn read(bytes: &[u8]) -> Result<RawMesh> {
    let (input, mut file) = (&mut Input::new(bytes), File::default());
    while input.next_section()? {
        match input.index {
            2 => {
                file.dim =
                    input.word("2 or 3 dimensions", |word| word.parse().ok().filter(|dim| (2..=3).contains(dim)))?
            }
            10 | 2010 | 3010 => file.read_nodes(input)?,
            12 | 2012 | 3012 => {
                let [zone, first, last, ..] = input.header()?;
                file.cell_zones.push((zone, first..=last));
            }
            13 | 2013 | 3013 => file.read_faces(input)?,
            39 | 45 => file.read_name(input)?,
            58 | 59 | 2058 | 2059 | 3058 | 3059 => {
                return Err(input.fault("the mesh has been adapted, and has hanging nodes: export it as it was before"));
            }
            _ => {}
        }
        input.close(1)?;
    }
    file.finish()
}

/// The records that a header announces. Zone 0 only declares the total.
fn count(input: &Input, [_, first, last, ..]: [u32; 5]) -> Result<usize> {
    let count = (u64::from(last) + 1).checked_sub(first.into()).map(|count| count as usize);
    count.ok_or_else(|| input.damaged("a zone ends before it starts"))
}

impl File {
    fn read_nodes(&mut self, input: &mut Input) -> Result<()> {
        let header @ [zone, first, .., dim] = input.header()?;
        if matches!(dim, 2 | 3) {
            self.dim = dim as usize;
        }
        if zone == 0 || input.peek() != Some(b'(') {
            return Ok(());
        } else if self.dim == 0 {
            return Err(input.damaged("the nodes come before the number of dimensions"));
        }
        let point =
            |input: &mut Input| Ok([input.real()?, input.real()?, if self.dim == 3 { input.real()? } else { 0.0 }]);
        let points = input.body(count(input, header)?, point)?;
        self.nodes.extend(Some((first, points)).filter(|(_, points)| !points.is_empty()));
        Ok(())
    }

    fn read_faces(&mut self, input: &mut Input) -> Result<()> {
        let header @ [zone, .., kind, shape] = input.header()?;
        if zone == 0 {
            self.announced_faces = count(input, header)?;
            return Ok(());
        } else if input.peek() != Some(b'(') {
            return Ok(());
        }
        let face = |input: &mut Input| {
            let (count, mut corners) = (if matches!(shape, 0 | 5) { input.integer()? } else { shape }, [NONE; 4]);
            match count {
                2..=4 => {}
                5..=1000 => return Err(input.fault(format!("a face has {count} corners. {POLYHEDRA}"))),
                _ => return Err(input.damaged(format!("a face has {count} corners"))),
            }
            for corner in &mut corners[..count as usize] {
                *corner = input.integer()?.checked_sub(1).ok_or_else(|| input.damaged("a face uses node 0"))?;
            }
            Ok(Face { corners, cells: [input.integer()?, input.integer()?] })
        };
        self.faces.push(([zone, kind], input.body(count(input, header)?, face)?));
        Ok(())
    }

    /// Here alone the zone's number is decimal.
    fn read_name(&mut self, input: &mut Input) -> Result<()> {
        input.expect(b'(')?;
        let zone = input.word("the number of a zone", |word| word.parse().or(u32::from_str_radix(word, 16)).ok())?;
        let text =
            |word: &str| Some(word.trim_matches('"').chars().filter(|letter| !letter.is_control()).take(200).collect());
        self.names.insert(zone, [input.word("the kind of a zone", text)?, input.word("the name of a zone", text)?]);
        input.close(1)
    }

    fn finish(mut self) -> Result<RawMesh> {
        let mut mesh = RawMesh::default();
        for (first, points) in std::mem::take(&mut self.nodes) {
            if first as usize != mesh.coordinates.len() + 1 {
                return Err(format!("node {} is missing or is listed twice: {CURE}", mesh.coordinates.len() + 1));
            }
            mesh.coordinates.extend(points);
        }
        mesh.node_numbers = (1..=mesh.coordinates.len() as u64).collect();
        self.leave_out_solids(&mut mesh.notices);
        let faces: Vec<Face> = self.faces.iter().flat_map(|(_, faces)| faces).copied().collect();
        if faces.len() < self.announced_faces {
            return Err(format!(
                "it has {} of its {} faces, so it is cut off: {CURE}",
                faces.len(),
                self.announced_faces
            ));
        }
        cells::assemble(&faces, self.dim, &mut mesh)?;
        for ([zone, kind], faces) in self.faces.iter().filter(|([_, kind], _)| *kind != INTERIOR) {
            let group = i64::from(*zone);
            for face in faces.iter().filter(|face| face.cells != [0; 2]) {
                mesh.add_member(self.dim - 1, group, unpadded(&face.corners));
            }
            mesh.names.extend(self.names.get(zone).map(|[_, name]| ((self.dim - 1, group), name.clone())));
            mesh.walls.extend(Some(group).filter(|_| *kind == WALL));
        }
        Ok(mesh)
    }

    /// Meshers call every zone solid until told otherwise, so that counts only beside a fluid.
    fn leave_out_solids(&mut self, notices: &mut Vec<String>) {
        let of_kind = |wanted: &'static str| {
            let named = self.cell_zones.iter().filter_map(|(zone, cells)| Some((self.names.get(zone)?, cells)));
            named.filter(move |([kind, _], _)| kind == wanted)
        };
        for ([_, name], cells) in of_kind("solid").filter(|_| of_kind("fluid").next().is_some()).take(1000) {
            notices.push(format!("the zone `{name}` is solid, and is left out"));
            let all = self.faces.iter_mut().flat_map(|(_, faces)| faces).flat_map(|face| &mut face.cells);
            all.filter(|cell| cells.contains(cell)).for_each(|cell| *cell = 0);
        }
    }
}
