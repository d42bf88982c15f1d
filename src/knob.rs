//! Overrides of numerical constants from the environment, for trials.

#[macro_export]
macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *VALUE.get_or_init(|| std::env::var($name).ok().and_then(|text| text.parse().ok()).unwrap_or($default))
    }};
}
