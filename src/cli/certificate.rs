//! The file that `--certificate` names. It never holds an earlier run's certificate, or part of one.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::batch::files;

/// Checks `path` before any work is done, and clears it. `script` is `None` for standard input.
pub fn prepare(path: &Path, script: Option<&Path>) -> io::Result<()> {
    if files::is_stdout(path) {
        return Err(io::Error::other(
            "--certificate needs a file: standard output holds replies only",
        ));
    }
    files::check_writable(path)?;
    let Some(old) = path.metadata().ok().filter(fs::Metadata::is_file) else { return Ok(()) };
    let script =
        script.filter(|script| !files::is_stdout(script)).unwrap_or(Path::new("/dev/stdin"));
    if script.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (old.dev(), old.ino())) {
        return Err(io::Error::other(format!("'{}' is the script itself", path.display())));
    }
    // A link stays a link.
    if path.is_symlink() { File::create(path).map(drop) } else { fs::remove_file(path) }
}
