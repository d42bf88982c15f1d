//! Which waves can exist, and which theory suits them.

use super::spec::{SeaSpec, Theory};

/// The highest of a thousand waves over the significant height, for Rayleigh's distribution.
const EXTREME_OVER_SIGNIFICANT: f64 = 1.86;

/// The highest steady wave of this length: equation 32 of Fenton, "Nonlinear wave theories" (1990).
pub fn breaking_height(wavelength: f64, depth: f64) -> f64 {
    let r = wavelength / depth;
    wavelength * (0.141063 + r * (0.0095721 + r * 0.0077829)) / (1.0 + r * (0.078834 + r * (0.0317567 + r * 0.0093407)))
}

pub fn check_numbers(spec: &SeaSpec) -> Result<(), String> {
    if !(spec.gravity > 0.0 && spec.gravity.is_finite()) {
        return Err("waves need gravity; add `gravity` to the case".into());
    }
    let sizes = [
        ("height", Some(spec.height)),
        ("depth", Some(spec.depth)),
        ("period", spec.period),
        ("wavelength", spec.wavelength),
    ];
    for (name, value) in sizes {
        if let Some(value) = value.filter(|value| !(1e-30..1e30).contains(value)) {
            return Err(format!("`{name}` is {value:?}; give a positive number between 1e-30 and 1e30"));
        }
    }
    if spec.theory == Theory::Jonswap && !(1.0..=20.0).contains(&spec.gamma) {
        return Err(format!("`gamma` is {}; give a value from 1 (Pierson-Moskowitz) to 20; 3.3 is usual", spec.gamma));
    }
    Ok(())
}

pub fn check_breaking(height: f64, wavelength: f64, depth: f64) -> Result<(), String> {
    let highest = breaking_height(wavelength, depth);
    if height <= highest {
        return Ok(());
    }
    Err(format!(
        "a wave of height {height} is past breaking: at a wavelength of {wavelength:.4} and a depth of {depth} the \
         highest is {highest:.4}; lower `height` or lengthen the wave"
    ))
}

pub fn blocked(spec: &SeaSpec) -> String {
    format!(
        "a current of {} blocks these waves: it sweeps their energy back faster than they carry it forward; weaken \
         `current`, or lengthen the waves",
        spec.current
    )
}

/// `blocked` is the share of an irregular sea's energy that the current holds back.
pub fn warnings(spec: &SeaSpec, wavelength: f64, blocked: f64) -> Vec<String> {
    let of_breaking = spec.height / breaking_height(wavelength, spec.depth);
    let ursell = spec.height * wavelength.powi(2) / spec.depth.powi(3);
    let tanh = (std::f64::consts::TAU * spec.depth / wavelength).tanh();
    let second_over_first =
        std::f64::consts::PI * spec.height / wavelength * (3.0 - tanh * tanh) / (4.0 * tanh.powi(3));
    let percent = 100.0 * of_breaking;
    let mut warnings = Vec::new();
    match spec.theory {
        Theory::Airy if second_over_first > 0.05 => warnings.push(format!(
            "Airy theory leaves out a second harmonic that is {:.0}% of the first for this wave, so its shape will \
             change along the tank; use `theory: stream_function`",
            100.0 * second_over_first
        )),
        Theory::Stokes2 if ursell > 26.0 => warnings.push(format!(
            "the water is too shallow for Stokes theory: the Ursell number is {ursell:.0}, and above 26 a false crest \
             grows in the trough; use `theory: stream_function`"
        )),
        Theory::Stokes2 if of_breaking > 0.4 => warnings.push(format!(
            "the wave has {percent:.0}% of its breaking height, which is steep for second-order Stokes theory; use \
             `theory: stream_function`"
        )),
        Theory::Jonswap if EXTREME_OVER_SIGNIFICANT * of_breaking > 1.0 => warnings.push(format!(
            "the significant height is {percent:.0}% of the breaking height at the peak period, so the highest waves \
             will break and the sea will be lower than asked"
        )),
        Theory::Jonswap if ursell > 26.0 => warnings.push(format!(
            "the water is shallow for a sum of linear waves: the Ursell number is {ursell:.0}, above 26, so the \
             spectrum will change along the tank"
        )),
        _ => {}
    }
    if spec.theory != Theory::Jonswap && of_breaking > 0.9 {
        warnings.push(format!("the wave has {percent:.0}% of its breaking height and may break in the tank"));
    }
    if blocked > 0.02 {
        warnings.push(format!(
            "the current blocks the shortest waves, which have {:.0}% of the energy; they are left out, so the sea will \
             be lower than asked",
            100.0 * blocked
        ));
    }
    warnings
}
