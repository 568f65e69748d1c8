//! A text that holds the start of a blocks world, and perhaps its goal.

use super::Grid;
use crate::label::{Label, Role};

/// The start and the goal in `text`, each `None` if it is not there.
///
/// A line such as `Start:` or `goal = A./.@` labels a grid. Grids without labels are parted by an
/// empty line, or have one line each, and the start comes first. An error names the line and the
/// cause.
///
/// ```
/// let [start, goal] = puzzles::blocks::read_start_and_goal("Goal:\n..\nA.\n\nStart:\nA@\n..")?;
/// assert_eq!([start.unwrap().to_string(), goal.unwrap().to_string()], ["A@/..", "../A."]);
/// # Ok::<(), String>(())
/// ```
pub fn read_start_and_goal(text: &str) -> Result<[Option<Grid>; 2], String> {
    // The role, the first line and the rows of each grid.
    let mut parts: Vec<(Role, usize, Vec<&str>)> = Vec::new();
    let mut is_parted = true;
    for (number, line) in (1..).zip(text.lines()) {
        let (name, rest) = line.split_once([':', '=']).unwrap_or((line, ""));
        let role = Label::of(name, true).role;
        let is_label = matches!(role, Role::Start | Role::Goal);
        let row = if is_label { rest } else { line }.trim().trim_matches(['"', '\'']);
        if is_label || !row.is_empty() && is_parted {
            parts.push((if is_label { role } else { Role::Unnamed }, number, Vec::new()));
        }
        if let Some((_, _, rows)) = parts.last_mut() {
            rows.extend(Some(row).filter(|row| !row.is_empty()));
            is_parted = !rows.is_empty() && (row.is_empty() || row.contains('/'));
        }
    }
    let mut grids = [None, None];
    parts.sort_by_key(|part| part.0 == Role::Unnamed);
    for (role, line, rows) in parts {
        let is_goal = role == Role::Goal || role == Role::Unnamed && grids[0].is_some();
        let grid =
            rows.join("\n").parse().map_err(|error| format!("the grid at line {line}: {error}"))?;
        if grids[usize::from(is_goal)].replace(grid).is_some() {
            return Err(format!(
                "line {line}: this is one grid too many; give one start and one goal"
            ));
        }
    }
    if grids[0].is_none() {
        return Err("there is no start; one looks like A.#/B.@".into());
    }
    Ok(grids)
}
