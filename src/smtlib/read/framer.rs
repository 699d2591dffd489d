//! Cuts the input into one balanced command at a time, and never reads past its end.

use std::io::{self, Read};

use super::decode::Decoder;
use super::tokens::is_blank;
use crate::smtlib::{Cause, Error, Position, limits};

/// Less text than this is not worth handing to another thread.
const BYTES_BETWEEN_CUTS: usize = 1 << 14;

/// The text of one command, from `(` to `)`.
pub struct Frame {
    pub text: String,
    pub start: Position,
    /// Offsets of some opening parentheses, evenly spread, at which the text may be cut.
    pub(super) cuts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Code,
    /// Inside a comment, a string or a quoted symbol, which this byte ends.
    Until(u8),
}

/// How far a command has been read.
struct Progress {
    mode: Mode,
    depth: usize,
    length: usize,
    /// Where the latest comment, string or quoted symbol starts.
    opened: usize,
    cuts: Vec<usize>,
}

impl Progress {
    /// How many of `bytes` finish the command, if they do.
    fn scan(&mut self, bytes: &[u8]) -> Option<usize> {
        for (index, &byte) in bytes.iter().enumerate() {
            match (self.mode, byte) {
                (Mode::Until(end), _) if byte == end => self.mode = Mode::Code,
                (Mode::Code, b'(') => {
                    self.depth += 1;
                    if self.length + index >= self.cuts.len() * BYTES_BETWEEN_CUTS {
                        self.cuts.push(self.length + index);
                    }
                }
                (Mode::Code, b')') if self.depth == 1 => {
                    self.length += index + 1;
                    return Some(index + 1);
                }
                (Mode::Code, b')') => self.depth -= 1,
                (Mode::Code, b';' | b'"' | b'|') => {
                    self.mode = Mode::Until(if byte == b';' { b'\n' } else { byte });
                    self.opened = self.length + index;
                }
                _ => {}
            }
        }
        self.length += bytes.len();
        None
    }
}

/// A source of commands.
pub struct Script<R> {
    decoder: Decoder<R>,
    chunk: String,
    used: usize,
    position: Position,
}

impl<R: Read> Script<R> {
    pub fn new(input: R) -> Self {
        let decoder = Decoder::new(input);
        Script { decoder, chunk: String::new(), used: 0, position: Position::START }
    }

    /// `None` at the end of the input.
    pub fn next_frame(&mut self) -> io::Result<Option<Result<Frame, Error>>> {
        loop {
            self.skip_while(is_blank)?;
            match self.rest().bytes().next() {
                None => return Ok(None),
                Some(b';') => self.skip_while(|next| next != '\n')?,
                Some(b'(') => return self.command().map(Some),
                Some(_) => return self.stray_text().map(|error| Some(Err(error))),
            }
        }
    }

    fn rest(&self) -> &str {
        &self.chunk[self.used..]
    }

    fn advance(&mut self, count: usize) {
        self.position = self.position.after(&self.rest()[..count]);
        self.used += count;
    }

    /// Whether any text is left. Waits for some if need be.
    fn refill(&mut self) -> io::Result<bool> {
        while self.rest().is_empty() {
            let Some(chunk) = self.decoder.next_chunk()? else { return Ok(false) };
            let at_start = self.position == Position::START;
            self.used = if at_start && chunk.starts_with('\u{feff}') { 3 } else { 0 };
            self.chunk = chunk;
        }
        Ok(true)
    }

    fn skip_while(&mut self, skips: impl Fn(char) -> bool) -> io::Result<()> {
        while self.refill()? {
            let end = self.rest().find(|next| !skips(next));
            self.advance(end.unwrap_or(self.rest().len()));
            if end.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn stray_text(&mut self) -> io::Result<Error> {
        let start = self.position;
        let message = if self.rest().starts_with(')') {
            self.advance(1);
            "unbalanced parentheses: this ')' closes nothing"
        } else {
            self.skip_while(|next| !matches!(next, '\n' | '(' | ';'))?;
            "text outside any command: a command starts with '(', and a comment with ';'"
        };
        Ok(Cause::Syntax(message.into()).at(start))
    }

    fn command(&mut self) -> io::Result<Result<Frame, Error>> {
        let mut frame = Frame { text: String::new(), start: self.position, cuts: Vec::new() };
        let mut progress =
            Progress { mode: Mode::Code, depth: 0, length: 0, opened: 0, cuts: Vec::new() };
        let mut end = None;
        while end.is_none() && self.refill()? {
            end = progress.scan(self.rest().as_bytes());
            let count = end.unwrap_or(self.rest().len());
            if progress.length <= limits::COMMAND_BYTES {
                frame.text.push_str(&self.rest()[..count]);
            }
            self.advance(count);
        }
        Ok(if progress.length > limits::COMMAND_BYTES {
            let message = format!("a command may have {} bytes", limits::COMMAND_BYTES);
            Err(Cause::Limit(message).at(frame.start))
        } else if end.is_none() {
            Err(unfinished(&frame, &progress))
        } else {
            Ok(Frame { cuts: progress.cuts, ..frame })
        })
    }
}

fn unfinished(frame: &Frame, progress: &Progress) -> Error {
    let (what, offset) = match progress.mode {
        Mode::Until(b'"') => ("this string is never closed".into(), progress.opened),
        Mode::Until(b'|') => ("this quoted symbol is never closed".into(), progress.opened),
        _ => (format!("unbalanced parentheses, this command lacks {} ')'", progress.depth), 0),
    };
    let position = frame.start.after(&frame.text[..offset]);
    Cause::Syntax(format!("unexpected end of input: {what}")).at(position)
}
