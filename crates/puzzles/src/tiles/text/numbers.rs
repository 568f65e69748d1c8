//! Which tile each word of a board stands for.

use super::{
    error::TextError,
    row::{is_blank_sign, is_number},
};
use crate::{
    Size,
    tiles::{Board, BoardError},
};

/// A word and its line.
pub(super) type Word<'a> = (&'a str, u64);

/// The board of `size` whose tiles are `words`.
pub(super) fn filled(size: Size, words: &[Word], line: u64) -> Result<Board, TextError> {
    // With one character a tile, letters go on from 9. One is the blank only if it is too high.
    let by_sign = words.iter().all(|word| word.0.chars().count() <= 1) && size.cells() > 10;
    let has_other_blank = words
        .iter()
        .any(|&(word, _)| word == "0" || is_blank_sign(word) && !word.eq_ignore_ascii_case("b"));
    let tile = |&(word, line): &Word| {
        let letter = word.chars().next().and_then(|sign| sign.to_digit(36)).filter(|_| by_sign);
        let letter = letter.map(|tile| tile as usize);
        let is_tile = letter.is_some_and(|tile| tile < size.cells() && has_other_blank);
        // Spreadsheets and array libraries write whole numbers as `5.0` or `5.000e+00`.
        let real = word
            .parse::<f64>()
            .ok()
            .filter(|real| (0.0..1e9).contains(real) && real.fract() == 0.0);
        let real = real.filter(|_| word.contains(['.', '+']));
        let shown = || word.chars().take(20).collect::<String>();
        match letter {
            _ if is_blank_sign(word) && !is_tile => Ok(0),
            Some(tile) => Ok(tile),
            None if let Some(real) = real => Ok(real as usize),
            None if is_number(word) => word
                .parse()
                .map_err(|_| TextError::new(line, format!("tile {}… is too large", shown()))),
            None if word.starts_with('#') => {
                let cause =
                    format!("{:?} is a spreadsheet's error, not a tile; mend that cell", shown());
                Err(TextError::new(line, cause))
            }
            None => Err(TextError::new(
                line,
                format!("{:?} is not a tile; write a number, or 0 for the blank", shown()),
            )),
        }
    };
    let mut tiles = words.iter().map(tile).collect::<Result<Vec<_>, _>>()?;
    blank_out_the_highest(&mut tiles, line)?;
    Board::new(size, tiles).map_err(|error| match error {
        BoardError::Repeated { cell, .. } | BoardError::OutOfRange { cell, .. } => {
            TextError::new(words[cell].1, error)
        }
        _ => TextError::new(line, error),
    })
}

/// Where the tiles run from 1 to the number of cells, the highest is the blank.
fn blank_out_the_highest(tiles: &mut [usize], line: u64) -> Result<(), TextError> {
    let cells = tiles.len();
    if cells < 4 || tiles.contains(&0) {
        return Ok(());
    }
    let mut sorted = tiles.to_vec();
    sorted.sort_unstable();
    if !sorted.iter().copied().eq(1..=cells) {
        return Ok(());
    }
    if sorted == tiles {
        let cause = format!(
            "the numbers 1 to {cells} in order are either a solved board whose blank is {cells}, or \
             no board, since the blank (0) is missing; write the blank as 0"
        );
        return Err(TextError::new(line, cause));
    }
    tiles.iter_mut().for_each(|tile| *tile %= cells);
    Ok(())
}

/// The board of which `listed` gives the cell of each tile, from the blank on.
pub(super) fn from_cells(listed: &Board, line: u64) -> Result<Board, TextError> {
    Board::new(listed.size(), listed.cells()).map_err(|error| TextError::new(line, error))
}
