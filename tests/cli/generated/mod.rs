//! Seeded, well-typed programs that use their values again and again, to try the compiler's ownership decisions.
//!
//! Each must build, and print what an interpreter prints for which every use is a copy. To try many more:
//! `SEEDS=0..500 cargo test --test cli generated -- --ignored`.

mod exprs;
mod machine;
mod places;
mod program;
mod stmts;

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::sandbox::{Done, Sandbox};

const SCENARIOS: usize = 12;

#[test]
fn a_few_programs_print_what_copying_would() {
    check_all(0..4);
}

#[test]
#[ignore = "takes minutes"]
fn many_programs_print_what_copying_would() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..200".into());
    let (first, end) = seeds.split_once("..").expect("SEEDS is a range");
    check_all(first.parse().unwrap()..end.parse().unwrap());
}

fn check_all(seeds: std::ops::Range<u64>) {
    let sandbox = Sandbox::new();
    let faults: Vec<String> = seeds.clone().filter_map(|seed| check(&sandbox, seed).err()).collect();
    assert!(faults.is_empty(), "{} of {} programs went wrong\n{}", faults.len(), seeds.count(), faults.join("\n"));
}

fn check(sandbox: &Sandbox, seed: u64) -> Result<(), String> {
    let program = program::generate(seed, SCENARIOS);
    assert!(program.output.len() > SCENARIOS, "seed {seed} gives a program that shows nothing");
    sandbox.write("main.incn", &program.source);
    let done = run(sandbox);

    let mut printed = done.stdout.lines();
    let wrong = program.output.iter().enumerate().find_map(|(index, line)| {
        let printed = printed.next().unwrap_or("nothing");
        (!line.matches(printed)).then(|| format!("line {} should be\n{}\nbut is\n{printed}", index + 1, line.text))
    });
    let fault = match wrong {
        _ if done.code.is_none() => "it hangs or crashes".into(),
        // Warnings come first, and there are many.
        _ if done.code != Some(0) => done.stderr[done.stderr.find("error").unwrap_or(0)..].chars().take(2000).collect(),
        Some(wrong) => wrong,
        None if printed.next().is_some() => "it prints too much".into(),
        None => return Ok(()),
    };
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed{seed}.incn"));
    let noted: String = fault.lines().map(|line| format!("# {line}\n")).collect();
    fs::write(&kept, program.source + &noted).unwrap();
    Err(format!("{}: {fault}\n", kept.display()))
}

/// Builds the program and runs it. One that waits for a lock of its own is stopped.
fn run(sandbox: &Sandbox) -> Done {
    let sink = |name| File::create(sandbox.root.join(name)).unwrap();
    let mut child = sandbox.command(&["run", "main.incn"]).stdout(sink("out")).stderr(sink("err")).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(300);
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    Done { code: child.wait().unwrap().code(), stdout: sandbox.read("out"), stderr: sandbox.read("err") }
}
