//! A solver's file as a stream of text, in memory that does not grow with the file.

use egro::text::encoding;
use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};
use regex::{CaptureLocations, Regex};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};
use std::path::Path;

const MEGABYTE: usize = 1 << 20;
/// A longer line is read as several. The gradients of 10,000 members in 60 inputs just fit.
const LONGEST_LINE: usize = 16 * MEGABYTE;
/// The text in which a pattern is looked for at a time, and the longest match that is sure to be found.
const WINDOW: usize = 16 * MEGABYTE;
const LONGEST_MATCH: usize = 4 * MEGABYTE;

/// The whole of a file, as places in its decoded text.
pub const WHOLE: Range<usize> = 0..usize::MAX;

/// Some whole lines of a file, with plain line ends and no byte-order mark.
pub struct Piece {
    pub text: String,
    /// Where it starts in the decoded text, and on which line, from 1.
    pub place: usize,
    pub line: usize,
}

pub struct Pieces {
    file: File,
    /// For UTF-16. Other files are decoded line by line, since a log may mix encodings.
    decoder: Option<Decoder>,
    pending: Vec<u8>,
    is_started: bool,
    place: usize,
    line: usize,
}

fn line_ends(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

fn decoded(bytes: Vec<u8>) -> String {
    let line = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
        }
    };
    let text = String::from_utf8(bytes).unwrap_or_else(|fault| {
        fault.as_bytes().split_inclusive(|&byte| byte == b'\n').map(line).collect()
    });
    if text.contains('\r') || text.contains('\u{feff}') {
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "")
    } else {
        text
    }
}

impl Pieces {
    pub fn open(path: &Path) -> io::Result<Self> {
        // Opening a pipe would wait for a writer.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let (file, pending) = (File::open(path)?, Vec::new());
        Ok(Self { file, decoder: None, pending, is_started: false, place: 0, line: 1 })
    }

    /// Returns whether there was more.
    fn read_more(&mut self) -> io::Result<bool> {
        let mut bytes = Vec::with_capacity(MEGABYTE);
        (&mut self.file).take(MEGABYTE as u64).read_to_end(&mut bytes)?;
        if !std::mem::replace(&mut self.is_started, true) {
            let likeliest = encoding::candidates(&bytes)[0];
            self.decoder =
                [UTF_16LE, UTF_16BE].contains(&likeliest).then(|| likeliest.new_decoder());
        }
        if let Some(decoder) = &mut self.decoder {
            let mut text = String::with_capacity(2 * MEGABYTE);
            let _ = decoder.decode_to_string(&bytes, &mut text, false);
            self.pending.extend(text.as_bytes());
        } else {
            self.pending.extend(&bytes);
        }
        Ok(!bytes.is_empty())
    }

    /// How many of the pending bytes make the next piece.
    fn next_length(&mut self) -> io::Result<usize> {
        loop {
            let searched = self.pending.len().saturating_sub(1);
            if !self.read_more()? {
                let is_padding = |byte: &u8| matches!(byte, 0 | 0x1a);
                let length = self.pending.iter().rposition(|byte| !is_padding(byte));
                self.pending.truncate(length.map_or(0, |last| last + 1));
                return Ok(self.pending.len());
            }
            // A last carriage return may be half of a line end.
            let new = &self.pending[searched..];
            let new = new.strip_suffix(b"\r").unwrap_or(new);
            if let Some(last) = new.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
                return Ok(searched + last + 1);
            } else if self.pending.len() >= LONGEST_LINE {
                return Ok(self.pending.len());
            }
        }
    }
}

impl Iterator for Pieces {
    type Item = io::Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = match self.next_length() {
            Ok(0) => return None,
            Ok(length) => self.pending.split_off(length),
            Err(cause) => return Some(Err(cause)),
        };
        let text = decoded(std::mem::replace(&mut self.pending, rest));
        let (place, line) = (self.place, self.line);
        (self.place, self.line) = (place + text.len(), line + line_ends(&text));
        Some(Ok(Piece { text, place, line }))
    }
}

/// A line, with its end if it has one.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub place: usize,
    pub number: usize,
}

impl<'a> Line<'a> {
    /// The part of it that lies in a section.
    pub fn within(self, section: &Range<usize>) -> &'a str {
        let own = |place: usize| place.saturating_sub(self.place).min(self.text.len());
        self.text.get(own(section.start)..own(section.end)).unwrap_or("")
    }
}

/// Visits each line that starts before a place.
pub fn lines(path: &Path, end: usize, mut visit: impl FnMut(Line)) -> io::Result<()> {
    for piece in Pieces::open(path)? {
        let Piece { text, mut place, line } = piece?;
        for (number, text) in (line..).zip(text.split_inclusive('\n')) {
            if place >= end {
                return Ok(());
            }
            visit(Line { text, place, number });
            place += text.len();
        }
    }
    Ok(())
}

