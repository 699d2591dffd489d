//! What a checker's replies say of a certificate.

use std::time::Duration;

use crate::certificate::count_checks;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Each check got `unsat`, and there was no other reply.
    Confirmed,
    /// A check got `sat`.
    Refuted,
    /// The checker gave up, or refused a command.
    Unconfirmed,
    /// None was written.
    Uncertified,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Confirmed => "confirmed",
            Verdict::Refuted => "refuted",
            Verdict::Unconfirmed => "unconfirmed",
            Verdict::Uncertified => "uncertified",
        }
    }

    /// With what is amiss, if anything is.
    pub fn of(certificate: &str, output: &str) -> (Verdict, String) {
        let replies: Vec<_> = output.lines().map(str::trim).filter(|l| !l.is_empty()).collect();
        let checks = count_checks(certificate);
        match replies.iter().zip(1..).find(|(reply, _)| **reply != "unsat") {
            Some((&"sat", number)) => {
                (Verdict::Refuted, format!("check {number} of {checks}: sat"))
            }
            Some((reply, number)) => {
                (Verdict::Unconfirmed, format!("check {number} of {checks}: {reply}"))
            }
            None if replies.len() == checks && checks > 0 => (Verdict::Confirmed, String::new()),
            None => {
                (Verdict::Unconfirmed, format!("{} of {checks} checks got a reply", replies.len()))
            }
        }
    }
}

/// One checker on one script's certificate.
#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub verdict: Verdict,
    /// The checker's alone.
    pub time: Duration,
}
