//! Compact text for arrays of numbers; `unpack` in `assets/common.js` reads it.

use std::io::Write;

use base64::{Engine, engine::general_purpose::STANDARD};
use flate2::{Compression, write::ZlibEncoder};
use serde_json::{Value, json};

use crate::{output::parallel, petsc::World};

/// Differences between neighbours, as zigzag varints, deflated, in base 64.
pub fn pack(values: impl IntoIterator<Item = i32>) -> String {
    let (mut bytes, mut last) = (Vec::new(), 0);
    for value in values {
        let difference = value - std::mem::replace(&mut last, value);
        let mut rest = ((difference << 1) ^ (difference >> 31)) as u32;
        while rest >= 0x80 {
            bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    STANDARD.encode(encoder.write_all(&bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail"))
}

/// A field as levels from 1 to 255 over its range. Level 0 stands for NaN, where there is no value.
pub fn pack_field(values: impl Iterator<Item = f32> + Clone) -> Value {
    let (low, high) = values.clone().fold((f32::MAX, f32::MIN), |(low, high), v| (low.min(v), high.max(v)));
    let (low, high) = if low <= high { (low, high) } else { (0.0, 0.0) };
    let scale = if high > low { 254.0 / (high - low) } else { 0.0 };
    let levels = values.map(|value| i32::from(((value - low) * scale + 1.5) as u8));
    json!({"low": low, "high": high, "levels": pack(levels)})
}

/// Joins the items of all ranks on rank 0.
pub fn gather<T: bytemuck::Pod>(world: &World, items: &[T]) -> Vec<T> {
    let bytes = parallel::gather(world, bytemuck::cast_slice(items));
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}
