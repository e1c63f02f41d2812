//! Solutions saved to a file, which is replaced whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use chebyshev_varieties::Complex64;
use chebyshev_varieties::ndarray::Array2;
use ndarray_npy::WriteNpyExt;

use super::{Answer, Entry, decimal};
use crate::Failure;
use crate::input::has_extension;

/// The extensions that `--output` accepts.
pub const TABLES: &[&str] = &["json", "csv", "npy"];

/// Refuses, before any work is done, a file of unknown kind or one that is also an input.
///
/// # Errors
///
/// It is such a file.
pub fn check_destination(
    path: Option<&Path>,
    extensions: &[&str],
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    let fault = if !has_extension(path, extensions) {
        &format!("the name must end in .{}", extensions.join(" or ."))
    } else if fs::canonicalize(path).is_ok_and(|real| {
        inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
    }) {
        "it is also an input, and would be overwritten"
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("cannot write {}: {fault}", path.display())))
}

/// [`check_destination`] for a table and a picture, which must also be two files.
pub(crate) fn check_destinations(
    table: Option<&Path>,
    picture: Option<&Path>,
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    check_destination(table, TABLES, inputs)?;
    check_destination(picture, super::PICTURES, inputs)?;
    table.zip(picture).map_or(Ok(()), |(table, picture)| check_apart(table, picture))
}

/// Refuses two outputs that links lead to one file.
fn check_apart(first: &Path, second: &Path) -> Result<(), Failure> {
    match [first, second].map(|path| destination(path).ok().flatten()) {
        [Some(a), Some(b)] if a == b && fs::metadata(&a).map_or(true, |old| old.is_file()) => Err(
            Failure::Input(format!("{} and {} are one file", first.display(), second.display())),
        ),
        _ => Ok(()),
    }
}

/// Where the links at `path` lead, whether or not a file is there yet. It is `None` if they lead to a
/// descriptor, such as `/dev/fd/3`, which stands for an open stream and not for a name.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    /// As in Linux.
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        let Ok(next) = fs::read_link(&path) else { return Ok(Some(path)) };
        path = folder.join(next);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Standard output or standard error, if it writes to this file.
#[cfg(unix)]
fn standard_stream(file: &fs::Metadata) -> Option<fs::File> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams.into_iter().flatten().map(fs::File::from).find(|stream| {
        stream.metadata().is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
    })
}

#[cfg(not(unix))]
fn standard_stream(_: &fs::Metadata) -> Option<fs::File> {
    None
}

/// Writes beside the file and then renames, so that a failure leaves the old file as it was. A link is
/// written through, and a stream or a device is added to: neither is replaced.
///
/// # Errors
///
/// The file cannot be written.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let attempt = || {
        let old = fs::metadata(path).ok();
        let target = destination(path)?;
        let stream = match old.as_ref().and_then(standard_stream) {
            Some(stream) => Some(stream),
            None if target.is_none() || old.as_ref().is_some_and(|old| !old.is_file()) => {
                Some(fs::OpenOptions::new().append(true).open(path)?)
            }
            None => None,
        };
        if let Some(mut writer) = stream.map(BufWriter::new) {
            write(&mut writer)?;
            return writer.flush();
        }
        let target = target.unwrap_or_else(|| path.to_owned());
        let folder =
            target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        // Made as any other file is, so that it gets the user's usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".cheb-")
            .make_in(folder, |path| fs::File::create_new(path))?;
        let mut writer = BufWriter::new(temporary.as_file());
        write(&mut writer)?;
        let file = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        file.sync_all()?;
        temporary.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Failure::Machine(format!("cannot write {}: {error}", path.display())))
}

/// The answers are one, or those of a sweep, whose parameters get the first columns.
///
/// # Errors
///
/// The file cannot be written.
pub fn save(answers: &[&Answer<'_>], path: &Path) -> Result<(), Failure> {
    write_atomically(path, |out| match () {
        () if has_extension(path, &["csv"]) => csv(answers, out),
        () if has_extension(path, &["npy"]) => npy(answers, out),
        () if answers[0].parameters.is_empty() => super::json(answers[0], out),
        () => {
            for (index, answer) in answers.iter().enumerate() {
                out.write_all(if index == 0 { b"[" } else { b"," })?;
                super::json(answer, out)?;
            }
            writeln!(out, "]")
        }
    })
}

/// A variable's name starts with a letter and holds no punctuation, so it needs no quoting and no
/// spreadsheet takes it for a formula.
fn csv(answers: &[&Answer<'_>], out: &mut dyn Write) -> io::Result<()> {
    let Answer { variables, parameters, .. } = answers[0];
    parameters.iter().try_for_each(|parameter| write!(out, "{},", parameter.name))?;
    variables.iter().try_for_each(|name| write!(out, "{name}_re,{name}_im,"))?;
    writeln!(out, "real,multiplicity,residual,certified,radius")?;
    answers.iter().try_for_each(|answer| csv_rows(answer, out))
}

fn csv_rows(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let solutions = &answer.solutions;
    let radii = decimal::radii(solutions, |solution| match long_digits(solution) {
        None => 0.0,
        digits => decimal::printing_error(solution.point, digits),
    });
    for (solution, radius) in solutions.iter().zip(radii) {
        answer.parameters.iter().try_for_each(|parameter| write!(out, "{:?},", parameter.value))?;
        match long_digits(solution) {
            Some(digits) => digits.iter().try_for_each(|[re, im]| write!(out, "{re},{im},"))?,
            _ => solution.point.iter().try_for_each(|z| write!(out, "{:?},{:?},", z.re, z.im))?,
        }
        let multiplicity =
            solution.multiplicity.map_or(String::new(), |multiplicity| multiplicity.to_string());
        let radius = radius.map_or(String::new(), |radius| format!("{radius:?}"));
        writeln!(
            out,
            "{},{multiplicity},{:?},{},{radius}",
            solution.is_real,
            solution.residual,
            !radius.is_empty()
        )?;
    }
    Ok(())
}

/// The digits that were asked for, if they are more than a double has.
fn long_digits<'a>(solution: &Entry<'a>) -> Option<&'a [[String; 2]]> {
    let is_long = |part: &String| decimal::significant_digits(part) > 17;
    solution.digits.filter(|digits| digits.iter().flatten().any(is_long))
}

/// One row for each solution: real in a box, and complex otherwise.
fn npy(answers: &[&Answer<'_>], out: &mut dyn Write) -> io::Result<()> {
    let (first, mut entries) = (answers[0], Vec::new());
    for answer in answers {
        for solution in &answer.solutions {
            entries
                .extend(answer.parameters.iter().map(|parameter| Complex64::from(parameter.value)));
            entries.extend(solution.point);
        }
    }
    let columns = first.variables.len() + first.parameters.len();
    let points = Array2::from_shape_vec((entries.len() / columns, columns), entries)
        .map_err(io::Error::other)?;
    let written =
        if first.is_in_box { points.mapv(|z| z.re).write_npy(out) } else { points.write_npy(out) };
    written.map_err(io::Error::other)
}
