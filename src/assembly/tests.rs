//! The matrices against finite differences of their residuals, on every shape and instruction set.

use std::rc::Rc;

use bytemuck::{cast, cast_slice_mut};

use super::{fields::Balance, *};
use crate::{
    case::{BoundaryRule, Condition},
    element::{Instructions, Shape},
    mesh::{ElementBlock, Face},
    petsc::Entries,
    physics::{flow::FlowForm, mixture::Mixture, phase::AllenCahn, profile::Level},
    testing::assert_close,
    vector::Vector,
};

const ALPHA: f64 = 0.6;
const FORM: FlowForm = FlowForm {
    mixture: Mixture { densities: [5.0, 1.0], viscosities: [0.3, 0.1] },
    gravity: [0.0; 3],
    balanced_gravity: true,
    surface_stress: 0.0,
    dt: 0.5,
    rate_factor: 4.0,
    cross_terms: true,
};

/// A fixed number in [-1, 1] that looks random.
fn noise(index: usize, stream: usize) -> f64 {
    ((index * 7919 + stream * 104_729) as f64).sin()
}

/// Nine distorted elements that share no node, which is more than one batch.
struct Sample {
    dim: usize,
    coordinates: Vec<Vector>,
    graph: Rc<Graph>,
    batches: Batches,
    /// Every side of every element, open.
    surface: Surface,
}

/// A residual by row, and a matrix by slot.
type Linearised = (Vec<[f64; 4]>, Vec<f64>);

impl Sample {
    fn new(shape: Shape) -> Self {
        Self::with(shape, Instructions::chosen())
    }

    fn with(shape: Shape, instructions: Instructions) -> Self {
        let (dim, count) = (shape.dim(), 9 * shape.node_count());
        let corner = |node: usize| shape.corners()[node % shape.node_count()];
        let coordinates: Vec<Vector> = (0..count)
            .map(|node| [0, 1, 2].map(|i| if i < dim { corner(node)[i] + 0.1 * noise(node, i) } else { 0.0 }))
            .collect();
        let blocks = [ElementBlock { shape, nodes: Rc::new((0..count as u32).collect()), owned: 9 }];
        let graph = Rc::new(Graph::new(&blocks, &(0..count).collect::<Vec<_>>(), 0..count));
        let sides = blocks[0].elements().flat_map(|element| shape.faces().iter().map(move |side| (element, side)));
        let faces = sides.map(|(element, side)| {
            let corners = [0, 1, 2, 3].map(|a| element[side[a % side.len()]]);
            Face { corners, corner_count: side.len() as u8, owned: true }
        });
        let faces: Vec<_> = faces.collect();
        let (name, place) = (String::new(), String::new());
        let rules = vec![BoundaryRule { name, condition: Condition::Open, contact_angle: None, phi: None, place }];
        let conditions = Rc::new(Conditions {
            rules,
            rule_of_face: vec![0; faces.len()],
            body_of_face: vec![None; faces.len()],
            regions: crate::mesh::Regions::ONE,
            closed: vec![false],
        });
        let surface = Surface::new(&conditions, &faces, &coordinates);
        Self { dim, batches: Batches::new(&blocks, &graph, instructions), coordinates, graph, surface }
    }

    /// A uniform velocity through a varying mixture and relaxation zone.
    fn fields(&self, velocity: Vector) -> FlowFields {
        let mut fields = FlowFields::new(&self.coordinates);
        for node in 0..self.coordinates.len() {
            let level = Level::new(0.9 * noise(node, 3));
            fields.sites[node].relaxation = 0.7;
            fields.unknowns[node].velocity[..self.dim].copy_from_slice(&velocity[..self.dim]);
            fields.inertia[node].phi = level.phi;
            fields.balance[node] = Balance { depth: level.depth, integral: level.integral, ..Balance::default() };
        }
        fields
    }

    fn flow(&self, form: FlowForm, fields: &FlowFields, with_surface: bool) -> Linearised {
        let mut values = vec![0.0; self.graph.pattern.slot_count() * (self.dim + 1).pow(2)];
        let matrix = &mut Blocks::Exact(Entries { inner: &mut values, outer: &mut [] }, self.dim + 1);
        (self.flow_into(matrix, form, fields, with_surface), values)
    }

    fn flow_into(&self, matrix: &mut Blocks, form: FlowForm, fields: &FlowFields, with_surface: bool) -> Vec<[f64; 4]> {
        let (graph, mut rows) = (&*self.graph, vec![[0.0; 4]; self.graph.rows() + 1]);
        let (scales, residual) = (&vec![cast([1.0f64; 4]); rows.len()], cast_slice_mut(&mut rows));
        self.batches.run(&mut FlowKernel { form, fields, residual, matrix: Some((matrix, scales)), only: None });
        if with_surface {
            let equations =
                &mut Equations { graph, residual: rows.as_flattened_mut(), width: 4, matrix, row_scale: &|_, _| 1.0 };
            self.surface.add_flow_terms(equations, &form, fields, self.dim, 0.0);
        }
        rows.pop();
        rows
    }

