//! The times that steps must land on, and the outputs that follow a step.
//!
//! A very short step makes a spike in the pressure. So only frames and the end are landed on; the surface and
//! checkpoints follow the first step that reaches their time, and do not change the solution.

use crate::{case::Problem, output::Due, vector::rounded};

/// A frame gives way to the end if it comes within this share of its interval, or this share of a step.
const NEAR_END: [f64; 2] = [0.01, 0.5];
/// The share by which a sum of steps may fall short of a time through rounding.
const ROUNDING: f64 = 1e-12;

/// Has no memory, so that a restarted run takes the steps of an unbroken one.
pub struct Schedule {
    end: f64,
    frames: f64,
    surface: Option<f64>,
    checkpoints: Option<f64>,
}

impl Schedule {
    pub fn new(problem: &Problem) -> Self {
        let Problem { time, output, checkpoint, .. } = problem;
        Self { end: time.end, frames: output.every, surface: output.surface, checkpoints: checkpoint.every }
    }

    /// The time of the first frame after `time`, which a step of `dt` has reached.
    pub fn landing(&self, time: f64, dt: f64) -> f64 {
        // Three times 0.1 should be written, and found again, as 0.3.
        let frame = rounded((intervals(time, self.frames) + 1.0) * self.frames, 14);
        let gap = f64::max(NEAR_END[0] * self.frames, NEAR_END[1] * dt);
        if frame + gap < self.end { frame } else { self.end }
    }

    /// The outputs after a step from `start` to `time`, on the way to `landing`.
    pub fn due(&self, start: f64, time: f64, landing: f64) -> Due {
        if time >= self.end {
            return Due::ALL;
        }
        let passed = |every: Option<f64>| every.is_some_and(|every| intervals(time, every) > intervals(start, every));
        Due { frame: time >= landing, surface: passed(self.surface), checkpoint: passed(self.checkpoints) }
    }
}

/// The whole intervals that have passed at a time.
fn intervals(time: f64, every: f64) -> f64 {
    (time / every * (1.0 + ROUNDING)).floor()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times that have outputs, with their initials, when equal steps of at most `longest` lead to each landing.
    fn outputs(schedule: Schedule, longest: f64) -> String {
        let (mut time, mut dt, mut words) = (0.0, 0.0, Vec::new());
        while time < schedule.end {
            let (start, landing) = (time, schedule.landing(time, dt));
            let steps = ((landing - time) / longest - 1e-9).ceil();
            dt = (landing - time) / steps;
            time = if steps == 1.0 { landing } else { time + dt };
            let due = schedule.due(start, time, landing);
            let marks = [(due.frame, "f"), (due.surface, "s"), (due.checkpoint, "c")];
            let initials: String = marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
            if !initials.is_empty() {
                words.push(format!("{}{initials}", if due.frame { time } else { rounded(time, 9) }));
            }
        }
        words.join(" ")
    }

    #[test]
    fn frames_are_at_round_times_and_the_end_has_every_output() {
        let schedule = Schedule { end: 0.45, frames: 0.1, surface: None, checkpoints: Some(0.3) };
        assert_eq!(outputs(schedule, 0.01), "0.1f 0.2f 0.3fc 0.4f 0.45fsc");
        let schedule = Schedule { end: 1.0, frames: 500.0, surface: Some(0.4), checkpoints: None };
        assert_eq!(outputs(schedule, 0.1), "0.4s 0.8s 1fsc");
    }

    #[test]
    fn no_output_forces_a_tiny_step() {
        let schedule = Schedule { end: 1.0, frames: 0.5, surface: Some(0.24), checkpoints: Some(0.51) };
        assert_eq!(outputs(schedule, 0.1), "0.3s 0.5fs 0.6c 0.8s 1fsc");
        let frames = |frames: f64| Schedule { end: 1.0, frames, surface: None, checkpoints: None };
        assert_eq!(outputs(frames(0.333), 0.001), "0.333f 0.666f 1fsc");
        assert_eq!(outputs(frames(0.49), 0.1), "0.49f 1fsc");
        assert_eq!(outputs(frames(0.49), 0.01), "0.49f 0.98f 1fsc");
    }
}
