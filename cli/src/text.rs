//! Text files as people and solvers save them.

use anyhow::{Result, ensure};
use egro::text::{encoding, spelling};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use regex::Regex;
use std::path::Path;

pub fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the program's own patterns are valid")
}

/// The text with its byte-order mark and line ends, so that [`encode`] restores the bytes.
pub fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let encoding = encoding::candidates(bytes)[0];
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding)
}

pub fn encode(text: &str, encoding: &'static Encoding) -> Result<Vec<u8>> {
    if encoding == UTF_16LE {
        return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
    }
    if encoding == UTF_16BE {
        return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    let (bytes, _, has_losses) = encoding.encode(text);
    ensure!(!has_losses, "a label has letters that {} lacks; save it as UTF-8", encoding.name());
    Ok(bytes.into_owned())
}

/// Reads a file to be understood: with plain line ends, and no marks.
pub fn read(path: &Path) -> std::io::Result<String> {
    Ok(encoding::readings(&std::fs::read(path)?).next().unwrap_or_default())
}

/// The start of a line, with nothing that a terminal would act on.
pub fn quoted(line: &str) -> String {
    const LONGEST: usize = 200;
    let spaced = line.trim().chars().map(|c| if c == '\t' { ' ' } else { c });
    format!("\"{}\"", String::from_iter(spaced.filter(|c| !c.is_control()).take(LONGEST)))
}

/// The line, from 1, that a byte is on.
pub fn line_of(text: &str, place: usize) -> usize {
    let before = &text.as_bytes()[..place.min(text.len())];
    let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}

/// The mend for a word that is not among the known ones.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    spelling::nearest(word, known)
        .map_or("there is none".into(), |nearest| format!("the nearest is {nearest:?}"))
}

#[test]
fn any_file_is_written_back_as_it_was() {
    let all: Vec<u8> = (1..=255).collect();
    for bytes in
        [&all[..], b"\xef\xbb\xbfa\r\n", b"\xff\xfea\0\r\0", b"\0a\0b", b"\xef\xbb\xbf\xe9"]
    {
        let (text, encoding) = decode(bytes);
        assert_eq!(encode(&text, encoding).unwrap(), bytes);
    }
}
