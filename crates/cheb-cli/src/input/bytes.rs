//! The one place where files are read and text is decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::Failure;

/// The largest file, in bytes.
const MAX_FILE: u64 = 64 << 20;

/// The bytes of a file, or of standard input for `-`.
///
/// # Errors
///
/// It cannot be read, or is past the limit.
pub fn load(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(MAX_FILE + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(MAX_FILE + 1) as usize);
            file.take(MAX_FILE + 1).read_to_end(&mut bytes)
        })
    };
    match read {
        Err(error) => Err(super::in_file(path)(format!("cannot be read: {error}"))),
        Ok(length) if length as u64 > MAX_FILE => {
            Err(super::in_file(path)(format!("is larger than the limit of {} MiB", MAX_FILE >> 20)))
        }
        Ok(_) => Ok(bytes),
    }
}

/// UTF-8, UTF-16 or UTF-32, by the byte-order mark or else by where the zero bytes are. Bytes of a
/// legacy code page become U+FFFD, which is harmless in a comment and refused anywhere else.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => (4, false),
        [0, 0, ..] => (4, true),
        [0xff, 0xfe, ..] | [_, 0, ..] | [_, _, _, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, ..] | [_, _, 0, _, ..] => (2, true),
        _ => (1, false),
    };
    let unit = |chunk: &[u8]| {
        let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        if big_endian { chunk.iter().fold(0, push) } else { chunk.iter().rev().fold(0, push) }
    };
    let binary = || "this is not text in UTF-8 or UTF-16, nor a .npy or .npz file".to_owned();
    let text = match width {
        1 => String::from_utf8_lossy(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)),
        _ if !bytes.len().is_multiple_of(width) => return Err(binary()),
        2 => char::decode_utf16(bytes.chunks(2).map(|chunk| unit(chunk) as u16))
            .collect::<Result<_, _>>()
            .map_err(|_| binary())?,
        _ => bytes
            .chunks(4)
            .map(|chunk| char::from_u32(unit(chunk)))
            .collect::<Option<_>>()
            .ok_or_else(binary)?,
    };
    match text {
        _ if text.contains('\0') => Err(binary()),
        _ if text.starts_with('\u{feff}') => {
            Ok(text.trim_start_matches('\u{feff}').to_owned().into())
        }
        text => Ok(text),
    }
}
