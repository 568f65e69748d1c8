//! What the rows of a draft mean: which words are tiles, and what shape they fill.

use super::{TextError, rows::Row};
use crate::{
    Size, SizeError,
    tiles::{Board, BoardError},
};

/// A word and its line.
type Word<'a> = (&'a str, u64);

pub(super) fn is_blank_sign(word: &str) -> bool {
    let names = ["b", "-1", "blank", "empty", "gap", "none", "null", "nil", "nan", "na"];
    word.chars().all(|sign| "_xX.-*?@□■▢⬜⬛·•␣∅".contains(sign))
        || names.iter().any(|name| name.eq_ignore_ascii_case(word))
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// A row read as a size: `3`, `3 4`, `3x4` or `3 x 4`.
pub(super) fn header(row: &Row) -> Option<Result<Size, SizeError>> {
    let text = match row.filled().take(4).collect::<Vec<_>>()[..] {
        [word] => word.to_owned(),
        [width, height] => format!("{width}x{height}"),
        [width, "x" | "X" | "×", height] if width == height => format!("{width}x{height}"),
        _ => return None,
    };
    Some(text.parse()).filter(|size| *size != Err(SizeError::Malformed))
}

/// The board that `rows` describe. A word is one tile or, failing that, a character is.
pub(super) fn board(mut rows: Vec<Row>, given: Option<Size>) -> Result<Board, TextError> {
    settle_empty_cells(&mut rows);
    let by_word: Vec<Vec<Word>> = rows
        .iter()
        .map(|row| row.words.iter().map(|word| (word.as_str(), row.line)).collect())
        .collect();
    let header = header(&rows[0]).filter(|_| !rows[0].words.contains(&String::new()));
    let fault = match shaped(&by_word, header.clone(), given) {
        Ok(board) => return Ok(board),
        Err(fault) => fault,
    };
    let mut likeliest = None;
    for skipped in [0, 1] {
        // What is skipped is a size line, or the number of the board in a list.
        let size = header.clone().filter(|_| skipped == 1 && rows.len() > 1);
        let runs: Vec<Word> = match size {
            Some(_) => by_word[1..].concat(),
            None if skipped == 1 && rows.len() > 1 => break,
            None => by_word.concat().split_off(skipped),
        };
        if runs.is_empty() || runs.iter().map(|run| run.0.chars().count()).sum::<usize>() > 36 {
            continue;
        }
        let mut by_sign: Vec<Vec<Word>> =
            runs.iter().map(|&(run, line)| signs(run, line)).collect();
        if by_sign.iter().any(|row| row.len() < 2) {
            continue;
        }
        let is_likely = by_sign.iter().filter(|row| row.len() >= 3).count() * 2 > by_sign.len();
        if size.is_some() {
            by_sign.insert(0, by_word[0].clone());
        }
        match shaped(&by_sign, size, given) {
            Ok(board) => return Ok(board),
            Err(fault) if is_likely => likeliest = likeliest.or(Some(fault)),
            Err(_) => {}
        }
    }
    Err(likeliest.unwrap_or(fault))
}

fn signs(run: &str, line: u64) -> Vec<Word<'_>> {
    run.split_inclusive(|_| true).map(|sign| (sign, line)).collect()
}

/// An empty cell is the blank if nothing else is. The rest are padding, as spreadsheets write it.
fn settle_empty_cells(rows: &mut Vec<Row>) {
    rows.retain(|row| row.filled().next().is_some());
    let is_hex = rows.iter().flat_map(Row::filled).any(|word| word.eq_ignore_ascii_case("a"));
    let is_blank = |word: &str| {
        word.parse() == Ok(0.0)
            || is_blank_sign(word) && !(is_hex && word.eq_ignore_ascii_case("b"))
    };
    let is_spelled = rows.iter().flat_map(Row::filled).any(is_blank);
    if is_spelled || rows.iter().flat_map(Row::filled).any(|word| word.len() > 5) {
        return rows.iter_mut().for_each(|row| row.words.retain(|word| !word.is_empty()));
    }
    let span =
        |row: &Row| row.words.iter().rposition(|word| !word.is_empty()).map_or(0, |at| at + 1);
    let margin = |row: &Row| row.words.iter().take_while(|word| word.is_empty()).count();
    let end = rows.iter().map(span).max().unwrap_or(0);
    if let [row] = &mut rows[..] {
        let has_gap = row.words[..end].iter().any(String::is_empty);
        return row.words.truncate(end + usize::from(!has_gap));
    }
    let start = rows.iter().map(margin).min().unwrap_or(0);
    let has_header = rows[0].filled().count() + 1 < end - start;
    for (at, row) in rows.iter_mut().enumerate() {
        let end = if at == 0 && has_header { span(row) } else { end };
        row.words.truncate(end);
        row.words.drain(..start);
    }
}

