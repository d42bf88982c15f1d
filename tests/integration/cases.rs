//! Every shipped case in a coarse, short form, held to a figure that so coarse a run can still reach.

use std::{fs, path::Path};

use crate::support::Folder;

const CONSERVED: &str = "{history: volume, take: drift, at_most: 1e-10}";
const COARSE_FLUME: &str = "mesh.parameters={length: 18, size: 0.2, band: 0.06, layer: 0.03, growth: 0.5}";
const COARSE_TANK: &str = "mesh.parameters.refine=0.3";

struct Coarse {
    name: &'static str,
    settings: &'static [&'static str],
    expect: &'static [&'static str],
}

/// The figures are those of the full cases or of simple theory, with room for the coarse mesh.
const FLOWS: &[Coarse] = &[
    Coarse {
        name: "dam_break_2d",
        settings: &["mesh.box.cells=[40, 30]", "time.end=0.2"],
        expect: &["{probe: front, value: 0.449, tolerance: 10%}", CONSERVED],
    },
    Coarse {
        name: "dam_break_triangles",
        settings: &["mesh.parameters.size=0.016", "time.end=0.2"],
        expect: &["{probe: front, value: 0.449, tolerance: 10%}", CONSERVED],
    },
    Coarse {
        name: "dam_break_3d",
        settings: &["mesh.parameters.size=0.1", "time.end=0.4"],
        expect: &[
            "{probe: H4, value: 0.4595, tolerance: 0.05}",
            "{probe: front, at: 0.3, value: 1.97, tolerance: 0.1}",
        ],
    },
    Coarse {
        name: "dam_break_square",
        settings: &["mesh.box.cells=[32, 32]", "time.end=0.2"],
        expect: &["{probe: front, value: 0.452, tolerance: 4%}"],
    },
    Coarse {
        name: "two_tanks",
        settings: &["mesh.parameters.size=0.025", "time.end=1"],
        expect: &["{probe: pool, take: drift, at_most: 1e-3}"],
    },
    Coarse {
        name: "thrown_drop",
        settings: &["mesh.box.cells=[80, 16]"],
        expect: &["{probe: drop_velocity_x, at_least: 0.9, at_most: 1}"],
    },
    Coarse {
        // Free fall, less a tenth.
        name: "falling_drop",
        settings: &["mesh.box.cells=[40, 120]"],
        expect: &["{probe: top, at_least: 0.484, at_most: 0.548}"],
    },
    Coarse {
        name: "single_vortex",
        settings: &["mesh.box.cells=[64, 64]"],
        expect: &["{probe: diameter, value: 0.3, tolerance: 20%}"],
    },
    Coarse {
        // The measured first impact is at 2.37 s.
        name: "rolling_tank",
        settings: &["mesh.box.cells=[54, 30]", "time.end=2.5"],
        expect: &["{probe: sensor, take: max, to: 2.3, at_most: 1000}", "{probe: sensor, take: max, at_least: 1500}"],
    },
    Coarse {
        name: "two_circles",
        settings: &["mesh.box.cells=[72, 72]", "interface.thickness=0.01", "time={end: 50, step: 0.5}"],
        expect: &["{probe: small, value: 0.17408, tolerance: 5%}", "{probe: large, value: 0.31574, tolerance: 2%}"],
    },
    Coarse {
        name: "laplace_young",
        settings: &["mesh.box.cells=[32, 32]", "time.end=0.5"],
        expect: &["{probe: inside, minus: outside, value: 2, tolerance: 5%}", CONSERVED],
    },
    Coarse {
        name: "drop_3d",
        settings: &["mesh.box.cells=[12, 12, 12]", "time.end=0.2"],
        expect: &["{probe: inside, minus: outside, value: 4, tolerance: 5%}", CONSERVED],
    },
    Coarse {
        // Linear theory has the left side at its crest, 1.11, after half a period.
        name: "sloshing",
        settings: &["mesh.box.cells=[20, 30]", "time={end: 1.8, step: 0.05}"],
        expect: &["{probe: left, value: 1.11, tolerance: 0.03}"],
    },
    Coarse {
        name: "rising_bubble_1",
        settings: &["mesh.box.cells=[24, 48]", "time.end=1.2"],
        expect: &["{probe: bubble_velocity_y, take: max, value: 0.2417, tolerance: 10%}", CONSERVED],
    },
    Coarse {
        name: "rising_bubble_2",
        settings: &["mesh.box.cells=[24, 48]", "time.end=1.2"],
        expect: &["{probe: bubble_velocity_y, take: max, value: 0.2524, tolerance: 10%}", CONSERVED],
    },
    Coarse {
        name: "standing_wave",
        settings: &["mesh.box.cells=[16, 32]", "time.end=4.3"],
        expect: &["{analysis: gauges.left.period, value: 1.4037, tolerance: 3%}"],
    },
    Coarse {
        name: "still_water",
        settings: &["mesh.box.cells=[10, 20]", "time.end=1"],
        expect: &["{history: max_speed, take: max, at_most: 1e-3}", "{probe: floor, value: 4979.6, tolerance: 1%}"],
    },
    Coarse {
        name: "cavity",
        settings: &["mesh.box.cells=[32, 32]", "time={end: 30, step: 0.25}"],
        expect: &["{probe: u4_x, value: -0.38289, tolerance: 0.05}"],
    },
    Coarse {
        name: "cylinder_2d",
        settings: &["mesh.parameters.size=0.05", "time={end: 5, step: 0.1}"],
        expect: &["{probe: load_x, value: 0.011159, tolerance: 5%}"],
    },
    Coarse {
        name: "contact_angle",
        settings: &["mesh.box.cells=[25, 20]", "time.end=3"],
        expect: &["{probe: reach, value: 0.3462, tolerance: 10%}", CONSERVED],
    },
    Coarse {
        // The highest crest of linear theory.
        name: "shaken_tank",
        settings: &["mesh.box.cells=[24, 24]", "time.end=2.8"],
        expect: &["{probe: level, take: max, value: 0.758, tolerance: 0.04}", CONSERVED],
    },
];

