//! The `scheme` section: a key for each field of [`Scheme`].

use super::{Count, Either, Fraction, Mobility, Positive};
use crate::case::{self, Scheme};

macro_rules! settings {
    ($($(#[$help:meta])* $key:ident: $type:ty,)*) => {
        sections! {
            #[derive(Default)]
            pub struct SchemeSettings {
                /// The preset that the other keys change.
                pub preset: Option<Preset>,
                $($(#[$help])* pub $key: Option<$type>,)*
            }
        }

        impl SchemeSettings {
            fn over(&self, preset: Scheme) -> Scheme {
                Scheme { $($key: self.$key.map_or(preset.$key, Into::into),)* }
            }

            fn spelled_out(preset: Preset, scheme: Scheme) -> Self {
                Self { preset: Some(preset), $($key: Some(scheme.$key.into()),)* }
            }
        }
    };
}

settings! {
    /// How phi is carried. A case that sets `ppv`, `mobility` or `eta` and not this means `global`.
    transport: Transport,
    /// The damping of generalised-alpha, from 0 (most) to 1 (none).
    rho_inf: Fraction,
    /// The positivity preserving terms.
    ppv: bool,
    /// A mobility per unit time, or `adaptive` to follow the strain of the interface.
    mobility: Mobility,
    /// The relative change of thickness that the adaptive mobility allows.
    eta: Positive,
    /// Carry phi with the fine-scale velocity too.
    fine_scale_advection: bool,
    /// Clip phi and restore the volume after each step.
    volume_correction: bool,
    /// Surface tension from curvature, in balance with the pressure, instead of as a stress.
    balanced_surface_tension: bool,
    /// Weight in balance with the pressure, which keeps still water still.
    balanced_gravity: bool,
    /// Start the passes from an extrapolation instead of from the last step.
    extrapolate: bool,
    /// The two terms in which the fine-scale velocity carries momentum.
    cross_terms: bool,
    /// The fewest passes in a step.
    min_passes: Count,
    /// The most passes in a step.
    max_passes: Count,
    /// The passes end when one changes the velocity and phi by less than this, relatively.
    tolerance: Positive,
}

sections! {
    #[derive(Copy, Default)]
    pub enum Preset {
        /// The published scheme with the improvements.
        #[default]
        Default,
        /// The published scheme.
        Paper,
    }

    #[derive(Copy, PartialEq)]
    pub enum Transport {
        /// By limited fluxes between neighbours, which keeps water where it is.
        Local,
        /// By the paper's equation, whose one multiplier keeps only the total.
        Global,
    }
}

impl From<Transport> for case::Transport {
    fn from(word: Transport) -> Self {
        if word == Transport::Local { Self::Local } else { Self::Global }
    }
}

impl From<case::Transport> for Transport {
    fn from(transport: case::Transport) -> Self {
        if transport == case::Transport::Local { Self::Local } else { Self::Global }
    }
}

impl SchemeSettings {
    /// The first key that is given and that only global transport has.
    pub fn global_key(&self) -> Option<&'static str> {
        let keys = [("ppv", self.ppv.is_some()), ("mobility", self.mobility.is_some()), ("eta", self.eta.is_some())];
        keys.into_iter().find_map(|(key, is_given)| is_given.then_some(key))
    }
}

impl Either<Preset, SchemeSettings> {
    fn preset(&self) -> Preset {
        match self {
            Self::Short(preset) => *preset,
            Self::Long(settings) => settings.preset.unwrap_or_default(),
        }
    }

    pub fn resolve(&self) -> Scheme {
        let preset = match self.preset() {
            Preset::Default => Scheme::DEFAULT,
            Preset::Paper => Scheme::PAPER,
        };
        let Self::Long(settings) = self else { return preset };
        // A limit on the passes that the user gives moves the preset's other limit out of its way.
        let min_passes = settings.max_passes.map_or(preset.min_passes, |most| most.0.min(preset.min_passes));
        let max_passes = settings.min_passes.map_or(preset.max_passes, |fewest| fewest.0.max(preset.max_passes));
        let transport = if settings.global_key().is_some() { case::Transport::Global } else { preset.transport };
        settings.over(Scheme { min_passes, max_passes, transport, ..preset })
    }

    /// Whether nothing here says or implies which transport to use.
    pub fn leaves_transport_open(&self) -> bool {
        let is_named = matches!(self, Self::Long(settings) if settings.transport.is_some());
        !is_named && self.resolve().transport == case::Transport::Local
    }

    /// With every key that acts in a run with this transport.
    pub fn spelled_out(&self, transport: case::Transport) -> Self {
        let mut settings = SchemeSettings::spelled_out(self.preset(), Scheme { transport, ..self.resolve() });
        if transport == case::Transport::Local {
            (settings.ppv, settings.mobility, settings.eta) = (None, None, None);
        }
        Self::Long(settings)
    }
}
