//! A temporary folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::process::{BINARY, Finished};

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are split as a shell would split them.
    pub fn run(&self, arguments: &str) -> Finished {
        let mut command = Command::new(BINARY);
        command.args(shlex::split(arguments).unwrap()).current_dir(&self.0);
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Finished { code: output.status.code(), stdout, stderr }
    }

    /// What a shell prints for `line`, on both channels, with `tqe-smt` on its path.
    pub fn shell(&self, line: &str) -> String {
        let line = format!("exec 2>&1; PATH=\"${{0%/*}}:$PATH\"; {line}");
        let output = Command::new("sh").args(["-c", &line, BINARY]).current_dir(&self.0).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    }

    /// Checks the exit code, and that each of `phrases` is printed on either channel.
    #[track_caller]
    pub fn expect(&self, arguments: &str, code: i32, phrases: &[&str]) -> Finished {
        let ran = self.run(arguments);
        let printed = format!("{}{}", ran.stdout, ran.stderr);
        assert_eq!(ran.code, Some(code), "{arguments}\n{printed}");
        for phrase in phrases {
            assert!(printed.contains(phrase), "{arguments}\nlacks: {phrase}\n{printed}");
        }
        ran
    }

    pub fn json(&self, arguments: &str) -> serde_json::Value {
        let ran = self.run(arguments);
        serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}{}", ran.stdout, ran.stderr))
    }
}
