//! Moving a state between the ranks and a file. Rank 0 alone touches the file, a chunk of nodes at a time.

use std::{fs::File, io, path::Path};

use mpi::{collective::SystemOperation, traits::CommunicatorCollectives};

use super::{
    contents,
    format::{Flaw, Header, Reader, Writer, to_bytes, to_words},
};
use crate::{
    error::{Error, Result},
    mesh::Mesh,
    output::{
        files::{PendingFile, write_error},
        parallel::{gather, on_root},
    },
    solver::{Origin, Snapshot, State},
};

/// The most nodes that rank 0 holds at once.
const CHUNK: usize = 1 << 15;

/// This rank's own nodes, by rising number in the mesh file.
fn nodes_in_file_order(mesh: &Mesh) -> Vec<usize> {
    let mut nodes: Vec<usize> = (0..mesh.owned_nodes).collect();
    nodes.sort_unstable_by_key(|&node| mesh.file_number[node]);
    nodes
}

/// Collective. The file appears whole or not at all.
pub fn write(mesh: &Mesh, state: &State, origin: Origin, path: &Path) -> Result<()> {
    let (header, fields) = (contents::header(mesh, state), state.fields());
    let start = || Writer::start(PendingFile::create(path)?, &header, &contents::scalars(state, origin));
    // After a failure rank 0 still takes part in every exchange.
    let mut writer = mesh.world.is_root().then(start).transpose();
    let nodes = nodes_in_file_order(mesh);
    let mut pending = &nodes[..];
    while let Some(last) = last_number_of_chunk(mesh, pending) {
        let chunk;
        (chunk, pending) = pending.split_at(pending.partition_point(|&node| mesh.file_number[node] <= last));
        let mut own = Vec::with_capacity(chunk.len() * header.record_words());
        for &node in chunk {
            own.push(mesh.file_number[node]);
            for field in &fields {
                own.extend(field.values[node * field.width..][..field.width].iter().map(|value| value.to_bits()));
            }
        }
        let all = to_words(&gather(&mesh.world, &to_bytes(&own)));
        let mut records: Vec<&[u64]> = all.chunks_exact(header.record_words()).collect();
        records.sort_by_key(|record| record[0]);
        if let Ok(Some(open)) = &mut writer
            && let Err(error) = open.write(&to_bytes(&records.concat()))
        {
            writer = Err(error);
        }
    }
    let commit = || -> io::Result<()> { writer?.map_or(Ok(()), |writer| writer.finish()?.commit_durably()) };
    mesh.world.agree(commit().map_err(|error| write_error(path, &error)))
}

/// Collective. The number up to which all ranks together have at most a chunk of nodes left, if any are left.
fn last_number_of_chunk(mesh: &Mesh, pending: &[usize]) -> Option<u64> {
    let number = |index: usize| pending.get(index).map_or(u64::MAX, |&node| mesh.file_number[node]);
    let own = [u64::from(pending.is_empty()), number(0), number((CHUNK / mesh.world.size()).saturating_sub(1))];
    let mut least = own;
    mesh.world.comm().all_reduce_into(&own[..], &mut least[..], SystemOperation::min());
    let [all_done, first, by_count] = least;
    // A range of numbers fills a chunk where they are dense, and an equal count from each rank where they have gaps.
    (all_done == 0).then(|| by_count.max(first.saturating_add(CHUNK as u64 - 1)))
}

/// What a file turned out to be.
pub enum Found {
    Sound(Box<Snapshot>),
    Damaged(String),
}

/// Collective. A sound checkpoint that cannot serve this run is an error.
pub fn read(mesh: &Mesh, path: &Path) -> Result<Found> {
    let world = &mesh.world;
    let refuse = |cause: String| Error::input(format!("{}: {cause}", path.display()));
    let other_mesh = |nodes: u64| {
        refuse(format!(
            "this checkpoint belongs to another mesh (it has {nodes} nodes, and the case's mesh {}); restart with the \
             same mesh and periodic boundaries, or start anew with --overwrite",
            mesh.whole.independent_nodes
        ))
    };
    let opened = on_root(world, || match open(path) {
        Err(flaw @ Flaw::Version(_)) => Err(refuse(format!("{flaw}; use the version of spindrift that wrote it"))),
        opened => Ok(opened),
    })?;
    let mut reader = match world.agree(opened.transpose().map_err(as_error)) {
        Ok(reader) => reader,
        Err(damage) => return Ok(Found::Damaged(damage.to_string())),
    };
    let text = reader.as_ref().map(|reader| serde_json::to_vec(&reader.header).expect("a header is plain data"));
    let header: Header = serde_json::from_slice(&world.broadcast(0, text.unwrap_or_default())).expect("rank 0 read it");
    if header.mesh != contents::fingerprint(mesh) || header.nodes != mesh.whole.independent_nodes as u64 {
        return Err(other_mesh(header.nodes));
    }
    let scalars = reader.iter().flat_map(|reader| &reader.scalars).flat_map(|value| value.to_le_bytes()).collect();
    let scalars: Vec<f64> = to_words(&world.broadcast(0, scalars)).into_iter().map(f64::from_bits).collect();
    let mut snapshot = contents::blank_snapshot(&header, &scalars, mesh.coordinates.len());

    let mut pending = nodes_in_file_order(mesh).into_iter().peekable();
    loop {
        let chunk = reader.as_mut().map_or(Ok(Vec::new()), |reader| reader.records(CHUNK));
        let words = match world.agree(chunk.map_err(as_error)) {
            Ok(bytes) => to_words(&world.broadcast(0, bytes)),
            Err(damage) => return Ok(Found::Damaged(damage.to_string())),
        };
        if words.is_empty() {
            break;
        }
        let own: Vec<(usize, &[u64])> = words
            .chunks_exact(header.record_words())
            .filter_map(|record| Some((pending.next_if(|&node| mesh.file_number[node] == record[0])?, &record[1..])))
            .collect();
        fill(&mut snapshot.state, &header, &own);
    }
    if world.any(pending.peek().is_some()) {
        Err(other_mesh(header.nodes))
    } else {
        Ok(Found::Sound(Box::new(snapshot)))
    }
}

fn as_error(flaw: Flaw) -> Error {
    Error::input(flaw.to_string())
}

fn open(path: &Path) -> std::result::Result<Reader<File>, Flaw> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let reader = Reader::start(file, length)?;
    if contents::is_complete(&reader.header, &reader.scalars) {
        Ok(reader)
    } else {
        Err(Flaw::Damaged("it lacks the time, phi or the velocity".into()))
    }
}

/// Copies the stored values of some nodes into the fields that this version knows.
fn fill(state: &mut State, header: &Header, records: &[(usize, &[u64])]) {
    let mut start = 0;
    for field in &header.fields {
        let components = usize::from(field.components);
        if let Some(own) = state.fields_mut().into_iter().find(|own| field.is(own.name, own.width)) {
            for (node, record) in records {
                for component in 0..components {
                    own.values[node * components + component] = f64::from_bits(record[start + component]);
                }
            }
        }
        start += components;
    }
}