    /// `stage` is phi at `ALPHA`. The residual is in the first column.
    fn phase(&self, equation: AllenCahn, flow: &FlowFields, old: f64, stage: impl Fn(usize) -> f64) -> Linearised {
        let entry = |node: usize| {
            let (old, stage) = (old * noise(node, 4), stage(node));
            let rate = (FORM.rate_factor + flow.sites[node].relaxation) * stage;
            PhaseNode { new: old + (stage - old) / ALPHA, old, rate, row_scale: 1.0 }
        };
        let rows = self.graph.rows();
        let (phase, active) = (&(0..rows).map(entry).collect::<Vec<_>>(), &vec![true; rows]);
        let form = PhaseForm { equation, flow: FORM, fine_scale_advection: true };
        let (residual, mut values) = (&mut vec![0.0; rows + 1], vec![0.0; self.graph.pattern.slot_count()]);
        let matrix = &mut Entries { inner: &mut values, outer: &mut [] };
        self.batches.run(&mut PhaseKernel { form, flow, phase, active, residual, matrix });
        (residual[..rows].iter().map(|&value| [value, 0.0, 0.0, 0.0]).collect(), values)
    }

    /// The product of a matrix with a vector; in both, continuity and pressure come last of four.
    fn multiply(&self, values: &[f64], size: usize, vector: impl Fn(usize, usize) -> f64) -> Vec<[f64; 4]> {
        let place = |k: usize| if k > 0 && k == size - 1 { 3 } else { k };
        let mut product = vec![[0.0; 4]; self.graph.rows()];
        for (row, sum) in product.iter_mut().enumerate() {
            for slot in self.graph.pattern.inner.range(row) {
                for (k, value) in values[slot * size * size..][..size * size].iter().enumerate() {
                    sum[place(k % size)] += value * vector(self.graph.column_nodes()[slot] as usize, place(k / size));
                }
            }
        }
        product
    }
}

fn equation(mobility: f64, ppv: bool) -> AllenCahn {
    AllenCahn { mobility, thickness: 0.4, multiplier: 0.3, alpha: ALPHA, dt: FORM.dt, ppv }
}

fn assert_is_derivative(product: &Packed, linearise: impl Fn(f64) -> Linearised, shape: Shape) {
    const STEP: f64 = 1e-7;
    let ((above, _), (below, _)) = (linearise(STEP), linearise(-STEP));
    let pairs = above.as_flattened().iter().zip(below.as_flattened());
    let difference: Vec<_> = pairs.map(|(above, below)| (above - below) / (2.0 * STEP)).collect();
    assert_close(product.as_flattened(), &difference, 1e-6, shape);
}

/// Picard's matrix leaves out terms in proportion to the residual and the velocity gradient. In a uniform stream both
/// vanish, so there it is the whole derivative. The drag on backflow is frozen too, so open sides are tried at rest.
#[test]
fn flow_matrix_is_the_derivative_in_a_uniform_stream() {
    for shape in Shape::ALL {
        for (velocity, with_surface) in [([0.8, -0.5, 0.3], false), ([0.0; 3], true)] {
            let sample = Sample::new(shape);
            let direction = |node: usize, k: usize| if k < sample.dim || k == 3 { noise(node, 10 + k) } else { 0.0 };
            let linearise = |step: f64| {
                let mut fields = sample.fields(velocity);
                for node in 0..sample.coordinates.len() {
                    let rate_factor = FORM.rate_factor + fields.sites[node].relaxation;
                    (0..3).for_each(|k| fields.unknowns[node].velocity[k] += step * direction(node, k));
                    fields.unknowns[node].pressure += step * direction(node, 3);
                    (0..3)
                        .for_each(|k| fields.inertia[node].acceleration[k] += rate_factor * step * direction(node, k));
                }
                sample.flow(FORM, &fields, with_surface)
            };
            let product = sample.multiply(&linearise(0.0).1, sample.dim + 1, direction);
            assert_is_derivative(&product, linearise, shape);
        }
    }
}

