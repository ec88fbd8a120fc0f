//! Lists in filled lines, where the formatter would give each item its own.

const WIDTH: usize = 120;

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether a line may share with another: it is no comment or attribute, and holds nothing that is yet to be pasted.
fn can_share(line: &str) -> bool {
    !line.trim_start().starts_with(['/', '#']) && !line.contains("! {}")
}

/// The lines from an opening bracket to its closing one as a single line, if they fit.
fn joined(lines: &[String]) -> Option<String> {
    let [first, inner @ .., last] = lines else { return None };
    (inner.iter().all(|line| can_share(line) || !first.ends_with('{')) && lines.len() < WIDTH / 2)
        .then_some(())?;
    let items = inner.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
    // The comma of a tuple of one has a meaning.
    let is_tuple =
        inner.len() == 1 && (first.ends_with(" (") || first.ends_with("((") || first.ends_with("<("));
    let (items, gap) = (
        items.strip_suffix(',').filter(|_| !is_tuple).unwrap_or(&items),
        if first.ends_with('{') { " " } else { "" },
    );
    let line = format!("{first}{gap}{items}{gap}{}", last.trim());
    (line.len() <= WIDTH
        && !items.contains("//")
        && (!items.contains("; ") || items.starts_with("type "))
        && !last.contains("else"))
    .then_some(line)
}

/// Whether a line is one whole item of a list of data or of lints. Parameters and arms keep their own lines.
fn is_item(line: &str) -> bool {
    let item = line.trim_start();
    item.ends_with(',')
        && !item.starts_with(['_', ')', ']', '}', '>'])
        && !item.contains("=>")
        && can_share(line)
}

/// Formatted code with each group that fits on one line, and with the lines of other lists filled.
pub fn compact(code: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in code.lines() {
        lines.push(line.to_owned());
        if line.trim_start().starts_with([')', ']', '}', '>']) {
            let opening =
                lines[..lines.len() - 1].iter().rposition(|earlier| indent(earlier) <= indent(line));
            let group = opening.filter(|&at| lines[at].ends_with(['(', '[', '{', '<']));
            if let Some((at, whole)) = group.and_then(|at| Some((at, joined(&lines[at..])?))) {
                lines.splice(at.., [whole]);
            }
        }
    }
    lines.dedup_by(|next, line| {
        let fits = is_item(line)
            && is_item(next)
            && indent(line) == indent(next)
            && line.len() + next.trim().len() < WIDTH;
        line.extend(fits.then(|| format!(" {}", next.trim())));
        fits
    });
    lines.join("\n") + "\n"
}

/// Items that end in commas, between brackets, in filled lines that start below the opening one.
pub fn list(open: &str, items: &[String], close: &str, inset: usize) -> String {
    let (mut text, mut column) = (open.to_owned(), WIDTH);
    for item in items {
        let gap = if column + item.len() + open.len() > WIDTH {
            format!("\n{:inset$}", "")
        } else {
            " ".to_owned()
        };
        column = item.len() + if gap == " " { column + 1 } else { inset };
        text.extend([&gap, item].map(String::as_str));
    }
    text.trim_end_matches(',').to_owned() + close
}
