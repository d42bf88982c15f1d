//! The points, lines and plane surfaces of a gmsh script, each written once.

use std::{collections::HashMap, fmt::Write};

use crate::{tank::cores::sides_of, vector::Vector};

pub struct Entities {
    pub text: String,
    /// The last number that was given, to an entity of any kind.
    last: i64,
    points: HashMap<[u64; 3], i64>,
    lines: HashMap<[i64; 2], i64>,
}

pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Entities {
    /// Their numbers follow this one.
    pub fn after(last: i64) -> Self {
        Self { text: String::new(), last, points: HashMap::new(), lines: HashMap::new() }
    }

    pub fn add(&mut self, kind: &str, parts: String) -> i64 {
        self.last += 1;
        let _ = writeln!(self.text, "{kind}({}) = {{{parts}}};", self.last);
        self.last
    }

    pub fn point(&mut self, at: Vector) -> i64 {
        let at = at.map(|value| value + 0.0);
        let number = self.points.get(&at.map(f64::to_bits)).copied().unwrap_or_else(|| self.add("Point", list(at)));
        self.points.insert(at.map(f64::to_bits), number);
        number
    }

    /// Negative if it was written the other way round.
    pub fn line(&mut self, ends: [Vector; 2]) -> i64 {
        let [from, to] = ends.map(|end| self.point(end));
        let known = self.lines.get(&[from, to]).copied().or(self.lines.get(&[to, from]).map(|line| -line));
        let number = known.unwrap_or_else(|| self.add("Line", list([from, to])));
        self.lines.insert([from, to], number);
        number
    }

    /// The outer outline comes first.
    pub fn surface(&mut self, outlines: &[Vec<Vector>]) -> i64 {
        let mut loops = Vec::new();
        for outline in outlines {
            let lines: Vec<i64> = sides_of(outline).map(|ends| self.line(ends)).collect();
            loops.push(self.add("Curve Loop", list(lines)));
        }
        self.add("Plane Surface", list(loops))
    }
}
