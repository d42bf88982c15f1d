//! Manufactured solutions: sources make a chosen flow exact, and the error must fall at second order.

use std::{f64::consts::PI, fs};

use crate::{
    grids::{Cells, Grid, Point},
    support::Folder,
};

const AXES: [&str; 3] = ["x", "y", "z"];
const END: f64 = 0.2;
const THICKNESS: f64 = 0.3;
/// What a rate measured between two finite resolutions must reach to count as second order.
const SECOND_ORDER: f64 = 1.8;
/// With the same linear elements for velocity and pressure, theory gives the pressure half that order.
const PRESSURE_ORDER: f64 = SECOND_ORDER / 2.0;
/// The default `rho_inf`.
const DAMPING: f64 = 0.7;

/// `amplitude exp(growth t)` times `cos(pi x + turns pi / 2)` along each axis. Derivatives have the same form.
#[derive(Clone, Copy)]
struct Mode {
    amplitude: f64,
    growth: f64,
    turns: [usize; 3],
    dim: usize,
}

impl Mode {
    fn slope(mut self, axis: usize) -> Self {
        self.turns[axis] += 1;
        Self { amplitude: PI * self.amplitude, ..self }
    }

    fn at(self, point: &Point, time: f64) -> f64 {
        let waves = (0..self.dim).map(|axis| (PI * (point[axis] + 0.5 * self.turns[axis] as f64)).cos());
        self.amplitude * (self.growth * time).exp() * waves.product::<f64>()
    }

    /// The Laplacian over the mode itself.
    fn curvature(self) -> f64 {
        -(self.dim as f64) * PI * PI
    }
}

impl std::fmt::Display for Mode {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "({}*exp({}*t)", self.amplitude, self.growth)?;
        (0..self.dim).try_for_each(|axis| write!(out, "*cos(pi*({} + {}/2))", AXES[axis], self.turns[axis]))?;
        write!(out, ")")
    }
}

/// Vortices that slip along the sides of the unit box, in a mixture whose density varies threefold.
struct Vortices {
    velocity: Vec<Mode>,
    pressure: Mode,
    /// It is odd about the middle of the box, so the Lagrange multiplier is zero.
    phi: Mode,
}

impl Vortices {
    fn new(dim: usize) -> Self {
        let mode = |amplitude, growth| Mode { amplitude, growth, turns: [0; 3], dim };
        // The amplitudes sum to zero, and so does the divergence.
        let component = |axis| mode(if axis == 0 { 1.0 - dim as f64 } else { 1.0 } * 0.5 / PI, -0.5).slope(axis);
        Self { velocity: (0..dim).map(component).collect(), pressure: mode(0.5, 0.3), phi: mode(0.7, -0.4) }
    }

    fn case(&self, step: f64) -> String {
        let Self { velocity: u, pressure, phi } = self;
        let dim = u.len();
        let sum = |term: &dyn Fn(usize) -> String| format!("({})", (0..dim).map(term).collect::<Vec<_>>().join(" + "));
        let rate =
            |field: Mode| format!("{}*{field} + {}", field.growth, sum(&|j| format!("{}*{}", u[j], field.slope(j))));
        let (density, viscosity) = (format!("(3 + 2*{phi})"), format!("(0.15 + 0.05*{phi})"));
        let force = |i: usize| {
            let shear = sum(&|j| format!("0.05*{}*({} + {})", phi.slope(j), u[i].slope(j), u[j].slope(i)));
            let viscous = format!("{viscosity}*{}*{} + {shear}", u[i].curvature(), u[i]);
            format!("{} + ({} - ({viscous}))/{density}", rate(u[i]), pressure.slope(i))
        };
        let list = |term: &dyn Fn(usize) -> String| (0..dim).map(term).collect::<Vec<_>>().join(", ");
        format!(
            "mesh: {{file: grid.msh}}
fluids: [{{density: 5, viscosity: 0.2}}, {{density: 1, viscosity: 0.1}}]
interface: {{thickness: {THICKNESS}}}
scheme: {{mobility: 1}}
body_force: [{}]
phase_source: {} - {THICKNESS}^2*{}*{phi} + {phi}^3 - {phi}
initial: {{phi: {phi}, velocity: [{}]}}
boundaries: {{default: slip}}
time: {{end: {END}, step: {step}}}
output: {{every: {END}, report: false}}",
            list(&force),
            rate(*phi),
            phi.curvature(),
            list(&|i| u[i].to_string()),
        )
    }
}

