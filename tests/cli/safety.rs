//! Nothing is lost: files as people save them, kills, failed writes, and commands that run at once.

use std::fs;
use std::process::Stdio;

use crate::locking::pinned;
use crate::sandbox::{Done, HELLO, Sandbox, printing};

#[test]
fn manifest_and_lock_are_read_and_kept_as_they_were_saved() {
    let sandbox = pinned();
    let texts = ["incan.toml", "incan.lock"].map(|name| (name, sandbox.read(name)));
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes();
    for form in [utf16, windows] {
        texts.iter().for_each(|(name, text)| sandbox.write(name, form(text)));
        sandbox.run("lock").ok().says("Unchanged");
        sandbox.run("add beta@1").prints("Added beta 1.0.0\n");
        assert_eq!(fs::read(sandbox.root.join("incan.toml")).unwrap(), form(&format!("{}beta = \"1\"\n", texts[0].1)));
        assert_eq!(sandbox.pins()["beta"], "1.0.0", "a lock is written as plain UTF-8");
    }
    sandbox.write("incan.toml", b"# caf\xE9\n");
    sandbox.run("add beta").refused("is not UTF-8").says("incan.toml:1:6");
}

#[test]
fn any_file_or_folder_name_works() {
    let sandbox = Sandbox::new();
    let odd = if cfg!(unix) { "a \"b\": {c} [d] 'e'\n\\é/..incn" } else { "a b é/2 fast.incn" };
    for path in [odd, "-x/build.incn"] {
        sandbox.write(path, HELLO);
        Done::of(&mut sandbox.command(&["run", &format!("./{path}")])).prints("hello\n");
    }
}

#[test]
fn a_kill_leaves_whole_files_and_the_next_command_mends_the_rest() {
    let sandbox = pinned();
    for step in 0..12 {
        let mut command = sandbox.command(&["add", ["beta@1", "beta@1.0"][step % 2]]);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(step as u64 * 10));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(sandbox.pins()["alpha"], "1.0.0");
        sandbox.run("check").ok();
    }
    sandbox.run("run").prints("hello\n");
    let names = fs::read_dir(&sandbox.root).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|it| !it.starts_with(".cargo") && it != ".registry").collect();
    names.sort();
    assert_eq!(names, ["incan.lock", "incan.toml", "src", "target"]);
}

/// A cap on the size of files stands in for a full disk. It lets everything through but the manifest.
#[cfg(unix)]
#[test]
fn a_write_that_fails_changes_neither_file() {
    let sandbox = pinned();
    sandbox.write("incan.toml", sandbox.read("incan.toml") + &"# padding\n".repeat(200_000));
    let files = || (sandbox.read("incan.toml"), sandbox.read("incan.lock"));
    let (before, incan) = (files(), sandbox.command(&[]));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 1000; exec \"$0\" add beta@1"]).arg(incan.get_program());
    shell.current_dir(&sandbox.root).envs(incan.get_envs().filter_map(|(name, value)| Some((name, value?))));
    Done::of(&mut shell).refused("cannot write").says("incan.toml");
    assert!(files() == before);
}

#[test]
fn commands_at_once_all_succeed_and_lose_no_change() {
    let sandbox = pinned();
    sandbox.publish("gamma", "1.0.0", "");
    std::thread::scope(|scope| {
        for line in ["add beta", "run", "clean", "add gamma", "lock", "run"] {
            scope.spawn(|| sandbox.run(line).ok());
        }
    });
    assert!(sandbox.pins().keys().eq(["alpha", "beta", "gamma"]));
    sandbox.run("check --locked").ok();
}

#[test]
fn a_running_program_holds_no_lock() {
    let sandbox = Sandbox::project(
        "",
        &(printing("from rust::std::io import read_to_string, stdin", "read_to_string(stdin()).unwrap()")),
    );
    let mut waiting = sandbox.command(&["run", "--timings"]);
    let mut waiting = waiting.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = std::io::BufRead::lines(std::io::BufReader::new(waiting.stderr.take().unwrap()));
    assert!(said.any(|line| line.unwrap().contains(" total ")));
    sandbox.write("src/main.incn", HELLO);
    sandbox.run("run").prints("hello\n");
    std::io::Write::write_all(&mut waiting.stdin.take().unwrap(), b"piped").unwrap();
    assert_eq!(waiting.wait_with_output().unwrap().stdout, b"piped\n");
}

#[cfg(unix)]
#[test]
fn linked_folders_belong_to_the_project_that_links_them() {
    let sandbox = Sandbox::new();
    sandbox.write("app/incan.toml", "[dependencies]\nalpha = \"1\"\n[dev-dependencies]\nbeta = \"1\"");
    sandbox.write("code/main.incn", format!("import rust::alpha\n{HELLO}"));
    sandbox.write("checks/helpers.incn", "import rust::beta\n");
    for (real, link) in [("../code", "app/src"), ("../checks", "app/tests")] {
        std::os::unix::fs::symlink(real, sandbox.root.join(link)).unwrap();
    }
    sandbox.run("check app").ok().says("2 files");
    sandbox.run("check app/src/main.incn").ok();
}

#[cfg(unix)]
#[test]
fn a_linked_manifest_stays_a_link() {
    let sandbox = pinned();
    fs::rename(sandbox.root.join("incan.toml"), sandbox.root.join("real.toml")).unwrap();
    std::os::unix::fs::symlink("real.toml", sandbox.root.join("incan.toml")).unwrap();
    sandbox.run("add beta").ok();
    assert!(sandbox.root.join("incan.toml").is_symlink() && sandbox.read("real.toml").contains("beta"));
}
