//! Tables of numbers, as spreadsheets, MATLAB and numpy save them.

use std::path::Path;

use chebyshev_varieties::ndarray::Array2;

pub(super) struct Table {
    /// The rows of words above the numbers, each with its line.
    pub titles: Vec<(usize, Vec<String>)>,
    /// In a single column, the first empty line before a number. It might have meant a zero.
    gap: Option<usize>,
    pub numbers: Array2<f64>,
}

impl Table {
    /// Tells of skipped lines, since each would have shifted the degrees had it been a coefficient.
    pub(super) fn mention_skipped(&self, path: &Path) {
        if let Some(line) = self.gap {
            crate::failure::say(format_args!(
                "note: {}: line {line} is empty, and is skipped rather than read as 0",
                path.display()
            ));
        }
        for (line, _) in self.titles.iter().take(5) {
            crate::failure::say(format_args!(
                "note: {}: line {line} is taken as a title, and skipped",
                path.display()
            ));
        }
    }
}

/// Whether a text of unknown kind is a table: no equation is made of numbers alone.
pub(super) fn holds_only_numbers(text: &str) -> bool {
    let is_number = |word: &str| word.is_empty() || word.parse::<f64>().is_ok();
    let mut lines =
        lines(text).map(|line| line.1).filter(|line| !line.trim().is_empty()).peekable();
    lines.peek().is_some()
        && lines.all(|line| {
            line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').all(is_number)
        })
}

fn is_comment(line: &str) -> bool {
    let start = line.trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && c != '\r');
    line.starts_with("sep=")
        || start.starts_with('%')
        || start.starts_with("```")
        || start.starts_with('#') && !start[1..].starts_with(char::is_uppercase)
}

/// The length of the quoted cell that starts these bytes, unless it is not closed as a cell is.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut end = 1;
    loop {
        end += bytes[end..].iter().position(|&byte| byte == b'"')? + 1;
        match bytes.get(end) {
            Some(b'"') => end += 1,
            next => return next.is_none_or(|byte| b",;\t| \r\n".contains(byte)).then_some(end),
        }
    }
}

/// The rows that are no comments, each with the number of its first line, whatever ends them. A line
/// break inside a quoted cell ends none.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let (mut rest, mut next) = (text, 1);
    let rows = std::iter::from_fn(move || {
        let (bytes, is_comment, number) = (rest.as_bytes(), is_comment(rest), next);
        let mut end = 0;
        bytes.first()?;
        while let Some(&byte) = bytes.get(end).filter(|&&byte| byte != b'\n' && byte != b'\r') {
            let opens =
                byte == b'"' && !is_comment && (end == 0 || b",;\t|".contains(&bytes[end - 1]));
            let Some(length) = opens.then(|| quoted_length(&bytes[end..])).flatten() else {
                end += 1;
                continue;
            };
            let cell = &rest[end..end + length];
            next += cell.matches(['\n', '\r']).count() - cell.matches("\r\n").count();
            end += length;
        }
        let (row, after) = rest.split_at(end);
        (rest, next) = (after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or(""), next + 1);
        Some((!is_comment).then_some((number, row)))
    });
    rows.flatten()
}

fn starts_like_a_number(text: &str) -> bool {
    let word = text.trim_start_matches(|c: char| c.is_whitespace() || "\"'+-−–.,(".contains(c));
    let first =
        word.split(|c: char| !c.is_alphabetic() && c != '/').next().unwrap_or("").to_lowercase();
    let placeholders = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "missing"];
    let is_dash = word.is_empty() && text.contains(['-', '−', '–']);
    is_dash
        || word.starts_with(|c: char| c.is_numeric() || c == '#' || c == '?')
        || placeholders.contains(&&*first)
}

/// The separator in the lines that hold numbers. A space is taken only if there is no other.
fn separator(text: &str) -> u8 {
    let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let numeric = lines(text)
        .filter(|(_, line)| line.split([';', '\t', '|']).any(starts_like_a_number))
        .take(50);
    let has_unquoted = |mark: u8| {
        numeric.clone().any(|(_, line)| {
            line.trim_matches(' ').split('"').step_by(2).any(|part| part.as_bytes().contains(&mark))
        })
    };
    declared.or_else(|| b";\t|, ".iter().copied().find(|&mark| has_unquoted(mark))).unwrap_or(b',')
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    if separator == b' ' {
        return line
            .split_ascii_whitespace()
            .map(|cell| cell.trim_matches('"').to_owned())
            .collect();
    }
    if !line.contains('"') {
        return line.split(char::from(separator)).map(|cell| cell.trim().to_owned()).collect();
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .delimiter(separator)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect()
}

/// Whether the mark in this number could as well separate thousands, as in `1,234`.
fn could_group(cell: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['-', '+', '−']).split_once(mark).is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && digits(head)
            && digits(tail)
    })
}

fn number(cell: &str, decimal_comma: bool) -> Result<f64, &'static str> {
    if cell.is_empty() {
        return Err("is empty; write 0 for a coefficient that is zero");
    }
    if cell.contains(if decimal_comma { '.' } else { ',' }) {
        return Err(
            "could be read in two ways; save the numbers with a decimal point and no thousands separator",
        );
    }
    let plain = |c| match c {
        '−' | '–' => '-',
        ',' => '.',
        'D' | 'd' => 'e',
        c => c,
    };
    match cell.parse::<f64>().or_else(|_| cell.chars().map(plain).collect::<String>().parse()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err("is not a finite number"),
        Err(_) => Err("is not a number"),
    }
}

/// The rows that hold anything, with the words above the first number set apart.
pub(super) type Rows = Vec<(usize, Vec<String>)>;

