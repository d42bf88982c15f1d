//! Zalesak's limiter (1979), against the bounds of phi alone.

use super::edges::Edge;
use crate::solver::domain::Domain;

/// The second round uses the room that the first has freed. A third gains nothing that shows.
const ROUNDS: usize = 2;

/// Phi times volume that an edge would like to move from one end to the other.
struct Wish {
    edge: u32,
    from: u32,
    to: u32,
    /// Positive.
    amount: f64,
}

#[derive(Default)]
pub struct Limiter {
    wishes: Vec<Wish>,
    /// By local node: what it is to gain and to lose, and then the shares of those that it has room for.
    claims: Vec<[f64; 2]>,
}

impl Limiter {
    /// Asks to move an amount along an edge; against it if negative.
    #[inline]
    pub fn wish(&mut self, index: usize, edge: &Edge, amount: f64) {
        let (from, to) = if amount > 0.0 { (edge.upwind, edge.downwind) } else { (edge.downwind, edge.upwind) };
        self.wishes.push(Wish { edge: index as u32, from, to, amount: amount.abs() });
    }

    /// Collective. Grants as much of each wish as keeps `phi` within its bounds on the `rows`, which hold all owned ends.
    /// Adds what is moved along each edge to `carried`, and leaves nonsense in the ghosts.
    pub fn grant(
        &mut self,
        domain: &Domain,
        rows: &[usize],
        edges: &[Edge],
        inverse_volumes: &[f64],
        phi: &mut [f64],
        carried: &mut [f64],
    ) {
        let Self { wishes, claims } = self;
        claims.resize(phi.len(), [0.0; 2]);
        for _ in 0..ROUNDS {
            rows.iter().for_each(|&row| claims[row] = [0.0; 2]);
            for wish in wishes.iter() {
                claims[wish.to as usize][0] += wish.amount;
                claims[wish.from as usize][1] += wish.amount;
            }
            for &row in rows {
                let share = |room: f64, claim: f64| {
                    let (room, claim) = (room.max(0.0), claim * inverse_volumes[row]);
                    if claim > room { room / claim } else { 1.0 }
                };
                claims[row] = [share(1.0 - phi[row], claims[row][0]), share(1.0 + phi[row], claims[row][1])];
            }
            domain.mesh.update_ghosts(claims);
            wishes.retain_mut(|wish| {
                let (from, to, edge) = (wish.from as usize, wish.to as usize, wish.edge as usize);
                let granted = wish.amount * claims[to][0].min(claims[from][1]);
                phi[to] += granted * inverse_volumes[to];
                phi[from] -= granted * inverse_volumes[from];
                carried[edge] += if edges[edge].upwind == wish.from { granted } else { -granted };
                wish.amount -= granted;
                wish.amount > 0.0
            });
        }
        wishes.clear();
    }
}