const WAVE_TANKS: &[Coarse] = &[
    Coarse {
        name: "flume",
        settings: &[COARSE_FLUME, "waves.prefill=true", "time.end=2.9", "analysis.from=0"],
        expect: &["{analysis: gauges.g1.height, value: 0.09615, tolerance: 15%}"],
    },
    Coarse {
        // A stretch of a sea has about the height of the whole.
        name: "jonswap_flume",
        settings: &[COARSE_FLUME, "waves.prefill=true", "time.end=4", "analysis.from=0"],
        expect: &["{analysis: gauges.g1.significant_height, at_least: 0.02, at_most: 0.14}"],
    },
    Coarse {
        name: "paper_tank_2d",
        settings: &[COARSE_FLUME, "mesh.parameters.length=9", "time.end=7.5", "analysis.from=4.6"],
        expect: &["{analysis: gauges.incident.height, value: 0.1327, tolerance: 20%}"],
    },
    Coarse {
        name: "submerged_bar",
        settings: &[
            "mesh.parameters={size: 0.125, band: 0.06, layer: 0.015, water_layers: 4, air_layers: 3}",
            "probes.g3.interface={from: [4, -0.1], to: [4, 0.1]}",
            "waves.ramp=1",
            "time.end=6.5",
            "analysis.from=4",
        ],
        expect: &["{analysis: gauges.g3.height, value: 0.02, tolerance: 15%}"],
    },
    Coarse {
        name: "runup_cylinder",
        settings: &[COARSE_TANK, "time.end=1.5", "analysis.from=0"],
        expect: &["{analysis: runup.first_harmonic_ratio, value: 1.05, tolerance: 20%}"],
    },
    Coarse {
        name: "bed_cylinder",
        settings: &[COARSE_TANK, "time.end=1.5", "analysis.from=0"],
        expect: &["{analysis: forces.load_x.amplitude, value: 5.99, tolerance: 25%}"],
    },
];