pub(super) fn split(
    text: &str,
    room: usize,
) -> Result<(Rows, impl Iterator<Item = (usize, Vec<String>)> + Clone), String> {
    let separator = separator(text);
    let words = text.split(|c: char| c.is_ascii_whitespace() || c == char::from(separator));
    if words.filter(|word| !word.is_empty()).count() > room
        || text.bytes().filter(|&byte| byte == separator && byte != b' ').count() > room
    {
        return Err(format!("the numbers are past the limit, which leaves room for {room}"));
    }
    let rows = lines(text).map(move |(line, text)| (line, cells(text, separator)));
    let rows = rows.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
    let is_title = |(_, cells): &(usize, Vec<String>)| {
        let first =
            cells.iter().find(|cell| !cell.is_empty()).filter(|cell| !starts_like_a_number(cell));
        // Split at spaces, a title's year or number looks like a cell.
        first.is_some()
            && (separator == b' '
                || !cells.iter().any(|cell| number(cell, false).or(number(cell, true)).is_ok()))
    };
    let titles: Rows = rows.clone().take_while(is_title).take(100).collect();
    let body = rows.skip(titles.len());
    Ok((titles, body))
}

/// Reads the columns that `wanted` accepts, or without it all that hold anything.
pub(super) fn numbers(
    rows: impl Iterator<Item = (usize, Vec<String>)> + Clone,
    wanted: Option<&[usize]>,
) -> Result<Array2<f64>, String> {
    let (mut first, mut last, mut decimal_comma, mut count) = (usize::MAX, 0, false, 0);
    for (_, cells) in rows.clone() {
        first = first.min(cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0));
        last = last.max(cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0));
        decimal_comma |= cells
            .iter()
            .any(|cell| cell.contains(',') && !cell.contains('.') && !could_group(cell, ','));
        count += 1;
    }
    let columns: Vec<_> = wanted.map_or_else(|| (first..=last).collect(), <[usize]>::to_vec);
    let mut values = Vec::new();
    for (line, cells) in rows {
        for &column in &columns {
            let cell = cells.get(column).map_or("", String::as_str);
            let shown: String = cell.chars().take(40).collect();
            values.push(
                number(cell, decimal_comma).map_err(|why| {
                    format!("line {line}, column {}: {shown:?} {why}", column + 1)
                })?,
            );
        }
    }
    Array2::from_shape_vec((count, columns.len()), values).map_err(|error| error.to_string())
}

pub(super) fn read(text: &str, room: usize) -> Result<Table, String> {
    let (titles, rows) = split(text, room)?;
    let numbers = numbers(rows.clone(), None)?;
    if numbers.is_empty() {
        return Err("there are no numbers".into());
    }
    // An empty margin is skipped, but an empty column with a heading would shift the degrees.
    if let (Some((_, headings)), Some((line, cells))) = (titles.last(), rows.clone().next()) {
        let first = cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let is_headed = |column: usize| headings.get(column).is_some_and(|cell| !cell.is_empty());
        if first > 0 && is_headed(first - 1) && is_headed(first) {
            return Err(format!(
                "line {line}, column {first}: the cell is empty; write 0 for a coefficient that is zero"
            ));
        }
    }
    if numbers.iter().any(|x| x.abs() >= 2f64.powi(53)) {
        super::mention_rounded(rows.clone().flat_map(|row| row.1));
    }
    let mut gap = None;
    if numbers.ncols() == 1 {
        // With one column there is no second cell to show that a row is a title.
        let last_word =
            |cells: &[String]| cells.concat().split_whitespace().last().map(str::to_owned);
        let is_decimal =
            |word: &String| word.contains(['.', ',']) && number(word, word.contains(',')).is_ok();
        if let Some((line, _)) =
            titles.last().filter(|(_, cells)| last_word(cells).as_ref().is_some_and(is_decimal))
        {
            return Err(format!(
                "line {line}, column 1: this could be a title or a coefficient; start a title with `# `"
            ));
        }
        // An empty row above a title cannot be a coefficient.
        let (first, last) =
            (titles.last().map_or(0, |row| row.0), rows.last().map_or(0, |row| row.0));
        let mut before =
            lines(text).skip_while(|line| line.0 < first).take_while(|line| line.0 < last);
        if let Some((line, _)) = before.clone().find(|line| line.1.trim() == "\"\"") {
            return Err(format!(
                "line {line}, column 1: the cell is empty; write 0 for a coefficient that is zero"
            ));
        }
        gap = before.find(|line| line.1.trim().is_empty()).map(|line| line.0);
    }
    Ok(Table { titles, gap, numbers })
}

#[test]
fn titles_and_comments_never_become_coefficients() {
    for text in [
        "\"Fit of\n7\"\n1\n2\n",
        "\"Fit \"\"a\"\"\r\n7\r\n8\",\"b\n9\"\r\n1,2\r\n",
        "Pipe 5\"\n1\n2\n",
        "\"Unclosed\n1\n2\n",
        "# a,\"b\n1\n2\n# c\"\n",
        "Fit\n\"\"\nvalue\n1\n2",
    ] {
        let numbers = read(text, 100).unwrap().numbers;
        assert_eq!(numbers.as_slice(), Some(&[1.0, 2.0][..]), "{text}");
    }
    assert!(read("\"a\r\nb\"\n1\nx", 100).is_err_and(|why| why.starts_with("line 4")));
    assert!(read("a,b,c\n,1,2", 100).is_err() && read("Fit,,\n,1,2", 100).is_ok());
    assert!(holds_only_numbers("# fit\n1.0e+00\n2\n") && !holds_only_numbers("# 1\n\n"));
}
