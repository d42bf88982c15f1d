//! Irregular seas: sums of linear waves, with Wheeler's stretching of the depth profile up to the surface.

use std::{cell::RefCell, collections::BTreeMap, f64::consts::TAU};

use super::{
    linear::{Water, depth_profile, level_off},
    spec::SeaSpec,
};

// A seed must give the same sea in every version, or restarts break: these two and the order of the draws are fixed.
const COMPONENTS: usize = 256;
/// The frequencies kept, over that of the peak. They hold 99% of the energy.
const BAND: [f64; 2] = [0.5, 3.0];

const LEVELS: usize = 32;
const COLUMNS_PER_SHORTEST_WAVE: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
struct Component {
    amplitude: f64,
    /// The amplitude of the horizontal velocity at the surface.
    velocity: f64,
    wavenumber: f64,
    frequency: f64,
    phase: f64,
}

impl Component {
    fn phase(&self, x: f64, time: f64) -> f64 {
        self.wavenumber * x - self.frequency * time + self.phase
    }
}

#[derive(Debug, Clone)]
pub struct IrregularSea {
    components: Vec<Component>,
    /// Of the energy, in the components that the case's current blocks.
    pub blocked_share: f64,
    depth: f64,
    current: f64,
    /// One over the largest wavenumber.
    decay_length: f64,
    /// The `depth_profile` of each component at the levels of a `SeaGrid`.
    profiles: Vec<[[f64; 2]; LEVELS]>,
}

impl IrregularSea {
    pub fn jonswap(spec: &SeaSpec, water: Water, peak_wavenumber: f64) -> Self {
        let peak = water.frequency(peak_wavenumber) + peak_wavenumber * spec.current;
        let mut random = SplitMix64(spec.seed);
        // A random frequency inside each bin: equal spacing would repeat the sea after a hundred peak periods.
        let draw = |bin: usize| {
            let ratio = BAND[0] + (BAND[1] - BAND[0]) * (bin as f64 + random.fraction()) / COMPONENTS as f64;
            (ratio, TAU * random.fraction())
        };
        let draws: Vec<(f64, f64)> = (0..COMPONENTS).map(draw).collect();
        let total: f64 = draws.iter().map(|&(ratio, _)| jonswap_shape(ratio, spec.gamma)).sum();
        let variance = (spec.height / 4.0).powi(2);
        let component = |&(ratio, phase): &(f64, f64)| {
            let amplitude = (2.0 * variance * jonswap_shape(ratio, spec.gamma) / total).sqrt();
            let frequency = ratio * peak;
            let wavenumber = water.wavenumber_on(spec.current, frequency)?;
            let velocity = amplitude * water.gravity * wavenumber / (frequency - wavenumber * spec.current);
            Some(Component { amplitude, velocity, wavenumber, frequency, phase })
        };
        let components: Vec<Component> = draws.iter().filter_map(component).collect();
        let stretched_flux = |c: &Component| {
            c.amplitude.powi(2) * (c.frequency - c.wavenumber * spec.current) / (2.0 * c.wavenumber * water.depth)
        };
        let shortest = components.last().map_or(peak_wavenumber, |c| c.wavenumber);
        let mut sea = Self {
            current: -components.iter().map(stretched_flux).sum::<f64>() / water.depth,
            blocked_share: 1.0 - components.iter().map(|c| 0.5 * c.amplitude.powi(2)).sum::<f64>() / variance,
            components,
            depth: water.depth,
            decay_length: water.wavenumber_on(spec.current, BAND[1] * peak).unwrap_or(shortest).recip(),
            profiles: Vec::new(),
        };
        let profile = |c: &Component| std::array::from_fn(|i| depth_profile(c.wavenumber, sea.height_of(i), sea.depth));
        sea.profiles = sea.components.iter().map(profile).collect();
        sea
    }

    pub fn elevation(&self, x: f64, time: f64) -> f64 {
        self.components.iter().map(|c| c.amplitude * c.phase(x, time).cos()).sum()
    }

    pub fn velocity(&self, x: f64, z: f64, time: f64) -> [f64; 2] {
        let z = self.stretch(z, self.elevation(x, time));
        self.components.iter().fold([self.current, 0.0], |[u, w], c| {
            let [cosh, sinh] = depth_profile(c.wavenumber, z, self.depth);
            let (sin, cos) = c.phase(x, time).sin_cos();
            [u + c.velocity * cosh * cos, w + c.velocity * sinh * sin]
        })
    }