const CHANNELS: &[Coarse] = &[
    Coarse {
        name: "stream",
        settings: &["mesh.box.cells=[40, 20]", "time.end=20"],
        expect: &["{probe: inlet, value: 0.3, tolerance: 0.5%}", "{probe: out, value: 0.15, tolerance: 1%}"],
    },
    Coarse {
        name: "weir",
        settings: &["mesh.parameters.size=0.03", "time.end=5"],
        expect: &["{probe: head, take: mean, from: 4, value: 0.1271, tolerance: 6%}"],
    },
    Coarse {
        name: "sluice_gate",
        settings: &["mesh.parameters.size=0.01", "time.end=1"],
        expect: &["{probe: jet, value: 0.0305, tolerance: 8%}"],
    },
    Coarse {
        name: "hydraulic_jump",
        settings: &["mesh.box.cells=[60, 20]", "time.end=4"],
        expect: &["{history: volume, take: drift, at_most: 0.08}"],
    },
    Coarse {
        name: "sloping_channel",
        settings: &["mesh.box.cells=[3, 15]", "time.end=250"],
        expect: &[
            "{probe: flow, value: 0.4207, tolerance: 10%}",
            "{probe: bed_friction_x, value: 2.354, tolerance: 2%}",
        ],
    },
    Coarse {
        name: "current_flume",
        settings: &[COARSE_FLUME, "waves.prefill=true", "time.end=2.9", "analysis.from=0"],
        expect: &["{analysis: gauges.g1.height, value: 0.06, tolerance: 15%}"],
    },
    Coarse {
        name: "wigley",
        settings: &["mesh.parameters.refine=0.4", "time.end=2"],
        expect: &["{probe: crest, value: 0.1396, tolerance: 0.015}", "{probe: trough, value: 0.0804, tolerance: 0.01}"],
    },
];

const COARSE_2D: &str = "mesh.parameters.refine=0.5";

const BODIES: &[Coarse] = &[
    Coarse {
        name: "moving_mesh",
        settings: &["mesh.parameters.size=0.05"],
        expect: &["{probe: level, take: drift, at_most: 0.005}", CONSERVED],
    },
    Coarse {
        name: "moving_mesh_stream",
        settings: &["mesh.parameters.size=0.1"],
        expect: &["{history: max_speed, take: max, value: 1, tolerance: 1e-6}"],
    },
    Coarse {
        name: "floating_box",
        settings: &[COARSE_2D, "time.end=3"],
        expect: &["{probe: box_y, value: 0.05018, tolerance: 0.001}"],
    },
    Coarse {
        name: "floating_square",
        settings: &[COARSE_2D, "time.end=3"],
        expect: &["{probe: square_rotation, value: 45, tolerance: 1}"],
    },
    Coarse {
        name: "light_circle",
        settings: &[COARSE_2D],
        expect: &["{probe: circle_y, value: 0.0903, tolerance: 3%}"],
    },
    Coarse {
        name: "heave_decay",
        settings: &[COARSE_2D, "time.end=0.5"],
        expect: &["{probe: circle_y, take: min, value: -0.00488, tolerance: 10%}"],
    },
    Coarse {
        name: "forced_heave",
        settings: &["mesh.parameters.refine=0.4", "time.end=3", "analysis.from=1.75"],
        expect: &["{analysis: forces.circle_force_y.amplitude, value: 4.19, tolerance: 8%}"],
    },
    Coarse {
        name: "sphere_decay",
        settings: &["mesh.parameters.refine=0.6", "time.end=1.3"],
        expect: &["{analysis: bodies.sphere.z.natural_period, value: 0.7561, tolerance: 4%}"],
    },
    Coarse {
        name: "free_box",
        settings: &["mesh.parameters.refine=0.4", "waves.prefill=true", "time.end=6", "analysis.from=3.6"],
        expect: &[
            "{analysis: bodies.box.y.response, value: 1.24, tolerance: 15%}",
            "{analysis: bodies.box.x.lag, value: 1.57, tolerance: 0.3}",
        ],
    },
    Coarse {
        // The wave is twenty times as long as the box, which therefore rides it.
        name: "moored_box",
        settings: &["mesh.parameters.refine=0.4", "time.end=10", "analysis.from=5.9"],
        expect: &[
            "{analysis: bodies.box.z.response, value: 1, tolerance: 15%}",
            "{probe: box_tension_1, at: 0, value: 0.527, tolerance: 1%}",
        ],
    },
    Coarse {
        // Ursell's coefficients, with the force that Haskind's relation gives.
        name: "buoy",
        settings: &[COARSE_2D, "waves.period=1.4", "time.end=5.6", "analysis.from=2.8"],
        expect: &["{analysis: bodies.buoy.y.response, value: 1.113, tolerance: 10%}"],
    },
    Coarse {
        name: "piston_flume",
        settings: &[COARSE_2D, "time.end=7.2", "analysis.from=4.8"],
        expect: &["{analysis: gauges.gauge.amplitude, value: 0.01984, tolerance: 8%}"],
    },
];

