//! The limits of `docs/limits.md`: a program at one compiles to Rust, and a program past it is refused.

use std::fs;

use crate::sandbox::{HELLO, Sandbox};

/// `template` once for each number below `count`, with `#` for the number and `^` for the next.
fn numbered(count: usize, template: &str) -> String {
    (0..count).map(|n| template.replace('#', &n.to_string()).replace('^', &(n + 1).to_string())).collect()
}

fn printing(expression: String) -> String {
    format!("def main() -> None:\n    n = 1\n    println({expression})\n")
}

#[test]
fn each_limit_lies_where_the_manual_says() {
    type Program = fn(usize) -> String;
    let limits: [(usize, &str, Program); 7] = [
        (197, "more than 200 levels", |n| printing(format!("{}n{}", "(".repeat(n), ")".repeat(n)))),
        (1995, "more than 2000 levels", |n| printing(format!("n{}", " + n".repeat(n)))),
        (12, "at most 12 elements", |n| printing(format!("({})", "n, ".repeat(n)))),
        (10_000, "more than 10000 parameters", |n| format!("def f({}): pass\n{HELLO}", numbered(n, "p#: int, "))),
        (100, "more than 100 other classes", |n| {
            format!("class C0:\n    x: int\n{}{HELLO}", numbered(n, "class C^ extends C#:\n    pass\n"))
        }),
        (100, "more than 100 other traits", |n| {
            format!("trait T0:\n    pass\n{}{HELLO}", numbered(n, "trait T^ with T#:\n    pass\n"))
        }),
        (100, "more than 100 other aliases", |n| format!("type A0 = int\n{}{HELLO}", numbered(n, "type A^ = A#\n"))),
    ];
    let sandbox = Sandbox::new();
    for (size, refusal, program) in limits {
        sandbox.write("main.incn", program(size));
        sandbox.run("--emit-rust main.incn").ok().says("fn main(");
        sandbox.write("main.incn", program(size + 1));
        sandbox.run("check main.incn").refused(refusal).says("main.incn:").says("1 error");
    }
}

#[test]
fn code_that_nests_only_once_generated_has_limits_too() {
    let sandbox = Sandbox::new();
    let branches = "    elif Some(1) is Some(v):\n        pass\n".repeat(2001);
    sandbox.write("main.incn", format!("def main() -> None:\n    if true:\n        pass\n{branches}"));
    sandbox.run("check main.incn").refused("more than 2000 patterns deep").says("1 error");
    sandbox.write("main.incn", printing(format!("n{}", " < n".repeat(2001))));
    sandbox.run("check main.incn").refused("more than 2000 levels").says("1 error");
}

#[test]
fn rustc_takes_what_is_within_the_limits() {
    let nested = format!("len({}n{})", "[".repeat(190), "]".repeat(190));
    let chain = format!("true{}", " and Some(n) is Some(v)".repeat(1200));
    let sandbox = Sandbox::new();
    sandbox.write("main.incn", printing(format!("({nested}, {chain})")));
    sandbox.run("run main.incn").prints("(1, true)\n");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let sandbox = Sandbox::new();
    fs::File::create(sandbox.root.join("main.incn")).unwrap().set_len((32 << 20) + 1).unwrap();
    sandbox.run("check main.incn").refused("larger than 32 MiB");
}

#[test]
fn a_flood_of_errors_is_cut_short_but_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("main.incn", format!("def main() -> None:\n{}", numbered(150, "    println(nope#)\n")));
    sandbox.run("check main.incn").refused("Omitted 50 more").says("150 errors");
    sandbox.run("check main.incn --format json").refused("nope149");
}
