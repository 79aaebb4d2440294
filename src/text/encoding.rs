//! From a file's bytes to text.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254};

/// What may be meant by bytes that are neither UTF-8 nor UTF-16. The first gives any bytes back unchanged.
static LEGACY: [&Encoding; 11] = [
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
];

/// The encodings that some bytes may be in, the likeliest first; never none.
pub fn candidates(bytes: &[u8]) -> Vec<&'static Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let has_zeros_at = |parity: usize| {
        start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4
    };
    match Encoding::for_bom(bytes) {
        Some((marked, _)) if marked != UTF_8 => vec![marked],
        _ if has_zeros_at(1) => vec![UTF_16LE],
        _ if has_zeros_at(0) => vec![UTF_16BE],
        _ if str::from_utf8(bytes).is_ok() => vec![UTF_8],
        _ => LEGACY.to_vec(),
    }
}

/// The texts that the bytes may be, the likeliest first, with plain line ends and no marks. Numbers
/// are the same in all, and names can tell which is meant.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    candidates(bytes).into_iter().map(move |encoding| {
        let text = encoding.decode(bytes).0;
        let text = text.trim_end_matches(['\x1a', '\0']);
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "")
    })
}