const SELF_MESHING: &[Coarse] = &[
    Coarse {
        name: "tank_cylinder",
        settings: &["mesh.tank.refine=0.45", "mesh.tank.width=2", "waves.prefill=true", "time.end=4.3"],
        expect: &[
            "{analysis: runup.first_harmonic_ratio, value: 1.02, tolerance: 15%}",
            "{analysis: forces.load_x.amplitude, value: 3.2, tolerance: 20%}",
        ],
    },
    Coarse {
        name: "tank_sphere",
        settings: &["mesh.tank.refine=0.6", "time.end=1.3"],
        expect: &["{analysis: bodies.sphere.z.natural_period, value: 0.7561, tolerance: 5%}"],
    },
    Coarse {
        name: "tank_box",
        settings: &["mesh.tank.refine=0.4", "time.end=9"],
        expect: &["{analysis: bodies.box.y.amplitude, value: 0.0251, tolerance: 15%}"],
    },
    Coarse {
        name: "semisubmersible",
        settings: &["mesh.tank.refine=0.35", "time.end=1"],
        expect: &["{probe: rig_z, value: 0, tolerance: 0.003}", "{probe: rig_pitch, value: 0, tolerance: 0.3}"],
    },
];

fn shipped() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/cases"))
}

fn run_coarsely(forms: &[Coarse]) {
    let failures = forms.iter().filter_map(|form| {
        let path = shipped().join(format!("{}.yaml", form.name));
        let expect = format!("expect=[{}]", form.expect.join(", "));
        let common = ["interface=null", "output={every: 100, report: false}", &expect];
        let mut arguments = vec!["run", path.to_str().unwrap(), "--strict"];
        arguments.extend(common.iter().chain(form.settings).flat_map(|setting| ["--set", setting]));
        let run = Folder::new().spindrift(1, &arguments);
        println!("{}: {}{}", form.name, run.stderr, run.stdout);
        (run.code != Some(0)).then_some(form.name)
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_case_has_a_coarse_form() {
    for path in fs::read_dir(shipped()).unwrap().map(|entry| entry.unwrap().path()) {
        assert!(
            FLOWS
                .iter()
                .chain(WAVE_TANKS)
                .chain(CHANNELS)
                .chain(BODIES)
                .chain(SELF_MESHING)
                .any(|form| path.file_stem().unwrap() == form.name),
            "{path:?} has none"
        );
    }
}

#[test]
fn coarse_cases_without_waves_reach_their_figures() {
    run_coarsely(FLOWS);
}

#[test]
fn coarse_wave_tanks_reach_their_figures() {
    run_coarsely(WAVE_TANKS);
}

#[test]
fn coarse_channels_reach_their_figures() {
    run_coarsely(CHANNELS);
}

#[test]
fn coarse_bodies_reach_their_figures() {
    run_coarsely(BODIES);
}

#[test]
fn coarse_tanks_that_mesh_themselves_reach_their_figures() {
    run_coarsely(SELF_MESHING);
}
