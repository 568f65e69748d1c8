//! Cutting lines into rows of words, and telling these from titles and decoration.

use super::{TextError, meaning::is_blank_sign};
use crate::Size;

const DEEPEST: usize = 8;
const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];
const BARS: [char; 6] = ['|', '│', '┃', '║', '¦', '┆'];

/// The words of one row. An empty cell of a table is an empty word.
#[derive(Debug, Default)]
pub(super) struct Row {
    pub(super) words: Vec<String>,
    pub(super) line: u64,
}

pub(super) enum Piece {
    /// A row that may be a board, or part of one.
    Row(Row),
    /// The rows of exactly one board.
    Whole(Vec<Row>),
    /// An empty line.
    Gap,
    Title,
    /// No board goes on past here.
    End,
    Fault(TextError),
}

/// Holds what open brackets carry from one line to the next.
#[derive(Debug, Default)]
pub(super) struct Splitter {
    /// For each open bracket, whether it has held another.
    open: Vec<bool>,
    opened_on: u64,
    /// The deepest nesting since the outermost bracket was opened.
    deepest: usize,
    row: Row,
}

impl Splitter {
    pub(super) fn split(&mut self, text: &str, line: u64) -> Vec<Piece> {
        let Some(text) = without_comment(text) else { return Vec::new() };
        let text = text.replace(['"', '\'', '`'], "");
        if !self.open.is_empty() {
            // An unclosed bracket must not swallow the boards after it.
            if !text.trim().is_empty() && !text.contains('/') && !self.is_abandoned_by(&text) {
                return self.brackets(&text, line);
            }
            return self.close().into_iter().chain(self.split(&text, line)).collect();
        }
        if text.chars().all(|sign| sign.is_whitespace() || ",;".contains(sign)) {
            return vec![Piece::Gap];
        }
        if is_border(&text) {
            return Vec::new();
        }
        let body = without_label(&text);
        let mut pieces: Vec<_> =
            (body.len() < text.len()).then_some(Piece::Title).into_iter().collect();
        if let Some(cells) = bracketed_cells(body) {
            pieces.push(Piece::Row(Row { words: cells, line }));
        } else if is_title(body) {
            return vec![Piece::Title];
        } else if body.contains(OPENERS) {
            pieces.extend(self.brackets(body, line));
        } else {
            pieces.push(plain_line(body, line));
        }
        pieces
    }

    /// Whether a line starts afresh, at the margin, where a board on one line was left open.
    fn is_abandoned_by(&self, text: &str) -> bool {
        let openers = text.chars().take_while(|sign| OPENERS.contains(sign)).count();
        openers > 1 && self.deepest > self.open.len() && self.open.len() + openers > self.deepest
            || openers > 0 && !self.row.words.is_empty()
    }

    /// Ends the text, or a stretch of it.
    pub(super) fn close(&mut self) -> Option<Piece> {
        let Self { open, opened_on, .. } = std::mem::take(self);
        (!open.is_empty())
            .then(|| Piece::Fault(TextError::new(opened_on, "a bracket is never closed")))
    }

    /// An innermost pair of brackets is a row, and a pair around rows ends a board.
    fn brackets(&mut self, text: &str, line: u64) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for part in text
            .split_inclusive(|c| OPENERS.contains(&c) || CLOSERS.contains(&c) || ";/".contains(c))
        {
            let sign = part.chars().next_back().filter(|&c| "[({])};/".contains(c));
            let inside = &part[..part.len() - sign.map_or(0, char::len_utf8)];
            let opens = sign.is_some_and(|sign| OPENERS.contains(&sign));
            // Names such as `array(`, `"board":` or `dtype=int8` are no tiles.
            let is_name =
                opens && inside.contains(char::is_alphabetic) || inside.contains(['=', ':']);
            if !is_name {
                let words = inside.split([' ', '\t', ',']).filter(|word| !word.is_empty());
                self.row.words.extend(words.map(String::from).take(2 * Size::MOST_CELLS));
                self.row.words.truncate(2 * Size::MOST_CELLS);
            }
            if self.row.line == 0 || self.row.words.is_empty() && opens {
                self.row.line = line;
            }
            if !self.row.words.is_empty() && (sign.is_some() || self.open.is_empty()) {
                let row = std::mem::replace(&mut self.row, Row { words: Vec::new(), line });
                pieces.push(Piece::Row(row));
            }
            if opens {
                match self.open.last_mut() {
                    Some(holds_another) => *holds_another = true,
                    None => (self.opened_on, self.deepest) = (line, 0),
                }
                self.open.push(false);
                self.deepest = self.deepest.max(self.open.len());
                if self.open.len() > DEEPEST {
                    *self = Self::default();
                    let cause = format!("brackets are nested more than {DEEPEST} deep");
                    return vec![Piece::End, Piece::Fault(TextError::new(line, cause))];
                }
            } else if sign.is_some_and(|sign| CLOSERS.contains(&sign)) {
                pieces.extend((self.open.pop() == Some(true)).then_some(Piece::End));
            }
        }
        pieces
    }
}

/// The line up to its comment; `None` if it is all comment.
fn without_comment(text: &str) -> Option<&str> {
    let start = ["#", "//", "%"].iter().filter_map(|sign| text.find(sign)).min();
    let Some(start) = start else { return (!text.trim_start().starts_with("```")).then_some(text) };
    Some(&text[..start]).filter(|code| !code.trim().is_empty())
}