/// The matrix freezes `tau`, which depends on phi only where there is both flow and reaction.
#[test]
fn phase_matrix_is_the_derivative_of_reaction_and_of_convection() {
    for shape in Shape::ALL {
        for (mobility, velocity) in [(2.0, [0.0; 3]), (0.0, [0.8, -0.5, 0.3])] {
            let sample = Sample::new(shape);
            let fields = sample.fields(velocity);
            let linearise = |step: f64| {
                sample
                    .phase(equation(mobility, false), &fields, 0.9, |node| 0.8 * noise(node, 5) + step * noise(node, 6))
            };
            let product = sample.multiply(&linearise(0.0).1, 1, |node, _| noise(node, 6));
            assert_is_derivative(&product, linearise, shape);
        }
    }
}

/// Without reaction, the residual is the matrix with the frozen PPV coefficients times phi.
#[test]
fn phase_matrix_holds_the_frozen_positivity_terms() {
    for shape in Shape::ALL {
        let sample = Sample::new(shape);
        let linearise =
            |ppv: bool| sample.phase(equation(0.0, ppv), &sample.fields([0.8, -0.5, 0.3]), 0.0, |node| noise(node, 5));
        let (residual, matrix) = linearise(true);
        assert_close(
            sample.multiply(&matrix, 1, |node, _| noise(node, 5)).as_flattened(),
            residual.as_flattened(),
            1e-12,
            shape,
        );
        assert_ne!(residual, linearise(false).0);
    }
}

#[test]
fn layered_fluid_at_rest_has_no_residual_on_distorted_elements() {
    let (thickness, [heavy, light]) = (0.3, FORM.mixture.densities);
    let length = std::f64::consts::SQRT_2 * thickness;
    for shape in Shape::ALL {
        let sample = Sample::new(shape);
        let mut fields = sample.fields([0.0; 3]);
        for (node, &[_, y, _]) in sample.coordinates.iter().enumerate() {
            let level = Level::new((-y / length).tanh());
            fields.unknowns[node].pressure =
                0.5 * ((heavy - light) * length * (y / length).cosh().ln() - (heavy + light) * y);
            fields.inertia[node].phi = level.phi;
            fields.balance[node] = Balance { depth: level.depth, integral: level.integral, ..Balance::default() };
        }
        let largest = |balanced_gravity: bool| {
            let (residual, _) =
                sample.flow(FlowForm { gravity: [0.0, -1.0, 0.0], balanced_gravity, ..FORM }, &fields, false);
            residual.as_flattened().iter().fold(0.0, |most, value| value.abs().max(most))
        };
        assert!(largest(true) < 1e-6 && largest(false) > 1e-3, "{shape:?}: {} and {}", largest(true), largest(false));
    }
}

/// A flow with every term at work.
fn stirred(sample: &Sample) -> (FlowForm, FlowFields) {
    let mut fields = sample.fields([0.0; 3]);
    for (node, unknowns) in fields.unknowns.iter_mut().enumerate() {
        *unknowns = cast([0, 1, 2, 3].map(|k| noise(node, 20 + k)));
    }
    (FlowForm { gravity: [0.3, -1.0, 0.2], surface_stress: 0.4, ..FORM }, fields)
}

#[test]
fn instruction_sets_differ_only_by_round_off() {
    for shape in Shape::ALL {
        let sample = Sample::new(shape);
        let (form, fields) = stirred(&sample);
        let results: Vec<_> = Instructions::available()
            .into_iter()
            .map(|instructions| {
                let sample = Sample::with(shape, instructions);
                [
                    sample.flow(form, &fields, false),
                    sample.phase(equation(2.0, true), &fields, 0.9, |node| noise(node, 5)),
                ]
            })
            .collect();
        for (found, portable) in results.iter().flat_map(|result| result.iter().zip(&results[0])) {
            assert_close(found.0.as_flattened(), portable.0.as_flattened(), 1e-12, shape);
            assert_close(&found.1, &portable.1, 1e-12, shape);
        }
    }
}

#[test]
fn compact_matrix_is_the_exact_one_rounded_whatever_it_held_before() {
    for shape in Shape::ALL {
        let sample = Sample::new(shape);
        let (form, fields) = stirred(&sample);
        let (slots, size) = (sample.graph.pattern.slot_count(), sample.dim + 1);
        let (_, mut exact) = sample.flow(form, &fields, true);
        let mut expected = vec![[[0.0; 4]; 4]; slots];
        compact(&sample.graph, &mut Entries { inner: &mut exact, outer: &mut [] }, size, &mut expected);
        let numbers = |blocks: &[_]| blocks.iter().flat_map(widen).flatten().collect::<Vec<_>>();

        for instructions in Instructions::available() {
            let sample = Sample::with(shape, instructions);
            let mut found = vec![[[7.0; 4]; 4]; slots + 1];
            sample.flow_into(&mut Blocks::Compact(&mut found), form, &fields, true);
            assert_close(&numbers(&found[..slots]), &numbers(&expected), 1e-6, (shape, instructions));
        }
    }
}
