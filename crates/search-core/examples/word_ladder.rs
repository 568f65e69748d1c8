//! From one word to another, a letter at a time. The states borrow from the dictionary.
#![allow(clippy::print_stdout)]

use search_core::{Promise, Search, SearchError};

fn differences(a: &str, b: &str) -> usize {
    a.chars().zip(b.chars()).filter(|(a, b)| a != b).count()
}

fn main() -> Result<(), SearchError> {
    let text = String::from("cold bold cord card corm ward warm word worm wore core");
    let words: Vec<&str> = text.split(' ').collect();
    let outcome = Search::from_fns(
        "cold",
        |&word| {
            words.iter().filter(move |next| differences(word, next) == 1).map(|&next| (next, 1))
        },
        |&word| word == "warm",
    )
    .estimate(Promise::Consistent, |word| differences(word, "warm"))
    .astar()?;
    match outcome.solution() {
        Some(ladder) => println!("{}", ladder.states().join(" → ")),
        None => println!("no ladder: {:?}", outcome.status()),
    }
    Ok(())
}
