//! numpy's `.npy` and `.npz` files.

use std::io::{Cursor, Read};

use chebyshev_varieties::Complex64;
use chebyshev_varieties::ndarray::ArrayD;
use chebyshev_varieties::poly::Coefficient;
use chebyshev_varieties::poly::limits::{MAX_TERMS, MAX_VARIABLES};
use ndarray_npy::npy::header::Header;
use ndarray_npy::{ReadNpyExt, ReadableElement};
use num_rational::BigRational;

/// The most numbers in all arrays together.
pub(super) const MAX_ENTRIES: usize = MAX_TERMS;

const MAGIC: &[u8] = b"\x93NUMPY";

/// numpy writes headers of about a hundred bytes for plain arrays.
const MAX_HEADER: usize = 2000;

/// The arrays in the file, with at most `room` entries in all, or `None` if it is of another kind.
pub(super) fn read(bytes: &[u8], room: usize) -> Option<Result<Vec<ArrayD<Coefficient>>, String>> {
    if bytes.starts_with(MAGIC) {
        return Some(array(bytes, room).map(|array| vec![array]));
    }
    bytes.starts_with(b"PK\x03\x04").then(|| archive(bytes, room))
}

fn archive(bytes: &[u8], mut room: usize) -> Result<Vec<ArrayD<Coefficient>>, String> {
    let damaged = |error: zip::result::ZipError| format!("this .npz file is damaged: {error}");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MAX_VARIABLES {
        return Err(format!("this archive has more than {MAX_VARIABLES} members"));
    }
    let mut arrays = Vec::new();
    for index in 0..archive.len() {
        let array = array(archive.by_index(index).map_err(damaged)?, room);
        let array = array.map_err(|message| format!("member {}: {message}", index + 1))?;
        room -= array.len();
        arrays.push(array);
    }
    Ok(arrays)
}

/// The header is checked before the library sees it, and the size before anything is allocated.
fn array(mut reader: impl Read, room: usize) -> Result<ArrayD<Coefficient>, String> {
    let mut start = Vec::new();
    reader
        .by_ref()
        .take(MAX_HEADER as u64 + 12)
        .read_to_end(&mut start)
        .map_err(|error| error.to_string())?;
    let (length, text) = match *start
        .strip_prefix(MAGIC)
        .ok_or("this is not a .npy array; save a spreadsheet as CSV")?
    {
        [1, _, a, b, ref text @ ..] => (u32::from_le_bytes([a, b, 0, 0]), text),
        [_, _, a, b, c, d, ref text @ ..] => (u32::from_le_bytes([a, b, c, d]), text),
        _ => return Err("the .npy header is cut short".into()),
    };
    let is_plain = |text: &&[u8]| text.iter().filter(|byte| b"([{".contains(byte)).count() <= 2;
    text.get(..length as usize)
        .filter(is_plain)
        .ok_or("the .npy header is damaged, or is that of a structured array")?;
    let header = Header::from_reader(&mut &start[..]).map_err(|error| error.to_string())?;
    if header.shape.iter().fold(1, |count: usize, &n| count.saturating_mul(n.max(1))) > room {
        return Err(format!(
            "with an array of shape {:?}, the numbers are past the limit, which leaves room for {room}",
            header.shape
        ));
    }
    let descriptor = header.type_descriptor.as_string().cloned().unwrap_or_default();
    let whole = start.chain(reader);
    macro_rules! real {
        ($type:ty) => {
            convert(whole, |x: $type| f64::from(x).into())
        };
    }
    match descriptor.trim_start_matches(['<', '>', '|', '=']) {
        "f8" => convert::<f64>(whole, Coefficient::from),
        "c16" => convert::<Complex64>(whole, Coefficient::from),
        "c8" => convert(whole, |z: num_complex::Complex32| {
            Complex64::new(z.re.into(), z.im.into()).into()
        }),
        "f4" => real!(f32),
        "i8" => convert(whole, |x: i64| integer(x.into())),
        "i4" => real!(i32),
        "i2" => real!(i16),
        "i1" => real!(i8),
        "u8" => convert(whole, |x: u64| integer(x.into())),
        "u4" => real!(u32),
        "u2" => real!(u16),
        "u1" => real!(u8),
        _ => Err(format!("the array has dtype {descriptor:?}; save it with .astype(float)")),
    }
}

/// The integer exactly, which past 2^53 a double may not hold.
fn integer(value: i128) -> Coefficient {
    match value as f64 {
        double if double as i128 == value => double.into(),
        _ => BigRational::from_integer(value.into()).into(),
    }
}

fn convert<T: ReadableElement + Copy>(
    reader: impl Read,
    widen: impl Fn(T) -> Coefficient,
) -> Result<ArrayD<Coefficient>, String> {
    ArrayD::<T>::read_npy(reader)
        .map(|array| array.mapv(widen))
        .map_err(|error| format!("this .npy file is damaged: {error}"))
}
