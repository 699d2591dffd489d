//! Flags, exit codes, channels and the limits on time and memory.

use std::io::Write;

use crate::process::{Dialogue, pigeonhole, run, spawn};

#[test]
fn a_mistyped_flag_is_an_error() {
    for flags in [
        "-smt3",
        "--incremantal",
        "-T:soon",
        "timout=5",
        "timeout=x",
        "--form=xnf",
        "-z",
        "--lang=sygus",
        "--threads 0",
        "missing.smt2",
    ] {
        let result = run(flags, "(echo \"ran\")");
        assert_eq!((result.code, result.stdout.as_str()), (Some(2), ""), "{flags}");
        assert!(result.stderr.starts_with("error: "), "{flags}: {}", result.stderr);
    }
}

#[test]
fn a_bad_command_sets_the_exit_code_and_the_script_goes_on() {
    let result = run("", "(assert zz)\n(frobnicate)\n(check-sat)");
    assert_eq!(
        result.stdout,
        "(error \"line 1 column 9: unknown constant zz\")\nunsupported\nsat\n"
    );
    assert_eq!(
        (result.code, result.stderr.as_str()),
        (Some(1), "; line 2: unknown command frobnicate\n")
    );
}

#[test]
fn help_and_completions() {
    let help = run("--help", "").stdout;
    assert!(help.contains("Examples:") && help.contains("Exit codes:"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&format!("completions {shell}"), "").stdout.contains("threads"));
    }
}

#[test]
fn statistics_stay_off_standard_output() {
    let result = run("--stats", "(declare-const a Real)(get-qe (exists ((x Real)) (< 0 x a)))");
    assert_eq!(result.stdout, "(> a 0.0)\n");
    assert!(result.stderr.contains("time-read: ") && result.stderr.contains("rows-made: "));
}

#[test]
fn the_form_flag_gives_its_shape() {
    let script = "(declare-const p Bool)(declare-const q Bool)(declare-const r Bool)";
    let reply = |flags, term| run(flags, format!("{script}(get-qe {term})")).stdout;
    assert_eq!(reply("--form dnf", "(and p (or q r))"), "(or (and p q) (and p r))\n");
    assert_eq!(reply("--form cnf", "(or p (and q r))"), "(and (or p q) (or p r))\n");
}

#[test]
fn replies_can_go_to_a_file() {
    let file = format!("{}/replies.txt", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&file, "").unwrap();
    let to = |target: &str| format!("(set-option :regular-output-channel \"{target}\")");
    let result = run("", format!("{}(echo \"a\"){}(echo \"b\")", to(&file), to("stdout")));
    assert_eq!(
        (std::fs::read_to_string(&file).unwrap(), result.stdout),
        ("a\n".into(), "b\n".into())
    );
}

#[test]
fn after_a_time_limit_the_next_command_works() {
    let mut solver = Dialogue::start("-in -t:30 --threads 1");
    solver.send(format!("(push){}", pigeonhole()));
    assert_eq!(solver.ask("(check-sat)"), "unknown");
    assert_eq!(solver.ask("(get-info :reason-unknown)"), "(:reason-unknown \"timeout\")");
    let canceled = "(error \"tactic failed: canceled\")";
    assert_eq!(solver.ask("(apply (or-else smt skip))"), canceled);
    solver.send("(set-option :timeout 0)");
    assert_eq!(solver.ask("(apply (try-for smt 30))"), canceled);
    assert_eq!(solver.ask("(check-sat-using (try-for smt 30))"), "unknown");
    assert_eq!(
        solver.ask("(apply (or-else (try-for smt 30) skip) :print false)(echo \"on\")"),
        "on"
    );
    assert_eq!(solver.ask("(pop)(check-sat)"), "sat");
}

#[test]
fn the_time_limit_of_the_process_holds_while_it_waits_or_works() {
    for script in [String::new(), pigeonhole() + "(check-sat)"] {
        let mut solver = Dialogue::start("-in -T:1");
        solver.send(script);
        assert_eq!(solver.line(), "timeout");
        assert_eq!(solver.exit_code(), Some(0));
    }
}

#[test]
fn the_memory_limit_ends_the_process() {
    let mut solver = Dialogue::start("-in -memory:40");
    let names: Vec<_> = (0..1200).map(|index| format!("x{index}")).collect();
    solver
        .send(names.iter().map(|name| format!("(declare-const {name} Real)")).collect::<String>());
    assert_eq!(
        solver.ask(&format!("(assert (distinct {}))", names.join(" "))),
        "(error \"out of memory\")"
    );
    assert_eq!(solver.exit_code(), Some(101));
}

#[test]
fn a_closed_pipe_ends_the_process_quietly() {
    let mut child = spawn("");
    drop(child.stdout.take());
    // Another test's fork may hold the pipe open for a moment, so go on until the child is gone.
    while child.stdin.as_ref().unwrap().write_all(b"(echo \"a\")").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), vec![]));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_computation() {
    let mut solver = Dialogue::start("");
    assert_eq!(solver.ask(&(pigeonhole() + "(echo \"read\")(check-sat)")), "read");
    // Not SIGINT: a shell makes its background jobs, and so their children, ignore that.
    let kill = format!("kill -TERM {}", solver.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(solver.exit_code(), None);
}