    /// Maps the water column to that of still water.
    fn stretch(&self, z: f64, surface: f64) -> f64 {
        let column = (1.0 + surface / self.depth).max(0.01);
        level_off((z - surface) / column, self.reach()).max(-self.depth)
    }

    fn reach(&self) -> f64 {
        self.decay_length.min(0.2 * self.depth)
    }

    /// The fractional level of a stretched height. Levels crowd towards the top, where the short waves live.
    fn level_of(&self, z: f64) -> f64 {
        let grade = |z: f64| ((self.reach() - z) / self.decay_length).ln_1p();
        (LEVELS - 1) as f64 * grade(z) / grade(-self.depth)
    }

    fn height_of(&self, level: usize) -> f64 {
        let bed = ((self.reach() + self.depth) / self.decay_length).ln_1p();
        self.reach() - self.decay_length * (bed * level as f64 / (LEVELS - 1) as f64).exp_m1()
    }
}

/// The JONSWAP spectrum, but for a factor, at this multiple of the peak frequency.
pub fn jonswap_shape(ratio: f64, gamma: f64) -> f64 {
    let width = if ratio <= 1.0 { 0.07 } else { 0.09 };
    ratio.powi(-5) * (-1.25 * ratio.powi(-4)).exp() * gamma.powf((-0.5 * ((ratio - 1.0) / width).powi(2)).exp())
}

/// Written out, because no library promises the same stream for ever.
pub struct SplitMix64(pub u64);

impl SplitMix64 {
    pub fn draw(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    fn fraction(&mut self) -> f64 {
        (self.draw() >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// The sea at one time on a grid, for cubic interpolation. Columns are summed when first needed; the grid is fixed in
/// space, so that every rank finds the same values.
pub struct SeaGrid<'a> {
    sea: &'a IrregularSea,
    time: f64,
    columns: RefCell<BTreeMap<i64, Box<Column>>>,
}

struct Column {
    elevation: f64,
    velocity: [[f64; 2]; LEVELS],
}

impl<'a> SeaGrid<'a> {
    pub fn new(sea: &'a IrregularSea, time: f64) -> Self {
        Self { sea, time, columns: RefCell::default() }
    }

    pub fn elevation(&self, x: f64) -> f64 {
        let mut elevation = 0.0;
        self.around(x, |weight, column| elevation += weight * column.elevation);
        elevation
    }

    pub fn velocity(&self, x: f64, z: f64) -> [f64; 2] {
        let level = self.sea.level_of(self.sea.stretch(z, self.elevation(x)));
        let first = (level as usize).clamp(1, LEVELS - 3) - 1;
        let level_weights = cubic_weights(level - first as f64);
        let mut velocity = [self.sea.current, 0.0];
        self.around(x, |weight, column| {
            for (level_weight, [u, w]) in level_weights.iter().zip(&column.velocity[first..]) {
                velocity[0] += weight * level_weight * u;
                velocity[1] += weight * level_weight * w;
            }
        });
        velocity
    }

    /// Visits the four nearest columns with their weights.
    fn around(&self, x: f64, mut visit: impl FnMut(f64, &Column)) {
        let spacing = TAU * self.sea.decay_length / COLUMNS_PER_SHORTEST_WAVE;
        let first = (x / spacing).floor() - 1.0;
        let mut columns = self.columns.borrow_mut();
        for (offset, weight) in cubic_weights(x / spacing - first).into_iter().enumerate() {
            let index = first + offset as f64;
            visit(weight, columns.entry(index as i64).or_insert_with(|| self.column(index * spacing)));
        }
    }

    fn column(&self, x: f64) -> Box<Column> {
        let mut column = Box::new(Column { elevation: 0.0, velocity: [[0.0; 2]; LEVELS] });
        for (component, profile) in self.sea.components.iter().zip(&self.sea.profiles) {
            let (sin, cos) = component.phase(x, self.time).sin_cos();
            column.elevation += component.amplitude * cos;
            for ([u, w], [cosh, sinh]) in column.velocity.iter_mut().zip(profile) {
                *u += component.velocity * cos * cosh;
                *w += component.velocity * sin * sinh;
            }
        }
        column
    }
}

/// Lagrange weights of the points 0, 1, 2 and 3.
fn cubic_weights(at: f64) -> [f64; 4] {
    let [a, b, c, d] = [at, at - 1.0, at - 2.0, at - 3.0];
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}
