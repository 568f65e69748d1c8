//! Which paths of floating-point costs are equally cheap.
//!
//! Sums of floats depend on the order of their terms, and a fixed tolerance would let a large toll
//! hide real differences. So the steps are added without rounding, and two paths tie if their sums
//! are equal, or differ by less than the error with which a float holds the steps that they do not
//! share.

use std::collections::BinaryHeap;

use super::compared::ByCost;
use crate::{Cost, Flow, Halt, cost::epsilon, meter::Meter, tree::NO_NODE};

pub(super) struct Step<A, C> {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) action: A,
    pub(super) cost: C,
}

/// Steps between numbered nodes, in the order of the nodes that they leave.
pub(super) struct Subgraph<A, C> {
    pub(super) starts: Vec<u32>,
    pub(super) steps: Vec<Step<A, C>>,
    pub(super) goals: Vec<u32>,
}

/// A sum to 106 bits: the nearest `f64`, and what that leaves over (Dekker 1971).
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct WideSum(f64, f64);

impl WideSum {
    /// Differences below this share of a sum may be the sum's own error.
    const PRECISION: f64 = 1e-29;

    fn plus(self, term: f64) -> Self {
        let sum = self.0 + term;
        let absorbed = sum - self.0;
        let rest = (self.0 - (sum - absorbed)) + (term - absorbed) + self.1;
        let nearest = sum + rest;
        Self(nearest, rest - (nearest - sum))
    }

    fn minus(self, other: Self) -> f64 {
        (self.0 - other.0) + (self.1 - other.1)
    }
}

/// A path, as the last of a chain of steps.
#[derive(Clone, Copy)]
struct Arrival {
    sum: WideSum,
    parent: u32,
    depth: u32,
    /// How far the last step may be from the number that was meant.
    error: f64,
    /// Whether the cost type could not hold the sum after the last step.
    was_rounded: bool,
}

impl Arrival {
    const START: Self =
        Self { sum: WideSum(0.0, 0.0), parent: NO_NODE, depth: 0, error: 0.0, was_rounded: false };
    const NEVER: Self = Self { sum: WideSum(f64::INFINITY, 0.0), ..Self::START };

    fn then<A, C: Cost>(self, step: &Step<A, C>) -> Self {
        let cost = step.cost.to_f64();
        let sum = self.sum.plus(cost);
        // Whole numbers, halves, quarters and the like are taken to be meant as they stand.
        let is_exact = (cost * 256.0).fract() == 0.0;
        let power_of_two = f64::from_bits(cost.to_bits() & f64::INFINITY.to_bits());
        Self {
            sum,
            parent: step.from,
            depth: self.depth + 1,
            error: if is_exact { 0.0 } else { power_of_two * epsilon::<C>() / 2.0 },
            was_rounded: sum.1 != 0.0 || C::from_f64(sum.0).to_f64() != sum.0,
        }
    }

    /// Whether this path ties with `best`. Both continue paths of `cheapest`.
    fn ties_with(self, best: Self, cheapest: &[Self]) -> bool {
        let gap = self.sum.minus(best.sum);
        if gap <= best.sum.0 * WideSum::PRECISION {
            return true;
        }
        // Walk back along both paths until they join.
        let mut error = self.error + best.error;
        let mut was_rounded = self.was_rounded || best.was_rounded;
        let mut ends = [self.parent, best.parent];
        let depth = |node: u32| cheapest.get(node as usize).map(|arrival| arrival.depth);
        while ends[0] != ends[1] && !(was_rounded && gap < error) {
            let deeper = usize::from(depth(ends[1]) > depth(ends[0]));
            let arrival = cheapest[ends[deeper] as usize];
            error += arrival.error;
            was_rounded |= arrival.was_rounded;
            ends[deeper] = arrival.parent;
        }
        was_rounded && gap < error
    }
}

impl<A, C: Cost> Subgraph<A, C> {
    /// Keeps the steps and the goals that tie with the cheapest. No node is above `nodes`.
    pub(super) fn keep_exact_ties(&mut self, nodes: usize, meter: &mut Meter) -> Flow {
        let cheapest = self.cheapest_arrivals(nodes, meter)?;
        let is_reached = |node: u32| cheapest[node as usize].sum < Arrival::NEVER.sum;
        self.steps.retain(|step| {
            let best = cheapest[step.to as usize];
            is_reached(step.from)
                && meter.poll().is_ok()
                && cheapest[step.from as usize].then(step).ties_with(best, &cheapest)
        });
        self.goals.retain(|&goal| is_reached(goal));
        let arrivals = self.goals.iter().map(|&goal| cheapest[goal as usize]);
        if let Some(best) =
            arrivals.reduce(|best, next| if next.sum < best.sum { next } else { best })
        {
            self.goals.retain(|&goal| cheapest[goal as usize].ties_with(best, &cheapest));
        }
        if meter.end.is_some() { Err(Halt::enough()) } else { Ok(()) }
    }

    fn cheapest_arrivals(&self, nodes: usize, meter: &mut Meter) -> Result<Vec<Arrival>, Halt> {
        let mut cheapest = vec![Arrival::NEVER; nodes];
        let mut heap = BinaryHeap::new();
        for &start in &self.starts {
            cheapest[start as usize] = Arrival::START;
            heap.push(ByCost(Arrival::START.sum, start));
        }
        while let Some(ByCost(sum, node)) = heap.pop() {
            meter.poll()?;
            let here = cheapest[node as usize];
            if sum > here.sum {
                continue;
            }
            let out = self.steps[self.steps.partition_point(|step| step.from < node)..].iter();
            for step in out.take_while(|step| step.from == node) {
                let arrival = here.then(step);
                if arrival.sum < cheapest[step.to as usize].sum {
                    cheapest[step.to as usize] = arrival;
                    heap.push(ByCost(arrival.sum, step.to));
                }
            }
        }
        Ok(cheapest)
    }
}
