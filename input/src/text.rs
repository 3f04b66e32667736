//! Text as people's editors and spreadsheets save it.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Fault;
use crate::stored::Stored;

const MOST_BYTES: u64 = 1 << 29;

/// Reads a text file in UTF-8, UTF-16 or a Western code page, with any line ends.
/// Lines come back ended by `\n`, and typographic spaces and minus signs as plain ones.
pub fn read_text(path: &Path) -> Result<String, Fault> {
    text_of(&Stored::File(path.into()))
}

pub(crate) fn text_of(stored: &Stored) -> Result<String, Fault> {
    let too_large = || Fault::TooLarge(format!("text may be at most {} MB", MOST_BYTES >> 20));
    let file = stored.open()?;
    if stored.length()? > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(too_large());
    }
    decode(&bytes).ok_or_else(|| Fault::Unsupported("this is not a text file".into()))
}

fn decode(bytes: &[u8]) -> Option<String> {
    let unmarked = match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        // Numbers and keys are ASCII, so the wrong code page can only garble a name.
        _ => WINDOWS_1252,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let plain = |c| match c {
        '\r' => Some('\n'),
        '\u{2212}' => Some('-'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        c => Some(c),
    };
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").chars().filter_map(plain).collect())
}
