//! Text in the encoding that a `charset` parameter names. No conversion here is lossy.

use std::{borrow::Cow, error::Error, fmt};

/// Why bytes could not be read as text. Each variant holds the complete message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CharsetError {
    Unknown(String),
    Malformed(String),
}

impl fmt::Display for CharsetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Unknown(message) | Self::Malformed(message)) = self;
        f.write_str(message)
    }
}

impl Error for CharsetError {}

/// Decodes text in `charset`, or in UTF-8 if none is given. If the charset is a Unicode one, a
/// byte-order mark overrides it.
pub(crate) fn decode_text<'a>(
    bytes: &'a [u8],
    charset: Option<&str>,
) -> Result<Cow<'a, str>, CharsetError> {
    let labelled = charset.map_or(Ok(Charset::Utf8), Charset::require)?;
    match (labelled, byte_order_mark(bytes)) {
        // The mark of UTF-32LE is also that of UTF-16LE followed by a NUL.
        (Charset::Utf16(_), Some((Charset::Utf32(Order::Little), _))) => {
            Charset::Utf16(Order::Little).decode(bytes, 2)
        }
        (Charset::Utf8 | Charset::Utf16(_) | Charset::Utf32(_), Some((marked, length))) => {
            marked.decode(bytes, length)
        }
        _ => labelled.decode(bytes, 0),
    }
}

/// Decodes JSON or XML. If the first bytes reveal a Unicode encoding, that overrides `charset`.
pub(crate) fn decode_document<'a>(
    bytes: &'a [u8],
    charset: Option<&str>,
) -> Result<Cow<'a, str>, CharsetError> {
    if let Some((marked, length)) = byte_order_mark(bytes) {
        return marked.decode(bytes, length);
    }
    // Both formats begin with an ASCII character and never contain a NUL.
    let charset = match bytes {
        [0, 0, 0, 1..=0x7F, ..] => Charset::Utf32(Order::Big),
        [1..=0x7F, 0, 0, 0, ..] => Charset::Utf32(Order::Little),
        [0, 1..=0x7F, ..] => Charset::Utf16(Order::Big),
        [1..=0x7F, 0, ..] => Charset::Utf16(Order::Little),
        _ => charset.map_or(Ok(Charset::Utf8), Charset::require)?,
    };
    charset.decode(bytes, 0)
}

/// Encodes text. Returns `None` if the charset is unknown or lacks one of the characters.
pub(crate) fn encode_text<'a>(text: &'a str, charset: &str) -> Option<Cow<'a, [u8]>> {
    Charset::find(charset)?.encode(text)
}

/// The encoding that a leading mark stands for, and the mark's length.
fn byte_order_mark(bytes: &[u8]) -> Option<(Charset, usize)> {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => Some((Charset::Utf8, 3)),
        [0, 0, 0xFE, 0xFF, ..] => Some((Charset::Utf32(Order::Big), 4)),
        [0xFF, 0xFE, 0, 0, ..] => Some((Charset::Utf32(Order::Little), 4)),
        [0xFE, 0xFF, ..] => Some((Charset::Utf16(Order::Big), 2)),
        [0xFF, 0xFE, ..] => Some((Charset::Utf16(Order::Little), 2)),
        _ => None,
    }
}

/// The common charsets are implemented here, because `encoding_rs` is optional, treats ISO-8859-1
/// and US-ASCII as windows-1252, cannot write UTF-16 and lacks UTF-32.
#[derive(Clone, Copy)]
enum Charset {
    Utf8,
    Ascii,
    Latin1,
    Windows1252,
    Utf16(Order),
    Utf32(Order),
    #[cfg(feature = "charsets")]
    Other(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Big,
    Little,
    /// Big-endian, and written with a byte-order mark.
    Marked,
}

#[rustfmt::skip]
const LABELS: &[(Charset, &[&str])] = &[
    (Charset::Utf8, &["utf-8", "utf8", "unicode-1-1-utf-8"]),
    (Charset::Latin1, &[
        "iso-8859-1", "iso8859-1", "iso8859_1", "iso88591", "iso_8859-1", "iso_8859-1:1987",
        "latin1", "latin-1", "l1", "cp819", "ibm819", "iso-ir-100", "csisolatin1",
    ]),
    (Charset::Ascii, &["us-ascii", "ascii", "ansi_x3.4-1968", "iso646-us", "csascii"]),
    (Charset::Windows1252, &["windows-1252", "cp1252", "x-cp1252"]),
    (Charset::Utf16(Order::Marked), &["utf-16", "utf16"]),
    (Charset::Utf16(Order::Big), &["utf-16be", "utf16be"]),
    (Charset::Utf16(Order::Little), &["utf-16le", "utf16le"]),
    (Charset::Utf32(Order::Marked), &["utf-32", "utf32"]),
    (Charset::Utf32(Order::Big), &["utf-32be", "utf32be"]),
    (Charset::Utf32(Order::Little), &["utf-32le", "utf32le"]),
];

/// Bytes 0x80 to 0x9F of windows-1252, which elsewhere agrees with ISO-8859-1.
#[rustfmt::skip]
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

impl Charset {
    fn find(label: &str) -> Option<Self> {
        let label = label.trim_ascii();
        let built_in = LABELS
            .iter()
            .find(|(_, labels)| labels.iter().any(|known| known.eq_ignore_ascii_case(label)));
        #[cfg(feature = "charsets")]
        if built_in.is_none() {
            return encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
                .map(Self::Other);
        }
        built_in.map(|&(charset, _)| charset)
    }

