//! The shortest drive, told by the names of its roads.
#![allow(clippy::print_stdout)]

use search_core::{Search, SearchError};

const ROADS: [(&str, &str, &str, u32); 5] = [
    ("the coast road", "Harbour", "Castle", 41),
    ("the toll bridge", "Harbour", "Market", 9),
    ("the ford", "Harbour", "Market", 14),
    ("Mill Lane", "Mill", "Market", 12),
    ("the hill track", "Mill", "Castle", 17),
];

fn main() -> Result<(), SearchError> {
    let roads_from = |&town: &&'static str| {
        let both_ways =
            ROADS.iter().flat_map(|&(road, a, b, km)| [(road, a, b, km), (road, b, a, km)]);
        both_ways.filter(move |way| way.1 == town).map(|(road, _, to, km)| (road, to, km))
    };
    let outcome =
        Search::from_fns("Harbour", roads_from, |&town| town == "Castle").uniform_cost()?;
    if let Some(drive) = outcome.solution() {
        println!("{} km: take {}", drive.cost(), drive.actions().join(", then "));
        println!("{} towns expanded", outcome.stats().expanded);
    }
    Ok(())
}
