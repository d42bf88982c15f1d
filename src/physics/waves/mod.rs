//! Wave theories over a flat bed. `x` runs with the waves and `z` up from still water.
//!
//! Every sea carries the uniform return current of a closed flume, so that it moves no water on average. A case's own
//! current shifts the frequencies; it is no part of the velocities here.

mod irregular;
mod limits;
mod linear;
mod regular;
mod spec;
mod stream_function;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use irregular::{IrregularSea, SeaGrid};
use linear::Water;
use regular::RegularWave;
pub use spec::{SeaSpec, Theory};

/// Waves of one sea state, everywhere and at all times. A regular wave has a crest at `x = 0`, `t = 0`.
#[derive(Debug, Clone)]
pub struct Sea {
    spec: SeaSpec,
    period: f64,
    wavelength: f64,
    model: Waveform,
}

#[derive(Debug, Clone)]
enum Waveform {
    Regular(RegularWave),
    Irregular(IrregularSea),
}

impl Sea {
    /// The error gives the cause and the cure, for the caller to put the place before.
    pub fn new(spec: &SeaSpec) -> Result<Self, String> {
        limits::check_numbers(spec)?;
        let water = Water { depth: spec.depth, gravity: spec.gravity };
        let wavenumber = match (spec.period, spec.wavelength) {
            (Some(period), None) => water.wavenumber_on(spec.current, TAU / period),
            (None, Some(wavelength)) => Some(TAU / wavelength),
            _ => return Err("give either `period` or `wavelength`: each follows from the other".into()),
        };
        let advances = |&wavenumber: &f64| water.group_velocity(wavenumber) + spec.current > 0.0;
        let wavenumber = wavenumber.filter(advances).ok_or_else(|| limits::blocked(spec))?;
        if spec.theory != Theory::StreamFunction {
            limits::check_breaking(spec.height, TAU / wavenumber, spec.depth)?;
        }
        let mut model = match spec.theory {
            Theory::Airy => Waveform::Regular(RegularWave::airy(water, wavenumber, spec.height)),
            Theory::Stokes2 => Waveform::Regular(RegularWave::stokes2(water, wavenumber, spec.height)),
            Theory::StreamFunction => Waveform::Regular(stream_function::solve(spec, wavenumber)?),
            Theory::Jonswap => Waveform::Irregular(IrregularSea::jonswap(spec, water, wavenumber)),
        };
        let (wavenumber, frequency) = match &mut model {
            Waveform::Regular(wave) => {
                wave.frequency += wave.wavenumber * spec.current;
                (wave.wavenumber, wave.frequency)
            }
            Waveform::Irregular(_) => (wavenumber, water.frequency(wavenumber) + wavenumber * spec.current),
        };
        Ok(Self {
            spec: *spec,
            period: spec.period.unwrap_or(TAU / frequency),
            wavelength: spec.wavelength.unwrap_or(TAU / wavenumber),
            model,
        })
    }

    /// Where the theory does not suit the wave.
    pub fn warnings(&self) -> Vec<String> {
        let blocked = if let Waveform::Irregular(sea) = &self.model { sea.blocked_share } else { 0.0 };
        limits::warnings(&self.spec, self.wavelength, blocked)
    }

    pub fn period(&self) -> f64 {
        self.period
    }

    pub fn wavelength(&self) -> f64 {
        self.wavelength
    }

    /// That of this sea's own wave, scaled by linear dispersion to another period: for a wave that runs with the sea, and
    /// for one that runs back. None if the current blocks either.
    pub fn wavenumbers(&self, period: f64) -> Option<[f64; 2]> {
        let water = Water { depth: self.spec.depth, gravity: self.spec.gravity };
        let linear = |way: f64, period: f64| water.wavenumber_on(way * self.spec.current, TAU / period);
        let factor = TAU / self.wavelength / linear(1.0, self.period)?;
        Some([factor * linear(1.0, period)?, factor * linear(-1.0, period)?])
    }

    pub fn height(&self) -> f64 {
        self.spec.height
    }

    pub fn depth(&self) -> f64 {
        self.spec.depth
    }

    pub fn is_regular(&self) -> bool {
        matches!(self.model, Waveform::Regular(_))
    }

    pub fn elevation(&self, x: f64, time: f64) -> f64 {
        match &self.model {
            Waveform::Regular(wave) => wave.elevation(x, time),
            Waveform::Irregular(sea) => sea.elevation(x, time),
        }
    }

    /// The horizontal and vertical velocity. Above the surface it levels off smoothly.
    pub fn velocity(&self, x: f64, z: f64, time: f64) -> [f64; 2] {
        match &self.model {
            Waveform::Regular(wave) => wave.velocity(x, z, time),
            Waveform::Irregular(sea) => sea.velocity(x, z, time),
        }
    }

    /// The sea at one time, for evaluation at many points.
    pub fn at(&self, time: f64) -> SeaSnapshot<'_> {
        let table = match &self.model {
            Waveform::Regular(_) => None,
            Waveform::Irregular(sea) => Some(SeaGrid::new(sea, time)),
        };
        SeaSnapshot { sea: self, time, table }
    }
}

/// A sea at one time. The cost of a point does not grow with the number of components.
pub struct SeaSnapshot<'a> {
    sea: &'a Sea,
    time: f64,
    table: Option<SeaGrid<'a>>,
}

impl SeaSnapshot<'_> {
    pub fn elevation(&self, x: f64) -> f64 {
        self.table.as_ref().map_or_else(|| self.sea.elevation(x, self.time), |table| table.elevation(x))
    }

    pub fn velocity(&self, x: f64, z: f64) -> [f64; 2] {
        self.table.as_ref().map_or_else(|| self.sea.velocity(x, z, self.time), |table| table.velocity(x, z))
    }
}
