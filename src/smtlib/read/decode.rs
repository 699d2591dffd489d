//! Bytes as editors save them, to UTF-8 with `\n` line ends.

use std::io::{self, Read};

const CHUNK_BYTES: usize = 1 << 15;

#[derive(Clone, Copy)]
enum Encoding {
    /// A byte that is not valid UTF-8 is read as Latin-1.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// A script starts with a byte-order mark or with ASCII, so two bytes tell.
    fn detect(start: &[u8]) -> Encoding {
        match start {
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Utf8,
        }
    }
}

/// A whole file at once.
pub fn decode(bytes: &[u8]) -> String {
    let mut decoder = Decoder::new(bytes);
    std::iter::from_fn(|| decoder.next_chunk().ok().flatten()).collect()
}

pub struct Decoder<R> {
    input: R,
    encoding: Option<Encoding>,
    /// The bytes read but not yet decoded are `buffer[..filled]`.
    buffer: Vec<u8>,
    filled: usize,
    after_return: bool,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Self {
        let buffer = vec![0; CHUNK_BYTES];
        Decoder { input, encoding: None, buffer, filled: 0, after_return: false, ended: false }
    }

    /// What one read gives, so that a live pipe is never waited on for more. `None` at the end.
    pub fn next_chunk(&mut self) -> io::Result<Option<String>> {
        let mut text = String::new();
        while text.is_empty() && !self.ended {
            match self.input.read(&mut self.buffer[self.filled..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            }
            if self.encoding.is_some() || self.filled >= 2 || self.ended {
                text = self.decode();
            }
        }
        Ok((!text.is_empty()).then(|| self.unify_line_ends(text)))
    }

    fn decode(&mut self) -> String {
        let bytes = &self.buffer[..self.filled];
        let (text, used) = match self.encoding.get_or_insert_with(|| Encoding::detect(bytes)) {
            Encoding::Utf8 => decode_utf8(bytes, self.ended),
            Encoding::Utf16(unit) => decode_utf16(bytes, *unit),
        };
        self.buffer.copy_within(used..self.filled, 0);
        self.filled -= used;
        text
    }

    fn unify_line_ends(&mut self, mut text: String) -> String {
        let continues_pair = self.after_return && text.starts_with('\n');
        self.after_return = text.ends_with('\r');
        if continues_pair {
            text.remove(0);
        }
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }
}

/// The text, and how many bytes it took. An unfinished character waits for more.
fn decode_utf8(bytes: &[u8], ended: bool) -> (String, usize) {
    let (mut text, mut used) = (String::with_capacity(bytes.len()), 0);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        let invalid = chunk.invalid();
        let unfinished = str::from_utf8(invalid).is_err_and(|error| error.error_len().is_none());
        if ended || !unfinished || used + invalid.len() < bytes.len() {
            text.extend(invalid.iter().copied().map(char::from));
            used += invalid.len();
        }
    }
    (text, used)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, usize) {
    let mut units: Vec<_> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
    units.pop_if(|last| (0xd800..0xdc00).contains(last));
    (String::from_utf16_lossy(&units), 2 * units.len())
}
