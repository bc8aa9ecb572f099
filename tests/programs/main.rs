//! Runs each program in this folder, `NAME.incn` or `NAME/main.incn`, as a test of its own.
//!
//! It must print `NAME.out`. If there is a `NAME.err` it must also fail, with that text as the end of its stderr.

use std::fs;
use std::path::Path;
use std::process::Command;

use libtest_mimic::{Arguments, Trial};

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let mut programs: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.retain(|path| path.is_dir() || path.extension().is_some_and(|it| it == "incn"));
    programs.sort();
    let trial = |program: std::path::PathBuf| {
        Trial::test(program.file_stem().unwrap().to_string_lossy().into_owned(), move || {
            check(&program);
            Ok(())
        })
    };
    libtest_mimic::run(&Arguments::from_args(), programs.into_iter().map(trial).collect()).exit();
}

fn check(program: &Path) {
    let scratch = tempfile::tempdir().unwrap();
    copy(program, &scratch.path().join(if program.is_dir() { "" } else { "main.incn" }));
    let output = Command::new(env!("CARGO_BIN_EXE_incan"))
        .args(["run", "main.incn"])
        .current_dir(&scratch)
        .env("INCAN_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
        .env_remove("INCAN_BACKTRACE")
        .output()
        .unwrap();

    let stderr = String::from_utf8_lossy(&output.stderr);
    match fs::read_to_string(program.with_extension("err")) {
        Ok(error) => assert!(!output.status.success() && stderr.ends_with(&error), "wanted {error}got {stderr}"),
        Err(_) => assert!(output.status.success(), "{stderr}"),
    }
    let expected = fs::read_to_string(program.with_extension("out")).unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    for (index, (printed, expected)) in printed.lines().zip(expected.lines()).enumerate() {
        assert_eq!(printed, expected, "line {} of the output", index + 1);
    }
    assert_eq!(printed, expected);
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}
