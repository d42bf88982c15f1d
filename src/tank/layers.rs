//! The heights of the layers.

use super::sizes::Sizes;

/// Beside a core, layers are at most so many cells of its finest hull thick, or its tets would be needles: in the
/// water, and in the air.
const BESIDE_A_CORE: [f64; 2] = [3.0, 4.5];
/// The steps in a layer by which they are counted.
const STEPS: f64 = 8.0;
pub const MOST_LAYERS: usize = 600;

/// For each of the three storeys between the `levels`, the top of each of its layers. None if there are too many.
pub fn layers(levels: [f64; 4], sizes: &Sizes) -> Option<[Vec<f64>; 3]> {
    let finest = sizes.hulls.iter().copied().filter(|_| sizes.frame.dim == 3).fold(f64::INFINITY, f64::min);
    let thickness = |height: f64| {
        let from_the_cores = (levels[1] - height).max(height - levels[2]).max(0.0);
        (sizes.layer + sizes.gain(height))
            .min(BESIDE_A_CORE[usize::from(height > 0.0)] * finest + sizes.growth * from_the_cores)
    };
    let storey = |index: usize| match [levels[index], levels[index + 1]] {
        // Still water lies on a plane of nodes.
        [bottom, top] if bottom < 0.0 && top > 0.0 => {
            Some([divide(bottom, 0.0, &thickness)?, divide(0.0, top, &thickness)?].concat())
        }
        [bottom, top] => divide(bottom, top, &thickness),
    };
    Some([storey(0)?, storey(1)?, storey(2)?])
        .filter(|storeys| storeys.iter().map(Vec::len).sum::<usize>() <= MOST_LAYERS)
}

fn divide(bottom: f64, top: f64, thickness: &dyn Fn(f64) -> f64) -> Option<Vec<f64>> {
    if bottom >= top {
        return Some(Vec::new());
    }
    let mut marks = vec![bottom];
    while let Some(&last) = marks.last().filter(|&&last| last < top) {
        marks.push(last + thickness(last + 0.5 * thickness(last) / STEPS) / STEPS);
        (marks.len() < MOST_LAYERS * STEPS as usize).then_some(())?;
    }
    let [before, after] = [marks[marks.len() - 2], marks[marks.len() - 1]];
    let steps = (marks.len() - 2) as f64 + (top - before) / (after - before);
    let count = (steps / STEPS).round().max(1.0);
    let height = |layer: u32| {
        let step = steps * f64::from(layer) / count;
        marks[step as usize] + step.fract() * (marks[step as usize + 1] - marks[step as usize])
    };
    Some((1..count as u32).map(height).chain([top]).collect())
}
