//! The journal's text: a line with the version, then a line for each event.
//!
//! An event is a JSON object, a space and eight hexadecimal digits: the CRC-32 of all the objects
//! so far, so that a line which is lost or moved is noticed too. The first event is the problem.

use crate::history::{Checkpoint, Event};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

const MAGIC: &str = "libegro journal ";
/// Each version has only added records and fields, so a file of an older one is also one of this.
pub const VERSION: u32 = 5;

/// What a file holds, and how to go on from it.
#[derive(Default)]
pub struct Contents {
    pub events: Vec<Event>,
    /// The last one since the definition changed.
    pub checkpoint: Option<Checkpoint>,
    pub length: u64,
    pub checksum: u32,
    pub prefix: Vec<u8>,
    /// Where the digit of the version is, if it is an older one.
    pub old_version: Option<u64>,
}

impl Contents {
    pub fn fresh() -> Self {
        Self { prefix: format!("{MAGIC}{VERSION}\n").into_bytes(), ..Self::default() }
    }
}

/// Whether a regular file begins as a journal does.
pub fn is_journal(path: &Path) -> std::io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    Ok(start == MAGIC.as_bytes())
}

fn extended(checksum: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(checksum);
    hasher.update(bytes);
    hasher.finalize()
}

pub fn write(event: &Event, checksum: &mut u32, bytes: &mut Vec<u8>) {
    let object = serde_json::to_vec(event).expect("events hold only numbers and text");
    *checksum = extended(*checksum, &object);
    bytes.extend(object);
    bytes.extend(format!(" {checksum:08x}\n").bytes());
}

/// The event of a line and its checksum, if the line follows from `checksum`.
fn parse(line: &[u8], checksum: u32) -> Option<(Event, u32)> {
    let line = line.trim_ascii_end();
    let (object, digits) = line.split_at(line.len().checked_sub(9)?);
    let checksum = extended(checksum, object);
    (digits == format!(" {checksum:08x}").as_bytes())
        .then_some((serde_json::from_slice(object).ok()?, checksum))
}

fn version(line: &[u8]) -> Result<u32, String> {
    let line = String::from_utf8_lossy(line);
    match line
        .trim_start_matches('\u{feff}')
        .strip_prefix(MAGIC)
        .map(|rest| rest.trim().parse::<u32>())
    {
        Some(Ok(known @ 1..=VERSION)) => Ok(known),
        Some(Ok(newer @ 1..)) if newer > VERSION => Err(format!(
            "its format version {newer} is newer than this library's {VERSION}; use a newer libegro"
        )),
        _ => Err("it is not a journal of libegro; give another path".into()),
    }
}

/// Reads the first `length` bytes, so that a writer may go on adding to the file.
pub fn read(file: &File, length: u64) -> Result<Contents, String> {
    let fresh = Contents::fresh();
    let (mut reader, mut line, mut contents) =
        (BufReader::new(file.take(length)), Vec::new(), Contents::default());
    let unreadable = |cause| format!("it cannot be read ({cause})");
    contents.length =
        (&mut reader).take(64).read_until(b'\n', &mut line).map_err(unreadable)? as u64;
    if !fresh.prefix.starts_with(&line) && version(&line)? < VERSION {
        contents.old_version = line.iter().rposition(u8::is_ascii_digit).map(|place| place as u64);
    }

    for number in 2.. {
        line.clear();
        reader.read_until(b'\n', &mut line).map_err(unreadable)?;
        let is_whole = line.ends_with(b"\n");
        let damaged = || {
            format!(
                "line {number} is damaged; restore a copy, or delete that line and all after it"
            )
        };
        let Some((mut event, checksum)) = parse(&line, contents.checksum) else {
            // A power cut can leave zeros in a last record that was never reported as saved.
            let is_last = reader.fill_buf().map_err(unreadable)?.is_empty();
            let is_one_record = !line.windows(11).any(|w| {
                w.starts_with(b"} ")
                    && w[2..10].iter().all(u8::is_ascii_hexdigit)
                    && w[10] != b'\n'
                    && w[10] != b'\r'
            });
            if is_last && is_one_record && (!is_whole || line.contains(&0)) {
                break;
            }
            return Err(damaged());
        };
        match &mut event {
            Event::Problem(_) => contents.checkpoint = None,
            _ if contents.events.is_empty() => return Err(damaged()),
            Event::Ask { ticket, checkpoint, .. } => {
                let new = checkpoint.take().map(|state| Checkpoint { ticket: *ticket, state });
                contents.checkpoint = new.or(contents.checkpoint);
            }
            _ => {}
        }
        contents.events.push(event);
        (contents.length, contents.checksum) = (contents.length + line.len() as u64, checksum);
        contents.prefix.extend((!is_whole).then_some(b'\n'));
    }
    Ok(if contents.events.is_empty() { fresh } else { contents })
}
