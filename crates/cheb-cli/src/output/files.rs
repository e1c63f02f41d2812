//! Solutions saved to a file, which is replaced whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use chebyshev_varieties::ndarray::Array2;
use ndarray_npy::WriteNpyExt;

use super::Answer;
use crate::Failure;
use crate::input::has_extension;

/// The extensions that `--output` accepts.
pub(crate) const TABLES: &[&str] = &["json", "csv", "npy"];

/// Refuses, before any work is done, a file of unknown kind or one that is also an input.
pub(crate) fn check_destination(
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

/// Writes beside the file and then renames, so that a failure leaves the old file as it was.
pub(super) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let attempt = || {
        // A link is written through, not replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return write(&mut fs::OpenOptions::new().write(true).open(&target)?);
        }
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

pub(crate) fn save(answer: &Answer<'_>, path: &Path) -> Result<(), Failure> {
    write_atomically(path, |out| match () {
        () if has_extension(path, &["csv"]) => csv(answer, out),
        () if has_extension(path, &["npy"]) => npy(answer, out),
        () => super::json(answer, out),
    })
}

/// A variable's name starts with a letter and holds no punctuation, so it needs no quoting and no
/// spreadsheet takes it for a formula.
fn csv(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    answer
        .source
        .problem
        .variables()
        .iter()
        .try_for_each(|name| write!(out, "{name}_re,{name}_im,"))?;
    writeln!(out, "real,multiplicity,residual,certified,radius")?;
    for solution in answer.report.solutions() {
        match solution.digits() {
            Some(digits)
                if digits
                    .iter()
                    .flatten()
                    .any(|part| part.bytes().filter(u8::is_ascii_digit).count() > 17) =>
            {
                digits.iter().try_for_each(|[re, im]| write!(out, "{re},{im},"))?;
            }
            _ => solution.point().iter().try_for_each(|z| write!(out, "{:?},{:?},", z.re, z.im))?,
        }
        let multiplicity =
            solution.multiplicity().map_or(String::new(), |multiplicity| multiplicity.to_string());
        let radius = solution.radius().map_or(String::new(), |radius| format!("{radius:?}"));
        writeln!(
            out,
            "{},{multiplicity},{:?},{},{radius}",
            solution.is_real(),
            solution.residual(),
            solution.is_certified()
        )?;
    }
    Ok(())
}

/// One row for each solution: real in a box, and complex otherwise.
fn npy(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let solutions = answer.report.solutions();
    let points = Array2::from_shape_fn(
        (solutions.len(), answer.source.problem.variables().len()),
        |(i, j)| solutions[i].point()[j],
    );
    let written = if answer.source.problem.region().is_some() {
        points.mapv(|z| z.re).write_npy(out)
    } else {
        points.write_npy(out)
    };
    written.map_err(io::Error::other)
}
