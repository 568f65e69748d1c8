//! Agents that meet head on in a corridor (Li and others 2020, 2021).
//!
//! One of them has to wait until the other is through, or go round. So either the first stays off its
//! far end until the second could have passed, or the other way about.

use search_core::Limit;

use super::tools::{Route, Tools};
use crate::{
    constraints::{Ban, Constraint},
    graph::{Graph, NONE, Vertex},
};

/// The chain of vertices with two neighbours through `inside`, with a vertex more at either end.
fn corridor_through(graph: &Graph, inside: Vertex) -> Option<Vec<Vertex>> {
    let &[one, other] = graph.neighbours(inside) else { return None };
    let mut chain = vec![inside];
    for first in [one, other] {
        chain.reverse();
        chain.push(first);
        while let [.., before, last] = chain[..] {
            let &[a, b] = graph.neighbours(last) else { break };
            if last == inside {
                return None;
            }
            chain.push(if a == before { b } else { a });
        }
    }
    (chain[0] != chain[chain.len() - 1]).then_some(chain)
}

/// The constraints for a conflict at `time`, if it is one of a corridor and both paths break them.
pub(super) fn constraints(
    tools: &mut Tools<'_>,
    routes: [&Route; 2],
    time: u32,
) -> Result<Option<[Vec<Constraint>; 2]>, Limit> {
    let graph = tools.work.graph;
    let Some(mut chain) = routes.iter().find_map(|route| corridor_through(graph, route.at(time)))
    else {
        return Ok(None);
    };
    let whole = chain.len() - 1;
    let ends = [chain[0], chain[whole]];
    // The last end of the corridor that an agent passes before it leaves.
    let exit_of = |route: &Route| {
        let onward =
            route.path.iter().skip(time as usize).take_while(|vertex| chain.contains(vertex));
        onward.filter(|vertex| ends.contains(vertex)).last().copied()
    };
    match routes.map(exit_of) {
        [Some(first), Some(second)] if first != second => {
            if first == ends[0] {
                chain.reverse();
            }
        }
        _ => return Ok(None),
    }
    // From here on the first agent goes up the chain, and the second down.
    let inside = |route: &Route| chain[1..whole].iter().position(|&vertex| vertex == route.path[0]);
    if inside(routes[0]).zip(inside(routes[1])).is_some_and(|(up, down)| up > down) {
        return Ok(None);
    }
    let last_steps = [[chain[whole - 1], chain[whole]], [chain[1], chain[0]]];
    let mut soonest = [0; 2];
    for side in 0..2 {
        let ends = [routes[side].path[0], last_steps[side][1]];
        let Some(time) = tools.first_visit(ends, &routes[side].constraints, routes[side].cost())?
        else {
            return Ok(None);
        };
        soonest[side] = time;
    }
    let mut constraints = [Vec::new(), Vec::new()];
    for (side, route) in routes.into_iter().enumerate() {
        let [via, vertex] = last_steps[side];
        let after_other = soonest[1 - side] + whole as u32;
        let closed = route
            .constraints
            .with(&[Constraint::Ban(Ban { vertex, via, first: 0, last: NONE })], NONE);
        let by_detour = tools.first_visit([route.path[0], vertex], &closed, after_other)?;
        let Some(last) = by_detour.map_or(Some(after_other), |time| time.checked_sub(1)) else {
            return Ok(None);
        };
        if !route.path.iter().take(last as usize + 1).any(|&visited| visited == vertex) {
            return Ok(None);
        }
        constraints[side].push(Constraint::keep_off(vertex, 0, last));
    }
    Ok(Some(constraints))
}