    fn require(label: &str) -> Result<Self, CharsetError> {
        Self::find(label).ok_or_else(|| {
            let label: String = label.chars().take(64).collect();
            CharsetError::Unknown(format!(
                "the charset {label:?} is not supported; send UTF-8"
            ))
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Windows1252 => "windows-1252",
            Self::Utf16(Order::Little) => "UTF-16LE",
            Self::Utf16(_) => "UTF-16BE",
            Self::Utf32(Order::Little) => "UTF-32LE",
            Self::Utf32(_) => "UTF-32BE",
            #[cfg(feature = "charsets")]
            Self::Other(encoding) => encoding.name(),
        }
    }

    /// Decodes what follows the first `skip` bytes.
    fn decode(self, bytes: &[u8], skip: usize) -> Result<Cow<'_, str>, CharsetError> {
        self.try_decode(&bytes[skip..]).map_err(|offset| {
            CharsetError::Malformed(format!(
                "the text is not valid {} at byte {}; send UTF-8, or name its encoding in the \
                 `charset` parameter of Content-Type",
                self.name(),
                skip + offset,
            ))
        })
    }

    /// Fails with the offset of the first malformed sequence.
    fn try_decode(self, bytes: &[u8]) -> Result<Cow<'_, str>, usize> {
        let utf8 = || {
            str::from_utf8(bytes)
                .map(Cow::Borrowed)
                .map_err(|error| error.valid_up_to())
        };
        match self {
            Self::Utf8 => utf8(),
            Self::Ascii => bytes
                .iter()
                .position(|byte| !byte.is_ascii())
                .map_or_else(utf8, Err),
            Self::Latin1 | Self::Windows1252 if bytes.is_ascii() => utf8(),
            Self::Latin1 => Ok(bytes.iter().copied().map(char::from).collect()),
            Self::Windows1252 => Ok(bytes.iter().copied().map(from_windows_1252).collect()),
            Self::Utf16(order) => decode_utf16(bytes, order).map(Cow::Owned),
            Self::Utf32(order) => decode_utf32(bytes, order).map(Cow::Owned),
            #[cfg(feature = "charsets")]
            Self::Other(encoding) => decode_other(bytes, encoding).map(Cow::Owned),
        }
    }

    fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        match self {
            Self::Utf8 => Some(text.as_bytes().into()),
            _ if text.is_empty() => Some(Cow::Borrowed(&[])),
            Self::Ascii | Self::Latin1 | Self::Windows1252 if text.is_ascii() => {
                Some(text.as_bytes().into())
            }
            Self::Ascii => None,
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).ok()).collect(),
            Self::Windows1252 => text.chars().map(to_windows_1252).collect(),
            Self::Utf16(order) => {
                let units = order.mark().encode_utf16().chain(text.encode_utf16());
                Some(
                    units
                        .flat_map(|unit| order.arrange(unit.to_be_bytes()))
                        .collect(),
                )
            }
            Self::Utf32(order) => {
                let units = order.mark().chars().chain(text.chars()).map(u32::from);
                Some(
                    units
                        .flat_map(|unit| order.arrange(unit.to_be_bytes()))
                        .collect(),
                )
            }
            #[cfg(feature = "charsets")]
            Self::Other(encoding) => {
                let (bytes, used, was_lossy) = encoding.encode(text);
                (used == encoding && !was_lossy).then_some(bytes)
            }
        }
    }
}

impl Order {
    fn mark(self) -> &'static str {
        if self == Self::Marked { "\u{FEFF}" } else { "" }
    }

    /// Converts a code unit between this order and big-endian, in either direction.
    fn arrange<const N: usize>(self, mut unit: [u8; N]) -> [u8; N] {
        if self == Self::Little {
            unit.reverse();
        }
        unit
    }
}

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => byte.into(),
    }
}

