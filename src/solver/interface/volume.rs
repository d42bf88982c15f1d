//! The account of the first fluid's volume, which both transports keep.

use crate::solver::{domain::Domain, state::State};

/// Up to this, `phi + shift (1 - phi^2)` stays within the bounds. A larger need is met over the next steps.
const LARGEST_SHIFT: f64 = 0.5;

/// A change of phi is measured against the volume of the interface, or this share of the domain's if it has none.
const LEAST_INTERFACE: f64 = 1e-6;

/// This rank's shares of the square of a change of phi, and of the volume that it is measured against.
pub fn change(domain: &Domain, phi: &[f64], increments: impl Iterator<Item = f64>) -> [f64; 2] {
    domain.volumes().iter().zip(phi).zip(increments).fold([0.0; 2], |[change, scale], ((volume, phi), increment)| {
        [change + volume * increment * increment, scale + volume * ((1.0 - phi * phi).abs() + LEAST_INTERFACE)]
    })
}

/// This rank's shares of what is added to the first fluid in each region.
#[derive(Clone, Default)]
pub struct Gains(Vec<f64>);

impl Gains {
    pub fn none(domain: &Domain) -> Self {
        Self(vec![0.0; domain.regions().count])
    }

    pub fn add(&mut self, domain: &Domain, node: usize, gain: f64) {
        self.0[domain.regions().of(node)] += gain;
    }
}

/// Collective. Books the volume that a step has added to each region, and corrects phi to match if asked. `book` turns
/// the totals of the gains into those volumes and the total rate at the step's end.
pub fn settle(
    (domain, old, next): (&Domain, &State, &mut State),
    gains: &Gains,
    with_correction: bool,
    book: impl FnOnce(Vec<f64>) -> (Vec<f64>, f64),
) {
    let (mut gains, mut sums) = (gains.0.clone(), vec![[0.0; 4]; gains.0.len()]);
    for (row, volume) in domain.volumes().iter().enumerate().filter(|_| with_correction) {
        let (phi, before) =
            (next.phi[row].clamp(-1.0, 1.0), domain.geometry.earlier_volumes.get(row).unwrap_or(volume));
        let [clipped, held, holds, room] = &mut sums[domain.regions().of(row)];
        *clipped += 0.5 * volume * (next.phi[row] - phi).abs();
        *held += 0.5 * before * (1.0 + old.phi[row]);
        *holds += 0.5 * volume * (1.0 + phi);
        *room += 0.5 * volume * (1.0 - phi * phi);
    }
    domain.world().combine(&mut [&mut gains, sums.as_flattened_mut()], &mut []);
    let (added, rate) = book(gains);
    let total: f64 = added.iter().sum();
    (next.volume_target, next.volume_added) = (old.volume_target + total, old.volume_added + total);
    (next.volume_rate, next.volume_corrected) = (rate, old.volume_corrected);
    if with_correction {
        correct(domain, next, &sums, &added);
    }
}

/// Clips phi, then shifts the interface along its normal until each region's volume is right. Records the volume moved.
fn correct(domain: &Domain, next: &mut State, sums: &[[f64; 4]], added: &[f64]) {
    let mut shifts = Vec::new();
    for (&[clipped, before, volume, room], added) in sums.iter().zip(added) {
        // The state keeps one target. Several regions go on from what each held a step before.
        let target = if sums.len() == 1 { next.volume_target } else { before + added };
        let shift = if room > 0.0 { ((target - volume) / room).clamp(-LARGEST_SHIFT, LARGEST_SHIFT) } else { 0.0 };
        next.volume_corrected += clipped + shift.abs() * room;
        shifts.push(shift);
    }
    for (node, phi) in next.phi.iter_mut().enumerate() {
        let clipped = phi.clamp(-1.0, 1.0);
        *phi = (clipped + shifts[domain.regions().of(node)] * (1.0 - clipped * clipped)).clamp(-1.0, 1.0);
    }
}
