//! More than one cheapest path: distances, the next best routes, round trips, and traversals.

#![allow(clippy::print_stdout)]

use std::time::Duration;

use search_core::{Path, Search, SearchError};

/// One-way connections, with their minutes.
const TRAINS: [(&str, &str, u64); 8] = [
    ("Aston", "Brook", 12),
    ("Aston", "Cliff", 30),
    ("Brook", "Cliff", 15),
    ("Brook", "Dover", 45),
    ("Cliff", "Dover", 20),
    ("Cliff", "Aston", 28),
    ("Dover", "Ely", 9),
    ("Ely", "Brook", 40),
];

fn trains(from: &&'static str) -> impl Iterator<Item = (&'static str, Duration)> + use<> {
    let from = *from;
    let leaving = TRAINS.into_iter().filter(move |train| train.0 == from);
    leaving.map(|(_, to, minutes)| (to, Duration::from_secs(60 * minutes)))
}

/// A path owns its states, so it can be returned when its search is gone. These steps have no cost.
fn fewest_trains(from: &'static str, to: &str) -> Option<Path<&'static str, (), u32>> {
    let next = |town: &&'static str| trains(town).map(|train| train.0);
    Search::from_steps(from, next, |town| *town == to).bfs().ok()?.into_solution()
}

fn main() -> Result<(), SearchError> {
    let minutes = |time: Duration| time.as_secs() / 60;
    let everywhere = || Search::from_fns("Aston", trains, |_| false);

    println!(
        "The fewest trains: {:?}",
        fewest_trains("Aston", "Ely").map(|path| path.into_parts().0)
    );

    for path in Search::from_fns("Aston", trains, |town| *town == "Dover").shortest_paths().take(3)
    {
        let path = path?;
        println!("{} minutes by {:?}", minutes(path.cost()), path.states());
    }

    for (town, time, before) in everywhere().also_from(["Ely"]).distances()?.iter() {
        println!("{town} is {} minutes from Aston or Ely, after {before:?}", minutes(time));
    }

    if let Some(trip) = everywhere().shortest_cycle()?.solution() {
        println!("The quickest round trip is {:?}", trip.states());
    }

    let town = |item: Result<(&'static str, Duration), SearchError>| item.map(|(town, _)| town);
    let wide: Vec<_> = everywhere().breadth_first().map(town).collect::<Result<_, _>>()?;
    let deep: Vec<_> = everywhere().depth_first().map(town).collect::<Result<_, _>>()?;
    let near: Vec<_> = everywhere().cheapest_first().take(3).map(town).collect::<Result<_, _>>()?;
    println!("Breadth first {wide:?}\nDepth first {deep:?}\nThe nearest three {near:?}");

    // This closure changes what it captures.
    let mut questions = 0;
    let counted = |town: &&'static str| {
        questions += 1;
        trains(town)
    };
    let outcome = Search::from_fns_mut("Aston", counted, |town| *town == "Ely").fringe()?;
    println!(
        "Fringe search asked {questions} times, and found {} minutes",
        minutes(outcome.lower_bound())
    );
    Ok(())
}
