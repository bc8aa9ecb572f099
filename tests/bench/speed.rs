//! `cargo bench [-- check|growth|build|programs]`: each wait that a user meets, beside its baseline in the same run.
//!
//! A time is the least of several runs. Rows whose baseline needs `ty` or `python3` are left out if that is missing.

mod checking;
mod growth;
mod large;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

const PROGRAMS: [&str; 8] =
    ["nbody", "sieve", "quicksort", "matrices", "word_counts", "build_string", "scan_string", "tree"];

fn main() {
    let chosen: Vec<String> = env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    println!("| Work | Incan | Baseline | | Ratio | Limit |\n|---|--:|---|--:|--:|--:|");
    for (name, group) in [
        ("check", checking::measure as fn(&Bench)),
        ("growth", growth::measure),
        ("build", building),
        ("programs", programs),
    ] {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            group(&Bench { folder: tempfile::tempdir().unwrap() });
        }
    }
}

/// A scratch folder, with a cache of its own.
struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    fn path(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    fn write(&self, path: &str, text: &str) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), text).unwrap();
    }

    fn remove(&self, path: &str) {
        if self.path(path).exists() {
            fs::remove_dir_all(self.path(path)).unwrap();
        }
    }

    fn command(&self, folder: &str, program: impl AsRef<Path>, args: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(args).current_dir(self.path(folder)).env("INCAN_CACHE_DIR", self.path("cache"));
        // What `cargo bench` sets would spare both sides the lookups that they do in a user's shell.
        command.env_remove("CARGO").env_remove("RUSTUP_TOOLCHAIN").env_remove("LD_LIBRARY_PATH");
        // It would make CPython write each line by itself.
        command.env_remove("PYTHONUNBUFFERED");
        command
    }

    fn incan(&self, folder: &str, args: &[&str]) -> Command {
        self.command(folder, env!("CARGO_BIN_EXE_incan"), args)
    }

    /// Writes a new crate, and returns the command that runs it.
    fn new_crate(&self, dependencies: &str, main: &str) -> Command {
        self.remove("crate");
        self.write(
            "crate/Cargo.toml",
            &format!("[package]\nname = \"baseline\"\nedition = \"2021\"\n[dependencies]\n{dependencies}"),
        );
        self.write("crate/src/main.rs", main);
        self.command("crate", "cargo", &["run"])
    }
}

/// What a command prints. It must succeed.
fn run(mut command: Command) -> String {
    let output = command.stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The milliseconds of the quickest run of the command that `prepare` gives for each round.
fn time(rounds: usize, mut prepare: impl FnMut(usize) -> Command) -> f64 {
    least(rounds, |round| {
        let command = prepare(round);
        let start = Instant::now();
        run(command);
        start.elapsed().as_secs_f64() * 1000.0
    })
}

/// As [`time`], for two commands that take turns, so that a busy moment slows both.
fn time_in_turns(rounds: usize, commands: [&dyn Fn() -> Command; 2]) -> [f64; 2] {
    let turns: Vec<_> = (0..rounds).map(|_| commands.map(|command| time(1, |_| command()))).collect();
    [0, 1].map(|side| least(rounds, |round| turns[round][side]))
}

fn least(rounds: usize, measure: impl FnMut(usize) -> f64) -> f64 {
    (0..rounds).map(measure).fold(f64::INFINITY, f64::min)
}

fn installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok_and(|it| it.status.success())
}

fn row(work: &str, ours: f64, baseline: &str, theirs: f64, limit: f64) {
    row_in("ms", work, ours, baseline, theirs, limit);
}

fn row_in(unit: &str, work: &str, ours: f64, baseline: &str, theirs: f64, limit: f64) {
    let verdict = if ours / theirs > limit { " (missed)" } else { "" };
    println!(
        "| {work} | {ours:.1} {unit} | {baseline} | {theirs:.1} {unit} | {:.2}x | {limit}x{verdict} |",
        ours / theirs
    );
}