fn is_border(text: &str) -> bool {
    let is_rule = |sign: char| {
        "-=+_~*".contains(sign) || ('─'..='╿').contains(&sign) && !BARS.contains(&sign)
    };
    let is_rest = |sign: char| sign.is_whitespace() || sign == ':' || BARS.contains(&sign);
    text.chars().all(|sign| is_rule(sign) || is_rest(sign))
        && text.chars().filter(|&sign| is_rule(sign) || BARS.contains(&sign)).count() > 2
}

/// What follows `Board 3:`, `start =`, `3.` or `3)`.
fn without_label(text: &str) -> &str {
    if let Some((name, value)) = text.split_once('=')
        && value.contains(OPENERS)
        && !name.contains(',')
    {
        return value;
    }
    let head = text.split(OPENERS).next().unwrap_or(text);
    if let Some(at) = head.rfind([':', '=']) {
        let (label, rest) = (text[..at].trim().to_lowercase(), &text[at + 1..]);
        let is_one_number = rest.trim().len() < 4 && !rest.contains(OPENERS) && !rest.contains('x');
        return if is_one_number && !["size", "n"].contains(&label.as_str()) { "" } else { rest };
    }
    let rest = text.trim_start().trim_start_matches(|sign: char| sign.is_ascii_digit());
    let is_numbered = rest.len() < text.trim_start().len();
    match rest.strip_prefix(['.', ')']) {
        Some(rest) if is_numbered && rest.starts_with([' ', '\t']) && !is_compact(text) => rest,
        _ => text,
    }
}

/// Whether a line has at least as many words of prose as it has tiles.
fn is_title(text: &str) -> bool {
    let words = text.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_prose = |word: &&str| {
        let letters = word.chars().filter(|sign| sign.is_alphabetic()).count();
        let is_hex = word.chars().all(|sign| sign.is_ascii_hexdigit()) && word.len() >= 3;
        let is_run = word.len() >= 4 && word.contains(|sign: char| sign.is_ascii_digit());
        let is_column =
            word.len() <= 3 && word.starts_with(['c', 'C', 'V']) && word.len() > letters;
        !is_blank_sign(word)
            && !is_hex
            && (letters >= 2 && !is_run
                || !word.is_ascii() && letters > 0
                || is_column
                || is_run
                    && letters >= 3
                    && word.len() < 16
                    && word.starts_with(char::is_alphabetic))
    };
    let (prose, rest): (Vec<_>, Vec<_>) = words.partition(is_prose);
    let starts_with_prose = prose.first().is_some_and(|word| text.trim_start().starts_with(word));
    let leaves_open = text.matches(OPENERS).count() > text.matches(CLOSERS).count();
    text.trim().is_empty()
        || !leaves_open
            && !prose.is_empty()
            && prose.len() + usize::from(starts_with_prose) >= rest.len()
}

/// The cells of `[ 1][ 2][  ]`.
fn bracketed_cells(text: &str) -> Option<Vec<String>> {
    let cells = text.trim().strip_suffix(']')?.split(']').map(|cell| {
        let word = cell.trim().strip_prefix('[')?.trim();
        (!word.contains([' ', ',', '['])).then(|| word.to_owned())
    });
    cells.collect::<Option<Vec<_>>>().filter(|cells| cells.len() > 1)
}

/// Whether a line is a board at one character a tile: `120453786` or `12b 453 786`.
fn is_compact(text: &str) -> bool {
    let mut signs: Vec<char> = text.split_whitespace().flat_map(str::chars).take(40).collect();
    let (count, mut lengths) =
        (signs.len(), text.split_whitespace().map(|word| word.chars().count()));
    let first = lengths.next().unwrap_or(0);
    signs.sort_unstable();
    signs.dedup();
    first >= 3
        && lengths.filter(|&length| length != first).count() <= usize::from(count > 7)
        && (6..=36).contains(&count)
        && signs.len() + 1 >= count
}

fn plain_line(text: &str, line: u64) -> Piece {
    let row = |text: &str| Row { words: cells(text), line };
    let many = |part: &str| part.trim().contains([' ', ',', '\t']) && cells(part).len() > 1;
    let row_end = if text.contains('/') {
        Some('/')
    } else {
        [';', '|'].into_iter().find(|&sign| text.split(sign).filter(|part| many(part)).count() > 1)
    };
    match row_end {
        Some(sign) => {
            Piece::Whole(text.split(sign).filter(|part| !part.trim().is_empty()).map(row).collect())
        }
        None => Piece::Row(row(text)),
    }
}

/// The words of one row.
fn cells(text: &str) -> Vec<String> {
    let is_boxed = text.contains(BARS);
    let trimmed = text.trim();
    let text = match trimmed.strip_prefix(BARS) {
        Some(inner) => inner.strip_suffix(BARS).unwrap_or(inner),
        None => text,
    };
    let mut words = Vec::new();
    let has_marks = is_boxed || text.contains([',', ';']);
    for cell in
        text.split(|sign| BARS.contains(&sign) || ",;".contains(sign) || sign == '\t' && !has_marks)
    {
        let before = words.len();
        words.extend(cell.split_whitespace().map(String::from).take(2 * Size::MOST_CELLS));
        words.extend((words.len() == before).then(String::new));
    }
    words
}

impl Row {
    /// The words that are not empty cells.
    pub(super) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.words.iter().map(String::as_str).filter(|word| !word.is_empty())
    }

    /// Whether the row is a board at one character a tile, perhaps after its number in a list.
    pub(super) fn is_compact(&self) -> bool {
        let words: Vec<_> = self.filled().take(8).collect();
        let is_long = |word: &str| (7..=36).contains(&word.len());
        match words[..] {
            [word] | [_, word] if is_long(word) => true,
            [] => false,
            _ => {
                words.len() < 8
                    && (is_compact(&words.join(" ")) || is_compact(&words[1..].join(" ")))
            }
        }
    }
}
