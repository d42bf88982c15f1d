//! `spindrift check`

use super::{
    arguments,
    exit::{Exit, with_case},
    survey,
    terminal::{bytes, duration, print, ranks},
};
use crate::{
    case::{Layout, Problem, TankRequest},
    error::Result,
    mesh::Mesh,
    output::{checkpoint, summary::peak_memory_bytes, vtk},
    simulation::{model::Model, options},
    solver,
    vector::rounded,
};

/// With fewer nodes a rank, the exchanges between ranks cost more than the ranks save.
const LEAST_NODES_PER_RANK: f64 = 2000.0;

pub fn main(arguments: &arguments::Check) -> Result<Exit> {
    with_case(&arguments.case, |world, case| {
        let [idle_bytes] = world.max([peak_memory_bytes()]);
        let Model { case, problem, mesh, probes, .. } = Model::load(world, case, None)?;
        let loading_bytes = peak_memory_bytes();
        let inspection = solver::inspect(&problem, &mesh)?;
        let surveys = solver::survey(&inspection.constants, &mesh)?;
        options::rehearse(world, &problem)?;
        let (whole, count) = (&mesh.whole, arguments.ranks.unwrap_or(world.size()));
        let row = |name: &str, text: String| print(format_args!("{name:<12}{text}"));
        let short = |value: f64| format!("{:?}", rounded(value, 3));

        row("mesh", format!("{}D, {} nodes, {} elements ({})", mesh.dim, whole.nodes, whole.elements, shapes(&mesh)));
        let corner = |point: [f64; 3]| format!("{:?}", &point.map(|value| rounded(value, 9))[..mesh.dim]);
        row("extent", format!("{} to {}", corner(whole.lower), corner(whole.upper)));
        row("boundaries", mesh.boundaries.iter().map(|boundary| boundary.label()).collect::<Vec<_>>().join(", "));
        if inspection.regions > 1 {
            row("regions", format!("{} that do not touch, each with its own pressure and volume", inspection.regions));
        }
        if let Some((request, layout)) = case.tank().zip(case.layout()) {
            describe_tank(request, layout, &problem).into_iter().for_each(|(name, text)| row(name, text));
        }
        inspection.zones.iter().for_each(|(key, place)| row(key, place.clone()));
        if let Some(elements) = inspection.elements_across {
            row(
                "interface",
                format!(
                    "thickness {}, with {elements:.1} elements across it; {} transport",
                    short(inspection.thickness),
                    problem.scheme.transport.name()
                ),
            );
        }
        for (body, found) in problem.bodies.iter().zip(&surveys) {
            let lines = survey::describe(body, found, mesh.dim).into_iter().enumerate();
            lines.for_each(|(index, line)| row(if index == 0 { "body" } else { "" }, line));
        }
        let (step, end) = (inspection.first_step, problem.time.end);
        row("time", format!("to {end}; the first step is {} ({:.0} such steps)", short(step), (end / step).ceil()));
        let seconds = inspection.steps * whole.nodes as f64 * solver::seconds_per_node_and_step(&problem, &mesh);
        let cost = format!(
            "about {:.0} steps and {} on one core",
            rounded(inspection.steps, 2),
            duration(rounded(seconds, 2))
        );
        row("cost", format!("{cost}; a violent flow takes more"));
        row("probes", format!("{} columns; {} expectations", probes.columns().len(), problem.expect.len()));
        let frames =
            if problem.output.fields { (end / problem.output.every - 0.01).ceil().max(1.0) + 1.0 } else { 0.0 };
        let sizes = [vtk::frame_bytes(&mesh, &problem), checkpoint::size_bytes(&mesh)].map(bytes);
        row(
            "disk",
            format!("{frames} frames of {}; {} checkpoints of {}", sizes[0], problem.checkpoint.keep, sizes[1]),
        );

        let own_nodes = whole.nodes as f64 / count as f64;
        let held_nodes = if count == 1 { own_nodes } else { with_ghosts(own_nodes, mesh.dim).min(whole.nodes as f64) };
        let rank_bytes = idle_bytes + held_nodes * solver::bytes_per_node(&mesh);
        row(
            "memory",
            format!("about {} a rank on {}, with {own_nodes:.0} nodes each", bytes(rank_bytes), ranks(count)),
        );
        row("", format!("rank 0 took {} to load the mesh on {}", bytes(loading_bytes), ranks(world.size())));
        if count > 1 && own_nodes < LEAST_NODES_PER_RANK {
            log::warn!("with under {LEAST_NODES_PER_RANK} nodes a rank, fewer ranks may be as fast");
        }
        print(format_args!("{} is ready to run", arguments.case.path.display()));
        Ok(Exit::Done)
    })
}

fn describe_tank(request: &TankRequest, layout: &Layout, problem: &Problem) -> Vec<(&'static str, String)> {
    let (short, cell) = (|value: f64| rounded(value, 3), |size: f64| rounded(size / request.refine, 3));
    let width = match (request.frame.dim, request.half) {
        (2, _) => String::new(),
        (_, half) => format!(", {} wide{}", short(layout.width), if half { " (half is meshed)" } else { "" }),
    };
    let [length, depth, air, wavelength] =
        [layout.ends[1] - layout.ends[0], layout.depth, layout.air, layout.wavelength].map(short);
    let hulls = request
        .structures
        .iter()
        .zip(&layout.sizes)
        .map(|(structure, &size)| format!("; {} on {}", cell(size), structure.name));
    let mut rows = vec![
        (
            "tank",
            format!("{length} long{width}, {depth} deep, with {air} of air; laid out for a wavelength of {wavelength}"),
        ),
        (
            "cells",
            format!(
                "layers of {} within {} of the surface; {} long{}",
                cell(layout.layer),
                layout.band,
                cell(layout.size),
                hulls.collect::<String>()
            ),
        ),
    ];
    if let Some(analysis) = problem.analysis.as_ref().filter(|_| problem.sea().is_some()) {
        let gauge = analysis.gauges.iter().find(|gauge| gauge.name == "incident");
        let gauge =
            gauge.map(|gauge| format!("; the gauge `incident` is at {} along the waves", short(gauge.position)));
        rows.push((
            "analysis",
            format!("from t = {}{}", short(analysis.window.from.unwrap_or(0.0)), gauge.unwrap_or_default()),
        ));
    }
    rows
}

/// Collective.
fn shapes(mesh: &Mesh) -> String {
    let counts = mesh.blocks.iter().map(|block| {
        let [count] = mesh.world.sum([block.owned as f64]);
        format!("{count} {:?}", block.shape).to_lowercase()
    });
    counts.collect::<Vec<_>>().join(", ")
}

/// The nodes of a compact part of a mesh with one more layer around it.
fn with_ghosts(nodes: f64, dim: usize) -> f64 {
    (nodes.powf(1.0 / dim as f64) + 2.0).powi(dim as i32)
}
