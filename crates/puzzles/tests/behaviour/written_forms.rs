//! A board in any form, with any mix of harmless variations, reads as itself or is refused.

use puzzles::{
    Random, Size,
    tiles::{Board, Goal, TaskReader},
};

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *random.choose(choices).unwrap()
}

/// One way to write `board`.
fn written(board: &Board, random: &mut Random) -> String {
    let (size, cells) = (board.size(), board.size().cells().to_string());
    let gap = pick(random, &[" ", " ", "  ", ",", ", ", "\t", ";", " | ", "-"]);
    let blank = pick(random, &["0", "0", "0", "_", "x", "*", ".", "", &cells]);
    let padding = if blank.is_empty() { cells.len() } else { pick(random, &[0, 0, 3]) };
    let word = |&tile: &u16| {
        if tile == 0 { format!("{blank:>padding$}") } else { format!("{tile:>padding$}") }
    };
    let rows = board.tiles().chunks(size.width());
    let rows: Vec<_> = rows.map(|row| row.iter().map(word).collect::<Vec<_>>().join(gap)).collect();
    let body = match pick(random, &[0, 0, 0, 1, 2, 3, 4, 5]) {
        0 => rows.join(pick(random, &["\n", "\r\n", " \n", "  # a row\n"])),
        1 => rows.join("\n\n"),
        2 => rows.join("/"),
        3 => format!("[[{}]]", rows.join(pick(random, &["], [", "],\n ["]))),
        4 if size.width() == size.height() => rows.join(gap),
        _ => format!("{{\"id\": 3, \"board\": \"{}\"}}", rows.join("/")),
    };
    let sizes = [format!("{size}\n"), format!("{} {}\n", size.width(), size.height())];
    let head = pick(
        random,
        &["", "", "", "1\n", "Start:\n", "My puzzle\n\n", "# 12 moves\n", &sizes[0], &sizes[1]],
    );
    format!("{head}{body}{}", pick(random, &["", "\n", "\n\n", "\n// the end"]))
}

#[test]
fn a_written_board_is_never_read_as_another() {
    const CASES: usize = 30_000;
    let mut random = Random::new(1);
    let (mut read, mut wrong) = (0, Vec::new());
    for _ in 0..CASES {
        let size = Size::new(pick(&mut random, &[2, 3, 3, 4, 5]), pick(&mut random, &[2, 3, 3, 4]))
            .unwrap();
        let board = random.board(&Goal::BlankLast.board(size).unwrap());
        let text = written(&board, &mut random);
        let tasks: Vec<_> = TaskReader::new(text.as_bytes()).collect();
        match &tasks[..] {
            [Ok(task)] if task.start == board && task.goal.is_none() => read += 1,
            _ if tasks.iter().any(Result::is_err) => {}
            _ => wrong.push((
                text,
                tasks.into_iter().flatten().map(|task| task.start.to_string()).collect::<Vec<_>>(),
            )),
        }
    }
    assert!(
        wrong.is_empty(),
        "{} misread, such as {:?}",
        wrong.len(),
        &wrong[..wrong.len().min(12)]
    );
    assert!(read > CASES * 7 / 10, "only {read} were read");
}
