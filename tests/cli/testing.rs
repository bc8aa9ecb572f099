//! `incan test`.

use crate::sandbox::{Done, Sandbox};

/// The report without its durations and without what differs between systems.
fn report(done: &Done) -> String {
    let steady = |line: &&str| !line.starts_with('=') && !line.contains("overflow");
    done.stdout.lines().filter(steady).map(|line| format!("{line}\n")).collect()
}

/// The lines that give an outcome.
fn outcomes(done: &Done) -> Vec<&str> {
    done.stdout.lines().filter(|line| line.contains(".incn::") && !line.starts_with(' ')).collect()
}

#[test]
fn a_failure_shows_its_line_its_values_and_its_output() {
    let sandbox = Sandbox::project("", "pub def third(names: list[str]) -> str:\n    return names[2]\n");
    let tests = r#"from main import third
from std.testing import assert_eq

def test_quiet() -> None:
    println("not shown")

@parametrize("n, text", [(1, "1"), (2, "two")])
def test_text(n: int, text: str, suffix: str = "") -> None:
    println("trying", n)
    assert str(n) + suffix == text, "digits"

def test_deep() -> None:
    assert_eq(third(["a"]), "c")

def test_result() -> Result[None, str]:
    return Err("gave up")

@skip("later")
def test_skipped() -> None:
    pass

@xfail("known")
def test_known() -> None:
    assert_eq([1], [2])

@xfail
@slow
def test_mended() -> None:
    pass
"#;
    sandbox.write("tests/test_all.incn", tests);
    let done = sandbox.run("test").refused("= 2 passed, 3 failed, 1 skipped, 1 xfailed in ");
    insta::with_settings!({ snapshot_path => "../../snapshots/testing", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("report", format!("{tests}----- result\n{}", report(&done)));
    });

    sandbox.run("test -x").refused("= 2 passed, 1 failed in ");
    sandbox.run("test --slow -k mended").refused("test_mended XPASS\n").says("= 1 xpassed in ");
    sandbox.run("test -k tests/test_all.incn::test_text[1-1] -v").ok().says("test_text[1-1] PASSED (").says("ms)\n");
    sandbox.run("test -k quiet --nocapture").ok().says("not shown\ntest_all.incn::test_quiet PASSED\n");
    sandbox.run("test --list -k text").prints("test_all.incn::test_text[1-1]\ntest_all.incn::test_text[2-two]\n");
    sandbox.run("test -k nothing").prints("").says("No tests collected");
    sandbox.run("test -k nothing --fail-on-empty").refused("No tests collected");
}

#[test]
fn a_test_that_ends_its_process_fails_alone() {
    let sandbox = Sandbox::new();
    let tests = r#"from rust::std::process import abort, exit
from rust::std::io import Write, stderr

def endless(n: int) -> int:
    return endless(n + 1) + 1

def test_exit() -> None:
    println("leaving")
    exit(0)

def test_forges_a_result() -> None:
    println('{"id":1,"printed":0,"failure":null}')
    stderr().write_all(b"from Rust\n")
    assert false

def test_abort() -> None:
    abort()

def test_stack() -> None:
    endless(0)

def test_last() -> None:
    pass
"#;
    sandbox.write("test_ends.incn", tests);
    let done = sandbox.run("test").refused("= 1 passed, 4 failed in ").says("test_last PASSED");
    done.says("the test ended its process").says("at test_ends.incn:7").says("    leaving\n").says("    from Rust\n");
}

