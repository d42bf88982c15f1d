//! The times that steps must land on, and what is written there.

use crate::{
    case::Problem,
    output::{Due, verdict::rounded},
};

/// An output that comes this share of its interval from a more important one moves there, which avoids a tiny step.
const SNAP: f64 = 0.01;

/// A function of the time alone, so that a restarted run takes the steps of an unbroken one.
pub struct Schedule {
    end: f64,
    /// Those of the frames, the surface and the checkpoints, by falling importance.
    intervals: [Option<f64>; 3],
}

impl Schedule {
    pub fn new(problem: &Problem) -> Self {
        let intervals = [Some(problem.output.every), problem.output.surface, problem.checkpoint.every];
        Self { end: problem.time.end, intervals }
    }

    /// The first landing after `time`, which is before the end.
    pub fn next(&self, time: f64) -> (f64, Due) {
        let times = [0, 1, 2].map(|series| self.next_of(series, time));
        let landing = times.into_iter().fold(self.end, f64::min);
        let [frame, surface, checkpoint] = times.map(|time| time == landing);
        (landing, Due { frame, surface, checkpoint })
    }

    fn next_of(&self, series: usize, time: f64) -> f64 {
        let Some(interval) = self.intervals[series] else { return self.end };
        let mut times = (0..3).map(|ahead| self.nth(series, interval, (time / interval).floor() + f64::from(ahead)));
        times.find(|&next| next > time).map_or(self.end, |next| next.min(self.end))
    }

    fn nth(&self, series: usize, interval: f64, count: f64) -> f64 {
        // Three times 0.1 should be written, and found again, as 0.3.
        let time = rounded(count * interval, 14);
        let nearest = |other: usize| self.intervals[other].map(|step| self.nth(other, step, (time / step).round()));
        let mut rivals = [self.end].into_iter().chain((0..series).filter_map(nearest));
        rivals.find(|rival| count > 0.0 && (rival - time).abs() <= SNAP * interval).unwrap_or(time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The landings, each with the initials of its outputs.
    fn landings(end: f64, intervals: [Option<f64>; 3]) -> String {
        let (schedule, mut time, mut words) = (Schedule { end, intervals }, 0.0, Vec::new());
        while time < end {
            let due;
            (time, due) = schedule.next(time);
            let marks = [(due.frame, 'f'), (due.surface, 's'), (due.checkpoint, 'c')];
            words.push(format!("{time}{}", marks.iter().filter(|m| m.0).map(|m| m.1).collect::<String>()));
        }
        words.join(" ")
    }

    #[test]
    fn times_are_round_and_the_end_has_every_output() {
        assert_eq!(landings(0.45, [Some(0.1), None, Some(0.3)]), "0.1f 0.2f 0.3fc 0.4f 0.45fsc");
        assert_eq!(landings(1.0, [Some(500.0), Some(0.4), None]), "0.4s 0.8s 1fsc");
    }

    #[test]
    fn times_that_nearly_meet_become_one() {
        assert_eq!(landings(1.0, [Some(0.3333), None, Some(0.667)]), "0.3333f 0.6666fc 1fsc");
        assert_eq!(landings(1.0, [Some(0.5), Some(0.2499), None]), "0.2499s 0.5fs 0.7497s 1fsc");
    }
}