/// The last lines of a file that are not blank; none if it cannot be read.
pub fn tail(path: &Path, count: usize) -> Vec<String> {
    const LONGEST: usize = 1000;
    let mut last = VecDeque::new();
    for Piece { text, .. } in Pieces::open(path).into_iter().flatten().map_while(Result::ok) {
        let newest =
            Vec::from_iter(text.lines().rev().filter(|own| !own.trim().is_empty()).take(count));
        last.extend(newest.into_iter().rev().map(|line| line.chars().take(LONGEST).collect()));
        last.drain(..last.len().saturating_sub(count));
    }
    last.into()
}

/// A match of a pattern in a window of the text.
pub struct Match<'a> {
    pub window: &'a str,
    pub groups: &'a CaptureLocations,
    /// Where the whole match lies in the window, and where the window starts in the file.
    pub range: Range<usize>,
    pub window_place: usize,
    first_line: usize,
}

impl Match<'_> {
    /// The number of the line that holds a place of the match.
    pub fn line_at(&self, place: usize) -> usize {
        self.first_line + line_ends(&self.window[self.range.start..place])
    }

    /// The whole line on which it starts.
    pub fn line(&self) -> &str {
        let start = self.window[..self.range.start].rfind('\n').map_or(0, |end| end + 1);
        self.window[start..].lines().next().unwrap_or("")
    }
}

fn boundary_before(text: &str, place: usize) -> usize {
    (0..=place).rfind(|&place| text.is_char_boundary(place)).unwrap_or(0)
}

/// Visits the matches of a pattern in a section, in order.
pub fn matches(
    path: &Path,
    section: &Range<usize>,
    pattern: &Regex,
    mut visit: impl FnMut(Match) -> ControlFlow<()>,
) -> io::Result<()> {
    let (mut pieces, mut groups) = (Pieces::open(path)?, pattern.capture_locations());
    let (mut window, mut window_place) = (String::new(), 0);
    // The search goes on from `next`. Line ends have been counted up to `counted` in the window.
    let (mut next, mut counted, mut line) = (section.start, 0, 1);
    loop {
        let mut is_last = false;
        while window.len() < WINDOW && !is_last {
            let piece = pieces.next().transpose()?;
            window += piece.as_ref().map_or("", |piece| &piece.text);
            is_last = piece.is_none() || window_place + window.len() >= section.end;
        }
        window.truncate(boundary_before(&window, window.len().min(section.end - window_place)));
        let settled = if is_last { window.len() + 1 } else { window.len() - LONGEST_MATCH };
        while next - window_place < settled
            && let Some(found) = pattern.captures_read_at(&mut groups, &window, next - window_place)
            && found.start() < settled
        {
            line += line_ends(&window[counted..found.start()]);
            counted = found.start();
            let step = window[found.end()..].chars().next().map_or(1, char::len_utf8);
            next = window_place + found.end() + if found.is_empty() { step } else { 0 };
            let (window, groups, range) = (&window[..], &groups, found.range());
            if visit(Match { window, groups, range, window_place, first_line: line }).is_break() {
                return Ok(());
            }
        }
        if is_last {
            return Ok(());
        }
        // One character stays before the next search, for `^` and `\b`.
        let resume = boundary_before(&window, settled);
        let dropped = boundary_before(&window, resume - 1).max(counted);
        next = next.max(window_place + resume);
        line += line_ends(&window[counted..dropped]);
        window.drain(..dropped);
        (window_place, counted) = (window_place + dropped, 0);
    }
}

/// The text between the last match of one pattern and the next of another; `None` if the first has none.
pub fn section(
    path: &Path,
    after: Option<&Regex>,
    before: Option<&Regex>,
) -> io::Result<Option<Range<usize>>> {
    let mut start = after.is_none().then_some(0);
    if let Some(after) = after {
        matches(path, &WHOLE, after, |found| {
            start = Some(found.window_place + found.range.end);
            ControlFlow::Continue(())
        })?;
    }
    let Some(mut section) = start.map(|start| start..usize::MAX) else { return Ok(None) };
    if let Some(before) = before {
        matches(path, &section.clone(), before, |found| {
            section.end = found.window_place + found.range.start;
            ControlFlow::Break(())
        })?;
    }
    Ok(Some(section))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::regex;

    #[test]
    fn matches_and_lines_are_the_same_across_windows() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        let filler = "\u{b5}m ".repeat(250);
        let steps = 2 * WINDOW / filler.len() + 999;
        let text: String = (0..steps).map(|k| format!("step\r\n {k} {filler}\r\n")).collect();
        std::fs::write(&path, text).unwrap();
        let mut count = 0;
        matches(&path, &WHOLE, &regex(r"(?m)^step\n (\d+)"), |found| {
            let (start, end) = found.groups.get(1).unwrap();
            assert_eq!(found.window[start..end].parse(), Ok(count));
            assert_eq!(found.line_at(start), 2 * count + 2);
            count += 1;
            ControlFlow::Continue(())
        })
        .unwrap();
        assert_eq!(count, steps);
        let after = regex(&format!(" {} ", steps - 5));
        let section = section(&path, Some(&after), Some(&regex("step"))).unwrap().unwrap();
        let mut inside = String::new();
        lines(&path, section.end, |line| inside += line.within(&section)).unwrap();
        assert_eq!(inside, filler + "\n");
    }
}
