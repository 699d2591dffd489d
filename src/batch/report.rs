//! A batch's records as a summary for people, and as JSON, CSV and JUnit for programs.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::certificates::Check;
use super::{Comparison, Measurement, Record};
use crate::markup::{escape, printable};

fn seconds(measurement: &Measurement) -> f64 {
    measurement.time.as_micros() as f64 / 1e6
}

fn total_seconds<'a>(measurements: impl Iterator<Item = &'a Measurement>) -> f64 {
    measurements.fold(0.0, |total, measurement| total + seconds(measurement))
}

/// One line, and below it the detail of a failure.
pub fn entry(record: &Record) -> String {
    let cells = |m: &Measurement| format!("{:8.3} s {:6} atoms", seconds(m), m.atoms);
    let word = record.snapshot.map_or(record.ours.status.name(), Comparison::name);
    let mut text = format!("{word:10} {}", cells(&record.ours));
    if let Some(peer) = &record.against {
        let _ = write!(text, "  | {:7} {}", peer.status.name(), cells(peer));
    }
    if let Some(check) = &record.certificate {
        let _ = write!(text, "  | {:11} {:8.3} s", check.verdict.name(), check.time.as_secs_f64());
    }
    let _ = writeln!(text, "  {}", printable(&record.script));
    if record.failure().is_some() {
        text.extend(record.detail.lines().map(|line| format!("    {}\n", printable(line))));
    }
    text
}

fn tally(words: impl Iterator<Item = &'static str>) -> String {
    let mut counts = BTreeMap::new();
    words.for_each(|word| *counts.entry(word).or_insert(0) += 1);
    counts.iter().map(|(word, count)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
}

pub fn summary(records: &[Record]) -> String {
    let mut text = String::from("\n");
    let ours: Vec<_> = records.iter().map(|record| &record.ours).collect();
    let theirs: Vec<_> = records.iter().filter_map(|record| record.against.as_ref()).collect();
    for (name, runs) in [("runs", ours), ("against", theirs)] {
        if !runs.is_empty() {
            let statuses = tally(runs.iter().map(|run| run.status.name()));
            let _ =
                writeln!(text, "{name}: {statuses}, in {:.3} s", total_seconds(runs.into_iter()));
        }
    }
    let snapshots =
        tally(records.iter().filter_map(|record| record.snapshot.map(Comparison::name)));
    if !snapshots.is_empty() {
        let _ = writeln!(text, "snapshots: {snapshots}");
    }
    let verdicts = tally(records.iter().filter_map(|r| Some(r.certificate?.verdict.name())));
    if !verdicts.is_empty() {
        let _ = writeln!(text, "certificates: {verdicts}");
    }
    let failed = failures(records);
    text + &format!("{} passed, {failed} failed\n", records.len() - failed)
}

pub fn failures(records: &[Record]) -> usize {
    records.iter().filter_map(Record::failure).count()
}

const COLUMNS: [&str; 13] = [
    "script",
    "passed",
    "snapshot",
    "status",
    "seconds",
    "atoms",
    "bytes",
    "against_status",
    "against_seconds",
    "against_atoms",
    "against_bytes",
    "certificate",
    "checker_seconds",
];

/// The last two are only there if a checker ran.
fn columns(records: &[Record]) -> &'static [&'static str] {
    let has_checker = records.iter().any(|record| record.certificate.is_some());
    &COLUMNS[..COLUMNS.len() - if has_checker { 0 } else { 2 }]
}

/// A value for each of the [`COLUMNS`].
fn cells(record: &Record) -> impl Iterator<Item = Value> {
    let measured = |m: &Measurement| {
        [json!(m.status.name()), json!(seconds(m)), json!(m.atoms), json!(m.bytes)]
    };
    let snapshot = record.snapshot.map(Comparison::name);
    let checked =
        |check: Check| [json!(check.verdict.name()), json!(check.time.as_micros() as f64 / 1e6)];
    [json!(record.script), json!(record.failure().is_none()), json!(snapshot)]
        .into_iter()
        .chain(measured(&record.ours))
        .chain(record.against.as_ref().map(measured).unwrap_or_default())
        .chain(record.certificate.map(checked).unwrap_or_default())
}

pub fn json(records: &[Record]) -> String {
    let columns = columns(records);
    let object = |record: &Record| -> Value {
        columns
            .iter()
            .copied()
            .zip(cells(record))
            .chain([("detail", json!(record.detail))])
            .collect()
    };
    let failed = failures(records);
    let scripts: Value = records.iter().map(object).collect();
    let report = json!({ "passed": records.len() - failed, "failed": failed, "scripts": scripts });
    format!("{report:#}\n")
}

/// The same path, spelt so that a spreadsheet takes it for neither a formula nor a number.
fn inert_path(path: &str) -> String {
    let starts_formula =
        path.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let is_number = path.parse::<f64>().is_ok() || !path.contains(char::is_alphabetic);
    let is_active = starts_formula || is_number || path.starts_with(char::is_control);
    if is_active && !path.starts_with('/') { format!("./{path}") } else { path.into() }
}

pub fn csv(records: &[Record]) -> String {
    let field = |cell| match cell {
        Value::Null => String::new(),
        Value::String(text) if text.contains([',', ';', '\t', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        Value::String(text) => text,
        other => other.to_string(),
    };
    let columns = columns(records);
    let row = |record: &Record| {
        let cells = [json!(inert_path(&record.script))].into_iter().chain(cells(record).skip(1));
        cells.take(columns.len()).map(field).collect::<Vec<_>>().join(",")
    };
    [columns.join(",")].into_iter().chain(records.iter().map(row)).map(|row| row + "\n").collect()
}

pub fn junit(records: &[Record]) -> String {
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    let (tests, failed) = (records.len(), failures(records));
    let time = total_seconds(records.iter().map(|record| &record.ours));
    let _ = writeln!(
        text,
        r#"<testsuite name="tqe-smt" tests="{tests}" failures="{failed}" errors="0" time="{time:.3}">"#
    );
    for record in records {
        // In an attribute, a parser would read these as spaces.
        let name = escape(&record.script).replace('\n', "&#10;").replace('\t', "&#9;");
        let time = seconds(&record.ours);
        let _ = write!(text, r#"<testcase classname="tqe-smt" name="{name}" time="{time:.3}">"#);
        if let Some(failure) = record.failure() {
            let detail = escape(&record.detail);
            let _ = write!(text, r#"<failure message="{failure}">{detail}</failure>"#);
        }
        text += "</testcase>\n";
    }
    text + "</testsuite>\n</testsuites>\n"
}
