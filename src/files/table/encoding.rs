//! From a file's bytes to text.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254};

/// The texts that the bytes may be. Numbers are the same in all, and the names tell which it is.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let zeros = |parity: usize| {
        bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let quarter = bytes.len().min(400) / 4;
    let encodings = match Encoding::for_bom(bytes) {
        Some((marked, _)) => vec![marked],
        None if zeros(1) > quarter => vec![UTF_16LE],
        None if zeros(0) > quarter => vec![UTF_16BE],
        None if str::from_utf8(bytes).is_ok() => vec![UTF_8],
        None => vec![
            WINDOWS_1252,
            UTF_8,
            WINDOWS_1250,
            WINDOWS_1251,
            WINDOWS_1253,
            WINDOWS_1254,
            MACINTOSH,
            SHIFT_JIS,
            GBK,
            BIG5,
            EUC_KR,
        ],
    };
    let tidy = |text: &str| {
        text.trim_end_matches('\x1a')
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{feff}', "")
    };
    encodings.into_iter().map(move |encoding| tidy(&encoding.decode(bytes).0))
}