/// Runs a case on one rank and returns the points, the velocity, phi and the pressure of its last frame.
fn solve(case: &str, grid: &Grid, arguments: &[&str]) -> (Vec<Point>, Vec<Point>, [Vec<f64>; 2]) {
    let folder = Folder::with_case(case);
    folder.write("grid.msh", grid.msh());
    folder.run(1, "out", arguments).succeeds();
    let piece = folder.list("out/fields").into_iter().rfind(|name| name.ends_with(".vtu")).unwrap();
    let bytes = fs::read(folder.path(&format!("out/fields/{piece}"))).unwrap();
    let head = String::from_utf8_lossy(&bytes).split_once("\n_").unwrap().0.to_owned();
    let array = |name: &str| -> Vec<f64> {
        let attributes = head.split(&format!("Name=\"{name}\"")).nth(1).unwrap();
        let offset: usize = attributes.split("offset=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap();
        let (length, values) = bytes[head.len() + 2 + offset..].split_first_chunk().unwrap();
        values[..u64::from_ne_bytes(*length) as usize].as_chunks().0.iter().map(|&v| f64::from_ne_bytes(v)).collect()
    };
    (array("Points").as_chunks().0.to_vec(), array("velocity").as_chunks().0.to_vec(), ["phi", "pressure"].map(array))
}

/// The L2 norm on a mesh whose nodes are about evenly spread.
fn norm(errors: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = errors.fold((0.0, 0.0), |(sum, count), error| (sum + error * error, count + 1.0));
    (sum / count).sqrt()
}

fn assert_second_order(what: &str, errors: [f64; 2]) {
    assert_order(what, errors, SECOND_ORDER);
}

fn assert_order(what: &str, [coarse, fine]: [f64; 2], least: f64) {
    let rate = (coarse / fine).log2();
    println!("{what}: errors {coarse:.3e} and {fine:.3e}, order {rate:.2}");
    assert!(rate >= least, "{what}: the errors {coarse:.3e} and {fine:.3e} give order {rate:.2}");
}

fn converges_in_space(cells: Cells) {
    let (dim, coarse) = (cells.dim(), if cells.dim() == 2 { 16 } else { 8 });
    let exact = Vortices::new(dim);
    let [coarse, fine] = [coarse, 2 * coarse].map(|n| {
        let step = 0.4 / n as f64;
        let (points, velocity, [phi, pressure]) = solve(&exact.case(step), &Grid::distorted(cells, n), &[]);
        // The pressure belongs to the stage of the last step, and its mean is zero in both.
        let stage = END - step * DAMPING / (1.0 + DAMPING);
        let components = (0..dim).flat_map(|i| points.iter().zip(&velocity).map(move |(at, found)| (i, at, found[i])));
        [
            norm(components.map(|(i, at, found)| found - exact.velocity[i].at(at, END))),
            norm(points.iter().zip(phi).map(|(at, found)| found - exact.phi.at(at, END))),
            norm(points.iter().zip(pressure).map(|(at, found)| found - exact.pressure.at(at, stage))),
        ]
    });
    assert_second_order(&format!("velocity on {cells:?}"), [coarse[0], fine[0]]);
    assert_second_order(&format!("phi on {cells:?}"), [coarse[1], fine[1]]);
    assert_order(&format!("pressure on {cells:?}"), [coarse[2], fine[2]], PRESSURE_ORDER);
}

#[test]
fn second_order_on_triangles() {
    converges_in_space(Cells::Triangles);
}

#[test]
fn second_order_on_quads() {
    converges_in_space(Cells::Quads);
}

#[test]
fn second_order_on_tets() {
    converges_in_space(Cells::Tets);
}

#[test]
fn second_order_on_hexes() {
    converges_in_space(Cells::Hexes);
}

#[test]
fn second_order_on_prisms_and_pyramids_among_tets_and_hexes() {
    converges_in_space(Cells::AllSolids);
}

/// The velocity is linear in space and the pressure zero, so the elements are exact and only the steps err.
#[test]
fn second_order_in_time() {
    let case = "
mesh: {file: grid.msh}
fluids: [{density: 5, viscosity: 0.05}, {density: 1, viscosity: 0.05}]
interface: {thickness: 0.3}
body_force: [4*y*sin(4*t) - x*cos(4*t)^2, -4*x*sin(4*t) - y*cos(4*t)^2]
initial: {phi: x - 0.5, velocity: &turning [-y*cos(4*t), x*cos(4*t)]}
boundaries: {default: {velocity: *turning}}
time: {end: 1}
output: {every: 1, report: false}";
    let grid = Grid::distorted(Cells::TrianglesAndQuads, 8);
    // Local transport moves mass to restore the profile, and momentum with it, which is an error in space.
    let local = "fluids.1.density=5";
    for scheme in [local, "scheme.transport=global", "scheme=paper", "scheme={transport: global, rho_inf: 0}"] {
        let errors = ["time.step=0.025", "time.step=0.0125"].map(|step| {
            let (points, velocity, _) = solve(case, &grid, &["--set", scheme, "--set", step]);
            let spin = 4.0_f64.cos();
            norm(points.iter().zip(velocity).flat_map(|([x, y, _], [u, v, _])| [u + spin * y, v - spin * x]))
        });
        assert_second_order(&format!("velocity with {scheme}"), errors);
    }
}