/// Finds the shape. `header` is what the first row says if it is a size.
fn shaped(
    rows: &[Vec<Word>],
    header: Option<Result<Size, SizeError>>,
    given: Option<Size>,
) -> Result<Board, TextError> {
    let (words, line) = (rows.concat(), rows[0][0].1);
    let at = |cause: &dyn ToString| TextError::new(line, cause.to_string());
    let agreed = |size: Size, words: &[Word]| match given {
        Some(given) if given != size => Err(at(&format!("the board is {size}, not {given}"))),
        _ => filled(size, words, line),
    };
    let is_grid = rows.len() > 1 && rows.iter().all(|row| row.len() == rows[0].len());
    let grid = || agreed(Size::new(rows[0].len(), rows.len()).map_err(|error| at(&error))?, &words);
    let is_one_line = rows.iter().all(|row| row[0].1 == line);

    if let Some(size) = given.filter(|size| size.cells() == words.len()) {
        return if is_grid && rows[0].len() > 1 { grid() } else { filled(size, &words, line) };
    }
    if let Some(size) = header.filter(|_| rows.len() > 1 && !(is_one_line && is_grid)) {
        let rest = &words[rows[0].len()..];
        let fits = size.as_ref().is_ok_and(|size| size.cells() == rest.len());
        if is_grid && rows[0].len() == 2 && (!fits || grid().is_ok()) {
            return grid();
        }
        if fits || rows[0].len() == 1 || rows[1].len() != rows[0].len() + 1 {
            let size = size.map_err(|error| at(&error))?;
            let turned = size.transposed();
            if fits && given == Some(turned) {
                return filled(turned, rest, line);
            }
            let looks_turned =
                turned != size && rows[1..].iter().all(|row| row.len() == turned.width());
            if fits && looks_turned && given.is_none() && rows[0].len() == 2 {
                return Err(unsettled(
                    line,
                    format!("the size says {size}, but the rows show {turned}"),
                ));
            }
            return agreed(size, rest);
        }
    }
    let is_sized = |_: &_| !is_grid || !is_number(words[0].0);
    if let Some((size, rest)) = leading_size(&words).filter(is_sized) {
        return agreed(size, rest);
    }
    if is_grid {
        return grid();
    }
    if let Some(ragged) = rows.iter().position(|row| row.len() != rows[0].len()) {
        let (found, expected) = (rows[ragged].len(), rows[0].len());
        return Err(TextError::new(
            rows[ragged][0].1,
            BoardError::Ragged { row: ragged + 1, found, expected },
        ));
    }
    flat(&words, given, line)
}

/// A size that shares its line with the first tiles, and those that follow it.
fn leading_size<'a, 'b>(words: &'a [Word<'b>]) -> Option<(Size, &'a [Word<'b>])> {
    let first = words[0].0.parse::<Size>().ok();
    if let Some(size) =
        first.filter(|size| !is_number(words[0].0) || size.cells() + 1 == words.len())
    {
        return Some((size, &words[1..])).filter(|_| words.len() > 2 || !is_number(words[0].0));
    }
    let size = Size::new(words[0].0.parse().ok()?, words.get(1)?.0.parse().ok()?).ok()?;
    let rest = &words[2..];
    (size.cells() == rest.len() && filled(size, rest, 0).is_ok()).then_some((size, rest))
}

/// One row of tiles, perhaps after its number in a list.
fn flat(words: &[Word], given: Option<Size>, line: u64) -> Result<Board, TextError> {
    let count = words.len();
    let square = |count: usize| {
        Size::new(count.isqrt(), count.isqrt()).ok().filter(|s| s.cells() == count && count > 1)
    };
    let as_row = Size::new(count, 1).map_err(|error| TextError::new(line, error))?;
    if let Some(size) = given.or_else(|| square(count)) {
        let is_numbered = size.cells() + 1 == count && is_number(words[0].0);
        return filled(size, &words[usize::from(is_numbered)..], line);
    }
    let numbered = square(count - 1).filter(|_| is_number(words[0].0));
    match (filled(as_row, words, line), numbered) {
        (Err(_), Some(size)) => filled(size, &words[1..], line),
        (Err(fault), None) if count == 1 && !is_number(words[0].0) => Err(fault),
        (Err(_), None) => Err(TextError::new(line, format!("{count} tiles do not fill a square"))),
        (Ok(_), numbered) => {
            let side = (1..=count.isqrt()).rfind(|side| count.is_multiple_of(*side)).unwrap_or(1);
            let other = count / side;
            let numbered = numbered.filter(|&size| filled(size, &words[1..], line).is_ok());
            let third = numbered
                .map(|size| format!(", or {size} after its number in a list"))
                .unwrap_or_default();
            Err(unsettled(
                line,
                format!("{count} tiles in a row could be {other}x{side} or {side}x{other}{third}"),
            ))
        }
    }
}

fn unsettled(line: u64, cause: String) -> TextError {
    TextError { size_settles: true, ..TextError::new(line, cause) }
}

/// The board of `size` whose tiles are `words`.
fn filled(size: Size, words: &[Word], line: u64) -> Result<Board, TextError> {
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
            None => Err(TextError::new(line, format!("{:?} is not a tile", shown()))),
        }
    };
    let tiles = words.iter().map(tile).collect::<Result<Vec<_>, _>>()?;
    Board::new(size, tiles).map_err(|error| match error {
        BoardError::Repeated { cell, .. } | BoardError::OutOfRange { cell, .. } => {
            TextError::new(words[cell].1, error)
        }
        _ => TextError::new(line, error),
    })
}