fn to_windows_1252(c: char) -> Option<u8> {
    u8::try_from(c)
        .into_iter()
        .chain(0x80..=0x9F)
        .find(|&byte| from_windows_1252(byte) == c)
}

fn decode_utf16(bytes: &[u8], order: Order) -> Result<String, usize> {
    let (units, rest) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    let mut offset = 0;
    for c in char::decode_utf16(
        units
            .iter()
            .map(|&unit| u16::from_be_bytes(order.arrange(unit))),
    ) {
        let c = c.map_err(|_| offset)?;
        text.push(c);
        offset += 2 * c.len_utf16();
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(offset)
    }
}

fn decode_utf32(bytes: &[u8], order: Order) -> Result<String, usize> {
    let (units, rest) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    for (index, &unit) in units.iter().enumerate() {
        text.push(char::from_u32(u32::from_be_bytes(order.arrange(unit))).ok_or(4 * index)?);
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(4 * units.len())
    }
}

#[cfg(feature = "charsets")]
fn decode_other(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<String, usize> {
    use encoding_rs::DecoderResult;

    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    let mut offset = 0;
    loop {
        // The decoder writes only into spare capacity, and needs room for a whole character.
        text.reserve(bytes.len() - offset + 8);
        let (result, read) =
            decoder.decode_to_string_without_replacement(&bytes[offset..], &mut text, true);
        offset += read;
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                return Err(offset.saturating_sub(usize::from(length + after)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latin_1_is_not_windows_1252() {
        assert_eq!(
            decode_text(b"\xE9\x80", Some("ISO-8859-1")).unwrap(),
            "é\u{80}"
        );
        assert_eq!(decode_text(b"\xE9\x80", Some("cp1252")).unwrap(), "é€");
        assert_eq!(*encode_text("é€", "cp1252").unwrap(), *b"\xE9\x80");
        assert_eq!(encode_text("€", "latin1"), None);
        assert_eq!(encode_text("\u{80}", "cp1252"), None);
        assert_eq!(encode_text("é", "ascii"), None);
    }

    #[test]
    fn a_mark_overrides_only_unicode_labels_in_text() {
        assert_eq!(decode_text(b"\xFF\xFE\xE9\0", None).unwrap(), "é");
        assert_eq!(decode_text(b"\xFF\xFE\0\0", Some("utf-16")).unwrap(), "\0");
        assert_eq!(decode_text(b"\xFF\xFE", Some("latin1")).unwrap(), "ÿþ");
        assert_eq!(
            decode_document(b"\xEF\xBB\xBF1", Some("latin1")).unwrap(),
            "1"
        );
    }

    #[test]
    fn unicode_round_trips_and_documents_need_no_label() {
        assert_eq!(*encode_text("hé", "UTF-16").unwrap(), *b"\xFE\xFF\0h\0\xE9");
        for label in [
            "utf-8", "utf-16", "utf-16be", "utf-16le", "utf-32", "utf-32be", "utf-32le",
        ] {
            for text in ["1", "\"一é😀\""] {
                let bytes = encode_text(text, label).unwrap();
                assert_eq!(decode_text(&bytes, Some(label)).unwrap(), text, "{label}");
                assert_eq!(decode_document(&bytes, None).unwrap(), text, "{label}");
            }
        }
    }

    #[test]
    fn errors_give_the_offset() {
        for (bytes, label, place) in [
            (&b"\xEF\xBB\xBFa\xE9"[..], "utf-8", "UTF-8 at byte 4"),
            (b"a\xC3\xA9", "ascii", "US-ASCII at byte 1"),
            (b"\0a\xD8\0\0a", "utf-16", "UTF-16BE at byte 2"),
            (b"a\0b", "utf-16le", "UTF-16LE at byte 2"),
            (b"\0\0\0a\0\x11\0\0", "utf-32", "UTF-32BE at byte 4"),
            #[cfg(feature = "charsets")]
            (b"ab\x82", "shift_jis", "Shift_JIS at byte 2"),
        ] {
            let error = decode_text(bytes, Some(label)).unwrap_err();
            assert!(
                matches!(&error, CharsetError::Malformed(m) if m.contains(place)),
                "{error}"
            );
        }
        assert!(matches!(
            decode_text(b"", Some("no-such")),
            Err(CharsetError::Unknown(_))
        ));
    }

    #[cfg(feature = "charsets")]
    #[test]
    fn other_charsets_round_trip() {
        let text = "日本語".repeat(100);
        let bytes = encode_text(&text, "Shift_JIS").unwrap();
        assert_eq!(decode_text(&bytes, Some("Shift_JIS")).unwrap(), text);
        assert_eq!(encode_text("😀", "Shift_JIS"), None);
    }
}