#[test]
fn fixtures_last_for_their_scope_and_statics_for_a_file() {
    let sandbox = Sandbox::project("", "pub static calls: list[str] = []\n");
    let conftest = r#"from main import calls

@fixture(scope="session")
def server() -> list[int]:
    println("server up")
    yield [1]
    println("server down")

@fixture(autouse=true)
def logged() -> None:
    calls.append("test")

@fixture
def user() -> str:
    return "ann"
"#;
    let first = r#"from main import calls

@fixture(scope="module")
def table(server: list[int]) -> int:
    println("table up")
    yield len(server)
    println("table down")

@fixture
def user(user: str) -> str:
    yield user + "!"
    println("user down")

def test_changes_its_copy(user: str, table: int, mut server: list[int]) -> None:
    server.append(table)
    assert user == "ann!"

def test_sees_the_original(server: list[int], table: int) -> None:
    assert (server, len(calls)) == ([1], 2)

@skip
def test_skipped(table: int) -> None:
    pass
"#;
    let second = r#"from main import calls

@fixture
def log(tmp_workdir: Path) -> File:
    return File.create("log").unwrap()

def test_starts_afresh(server: list[int], user: str) -> None:
    assert (len(calls), user) == (1, "ann")

def test_folders(log: File, tmp_workdir: Path, tmp_path: str) -> Result[None, IoError]:
    log.write("a")?
    assert ((tmp_workdir / "log").read_text()?, Path(tmp_path).read_dir()?) == ("a", [])
    return Ok(None)

def test_is_back_home() -> None:
    assert Path("incan.toml").exists()
"#;
    sandbox.write("tests/conftest.incn", conftest);
    sandbox.write("tests/a/test_it.incn", first);
    sandbox.write("tests/b/test_it.incn", second);
    let expected = "\
collected 6 item(s)

server up
table up
user down
tests/a/test_it.incn::test_changes_its_copy PASSED
table down
tests/a/test_it.incn::test_sees_the_original PASSED
tests/a/test_it.incn::test_skipped SKIPPED
tests/b/test_it.incn::test_starts_afresh PASSED
tests/b/test_it.incn::test_folders PASSED
server down
tests/b/test_it.incn::test_is_back_home PASSED

";
    assert_eq!(report(&sandbox.run("test --nocapture").ok()), expected);
}

#[test]
fn teardown_runs_after_a_failure_and_may_fail_itself() {
    let sandbox = Sandbox::new();
    let tests = r#"from std.async import sleep_ms

@fixture(scope="session")
async def outer() -> int:
    await sleep_ms(1)
    yield 1
    await sleep_ms(1)
    println("outer down")

@fixture
def inner(outer: int) -> int:
    yield outer
    panic("inner broke")

async def test_passes_until_teardown(inner: int) -> None:
    await sleep_ms(inner)

def test_never_reached(outer: int) -> None:
    pass
"#;
    sandbox.write("test_async.incn", tests);
    let done = sandbox.run("test -x").refused("inner broke\n      at test_async.incn:13").says("    outer down\n");
    assert_eq!(outcomes(&done), ["test_async.incn::test_passes_until_teardown FAILED"]);
}

#[test]
fn inline_blocks_see_private_names_and_dev_dependencies() {
    let block = "def secret() -> int:\n    return 7\n\ndef test_outside() -> None:\n    assert false\n\n\
        module tests:\n    from rust::probe import seven\n\n    def test_secret() -> None:\n        assert secret() == seven()\n";
    let sandbox = Sandbox::project("[dev-dependencies]\nprobe = { path = \"probe\" }", block);
    sandbox.path_crate("probe", "probe", "", "pub fn seven() -> i64 { 7 }");
    sandbox.write("node_modules/test_skipped.incn", "def test_no() -> None:\n    assert false\n");
    assert_eq!(outcomes(&sandbox.run("test").ok()), ["main.incn::test_secret PASSED"]);
}

#[test]
fn nothing_runs_without_sound_test_files() {
    let sandbox = Sandbox::new();
    sandbox.write("empty/notes.incn", "");
    sandbox.run("test empty").refused("No test files found in 'empty'");
    sandbox.run("test absent").refused("there is no such file or folder");
    sandbox
        .write("test_broken.incn", "@parametrize(\"n\", [\"one\"])\ndef test_it(n: int, db: str) -> None:\n    pass\n");
    for command in ["test", "test --list", "check test_broken.incn"] {
        let done = sandbox.run(command).refused("unknown fixture `db`").says("expected 'int', found 'str'");
        assert_eq!(done.stdout, "");
    }
}

#[test]
fn a_mistake_in_an_inline_block_does_not_stop_a_build() {
    let main = "def main() -> None:\n    pass\n\nmodule tests:\n    def test_it() -> None:\n        n: int = true\n";
    let sandbox = Sandbox::project("", main);
    sandbox.run("build --emit-only").ok();
    sandbox.run("test").refused("Type mismatch");
}
