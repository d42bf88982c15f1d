//! Incident and reflected waves from three gauges, by least squares (the method of Mansard and Funke).

use num_complex::Complex64;
use serde::Serialize;

use super::{harmonics::Harmonics, signal::Signal, spectrum::Tapered};
use crate::physics::waves::Sea;

/// The frequencies of an irregular sea that are separated, over that of the peak.
const BAND: [f64; 2] = [0.5, 2.5];

/// Heights are those of the first harmonic, or significant heights in an irregular sea.
#[derive(Debug, Clone, Serialize)]
pub struct Reflection {
    pub coefficient: f64,
    pub incident_height: f64,
    pub reflected_height: f64,
}

impl Reflection {
    /// `gauges` are positions along the waves, with the elevation there. The error is a note for the user.
    pub fn of(gauges: [(f64, &Signal); 3], sea: &Sea, period: f64) -> Result<Self, &'static str> {
        const BLIND: &str = "the gauges are a multiple of half a wavelength apart, or too close together; put the \
                             second a tenth and the third a quarter of a wavelength from the first";
        let wavenumbers = sea.wavenumbers(period).ok_or("the current lets no wave of this period run back")?;
        let positions = gauges.map(|(position, _)| position);
        let [incident_height, reflected_height] = if sea.is_regular() {
            let [Some(a), Some(b), Some(c)] = gauges.map(|(_, signal)| Harmonics::fit(signal, period)) else {
                return Err("the window is shorter than a period");
            };
            let waves = separate(positions, [a.first(), b.first(), c.first()], wavenumbers).ok_or(BLIND)?;
            waves.map(|wave| 2.0 * wave.norm())
        } else {
            separate(positions, Default::default(), wavenumbers).ok_or(BLIND)?;
            let tapered = gauges.map(|(_, signal)| Tapered::new(signal));
            let duration = gauges[0].1.duration();
            let [lowest, highest] = BAND.map(|ratio| (ratio * duration / period).ceil() as usize);
            let mut variances = [0.0; 2];
            for frequency in (lowest..highest.min(gauges[0].1.sample_count() / 2)).map(|line| line as f64 / duration) {
                let amplitudes = tapered.each_ref().map(|signal| signal.amplitude(frequency));
                let waves = sea.wavenumbers(frequency.recip()).and_then(|both| separate(positions, amplitudes, both));
                let waves = waves.unwrap_or_default();
                variances = [0, 1].map(|way| variances[way] + waves[way].norm_sqr() / 2.0 / 1.5);
            }
            variances.map(|variance| 4.0 * variance.sqrt())
        };
        Ok(Self { coefficient: reflected_height / incident_height, incident_height, reflected_height })
    }
}

/// Fits `incident exp(ikx) + reflected exp(-ikx)`, each with its own `k`. `None` where the gauges cannot tell the two apart.
fn separate(positions: [f64; 3], amplitudes: [Complex64; 3], wavenumbers: [f64; 2]) -> Option<[Complex64; 2]> {
    let [forward, back] = wavenumbers.map(|wavenumber| positions.map(|x| Complex64::cis(wavenumber * x)));
    let mean = |term: &dyn Fn(usize) -> Complex64| (0..3).map(term).sum::<Complex64>() / 3.0;
    let overlap = mean(&|i| forward[i] * back[i]);
    let along = mean(&|i| amplitudes[i] * forward[i].conj());
    let against = mean(&|i| amplitudes[i] * back[i]);
    let determinant = 1.0 - overlap.norm_sqr();
    (determinant > 0.05)
        .then(|| [(along - overlap.conj() * against) / determinant, (against - overlap * along) / determinant])
}