fn building(bench: &Bench) {
    let hello = |round: usize| format!("def main() -> None:\n    println(\"hello {round}\")\n");
    let script = |folder: &str, text: &str| {
        bench.write(&format!("{folder}/main.incn"), text);
        bench.incan(folder, &["run", "main.incn"])
    };
    let empty = time(5, |_| bench.new_crate("", "fn main() {}"));
    let new_crate = "`cargo run` of a new crate";
    let unchanged = time(9, |_| bench.command("crate", "cargo", &["run"]));

    let first = time(3, |round| {
        bench.remove("cache");
        script(&format!("first{round}"), &hello(round))
    });
    row("first `incan run`, empty cache", first, new_crate, empty, 10.0);
    row("a new script", time(5, |round| script(&format!("new{round}"), &hello(round))), new_crate, empty, 2.0);
    row("an edited script", time(5, |round| script("new0", &hello(round + 1))), new_crate, empty, 2.0);
    let again = time(9, |_| bench.incan("new0", &["run", "main.incn"]));
    row("nothing changed", again, "`cargo run`, nothing changed", unchanged, 0.25);

    let tests: String = (0..20).map(|n| format!("def test_{n}() -> None:\n    assert {n} + 1 > {n}\n\n")).collect();
    let testing = time(5, |round| {
        bench.write(&format!("tests{round}/test_sums.incn"), &tests);
        bench.incan(&format!("tests{round}"), &["test"])
    });
    row("first `incan test` of 20 tests", testing, new_crate, empty, 4.0);

    let incan = "from rust::regex import Regex\n\ndef main() -> None:\n    println(Regex.new(\"a+\").is_ok())\n";
    let rust = "fn main() { println!(\"{}\", regex::Regex::new(\"a+\").is_ok()); }";
    run(script("regex", incan));
    let second = time(3, |round| script(&format!("regex{round}"), incan));
    let cargo = time(1, |_| bench.new_crate("regex = \"1\"", rust));
    row("a second project with regex", second, "Cargo's first build with regex", cargo, 0.2);
}

fn programs(bench: &Bench) {
    let build = |name: &str, source: &str| {
        bench.write(&format!("{name}.incn"), source);
        PathBuf::from(run(bench.incan("", &["build", &format!("{name}.incn")])).trim_end())
    };
    let command = |binary: &Path| bench.command("", bench.path("").join(binary), &[]);
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/programs");
    let (mut ours, mut theirs) = (1.0, 1.0);
    for name in PROGRAMS {
        let source = fs::read_to_string(sources.join(name).with_extension("incn")).unwrap();
        let twin = sources.join(name).with_extension("rs");
        run(bench.command("", "rustc", &["--edition=2021", "-Copt-level=3", "-o", "twin", twin.to_str().unwrap()]));
        let (incan, rust) = (build(name, &source), bench.path("twin"));
        assert_eq!(run(command(&incan)), run(command(&rust)), "`{name}` and its twin disagree");
        let [full, plain] = time_in_turns(7, [&|| command(&incan), &|| command(&rust)]);
        row(name, full, "plain Rust", plain, 1.25);
        (ours, theirs) = (ours * full, theirs * plain);

        // The first line sets the size. Linear work grows about tenfold, and quadratic work a hundredfold.
        let small = build(&format!("{name}_small"), &source.replacen('\n', " // 10\n", 1));
        row(name, full, "itself at a tenth of the size", time(5, |_| command(&small)), 20.0);
    }
    let mean = |product: f64| product.powf(1.0 / PROGRAMS.len() as f64);
    row("geometric mean of the eight", mean(ours), "plain Rust", mean(theirs), 1.05);

    if installed("python3") {
        let lines = build("lines", "def main() -> None:\n    for n in range(1000000):\n        print(f\"line {n}\")\n");
        let python = time(3, |_| bench.command("", "python3", &["-c", "for n in range(1000000): print(f'line {n}')"]));
        row("a million lines into a pipe", time(3, |_| command(&lines)), "CPython", python, 1.0);
    }
}
