//! Runs the binary, all at once or over a live pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub const BINARY: &str = env!("CARGO_BIN_EXE_tqe-smt");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Finished {
    pub stdout: String,
    pub stderr: String,
    pub code: Option<i32>,
}

pub fn spawn(flags: &str) -> Child {
    let mut command = Command::new(BINARY);
    command.args(flags.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn run(flags: &str, input: impl AsRef<[u8]>) -> Finished {
    let (mut child, input) = (spawn(flags), input.as_ref());
    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The binary may end before it has read everything.
        scope.spawn(move || pipe.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    Finished { stdout, stderr, code: output.status.code() }
}

/// A process whose input stays open, so that each reply must come without more input.
pub struct Dialogue {
    child: Child,
    lines: Receiver<String>,
}

impl Dialogue {
    pub fn start(flags: &str) -> Dialogue {
        let (mut child, (sender, lines)) = (spawn(flags), channel());
        let output = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        Dialogue { child, lines }
    }

    /// Without a line end. If the process has gone, its replies will show it.
    pub fn send(&mut self, commands: impl AsRef<[u8]>) {
        let _ = self.child.stdin.as_ref().unwrap().write_all(commands.as_ref());
    }

    pub fn line(&mut self) -> String {
        self.lines.recv_timeout(PATIENCE).expect("a reply")
    }

    /// The next S-expression.
    pub fn reply(&mut self) -> String {
        let mut text = self.line();
        while text.matches('(').count() > text.matches(')').count() {
            text = text + "\n" + &self.line();
        }
        text
    }

    pub fn ask(&mut self, command: &str) -> String {
        self.send(command);
        self.reply()
    }

    /// Each line is a command that must get `success`.
    pub fn tell(&mut self, commands: &str) {
        for command in commands.lines() {
            assert_eq!(self.ask(command), "success", "{command}");
        }
    }

    /// Waits for the process to end of its own accord.
    pub fn exit_code(mut self) -> Option<i32> {
        assert!(self.lines.recv_timeout(PATIENCE).is_err(), "an unread reply");
        assert_eq!(self.lines.try_recv(), Err(std::sync::mpsc::TryRecvError::Disconnected));
        self.child.wait().unwrap().code()
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Assertions that no solver based on resolution refutes in a lifetime: 31 pigeons in 30 holes.
pub fn pigeonhole() -> String {
    let mut script = String::new();
    for pigeon in 0..=30 {
        let seats: Vec<_> = (0..30).map(|hole| format!("p{pigeon}h{hole}")).collect();
        script.extend(seats.iter().map(|seat| format!("(declare-const {seat} Bool)")));
        script += &format!("(assert (or {}))", seats.join(" "));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..30).map(move |hole| (other, hole))) {
            script += &format!("(assert (not (and p{pigeon}h{hole} p{other}h{hole})))");
        }
    }
    script
}
