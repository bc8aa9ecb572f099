//! Syntax errors, and what is not supported yet. Each mistake is marked with `# !`, and must give exactly one error.

use super::*;

pub fn refused(name: &str, text: &str) {
    let fixture = Fixture::new(&[(MAIN, text)]);
    let found = hir::diagnostics(&fixture.db, fixture.file(MAIN));
    let mut lines: Vec<_> = found.iter().map(|it| it.labels[0].place.line(&fixture.db)).collect();
    lines.sort();
    let marked: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| line.ends_with("# !")).map(|it| it.0).collect();
    fixture.assert_diagnostics("hir", name, found);
    assert_eq!(lines, marked);
}

#[test]
fn characters() {
    refused(
        "characters",
        "def f():
    a = 5 $ 2  # !
    b = “two words”  # !
    c =\u{a0}1  # !
\u{a0}   d = 1
    e = 3 – 1  # !
    café = 1  # !
    println(café)
    g = \"half”  # !
<<<<<<< ours  # !
    h = 1
=======
    h = 2
>>>>>>> theirs
",
    );
}

#[test]
fn literals() {
    refused(
        "literals",
        r#"def f():
    println("open)  # !
    println(f"{a")  # !
    a = f"{} x"  # !
    a = f"{n} }"  # !
    a = f"{n:q}"  # !
    a = f"{n:{fill}>4}"  # !
    a = f"{n!r}"  # !
    a = b"café"  # !
    a = b"\xZ"  # !
    a = "\ud800"  # !
    a = 7u8  # !
    a = 340282366920938463463374607431768211456  # !
    a = 1e999  # !
    a = .5  # !
    a = 1. + 2  # !
    a = """never closed  # !
    still text

def g(a):  # !
    pass
"#,
    );
}

#[test]
fn indentation() {
    refused(
        "indentation",
        "def a():
    x = 1
        y = 2  # !
        z = 3
    if x:
    y = 2  # !
    if x:
        y = 1
      y = 2  # !
      y = 3
    while x:  # !

def b():
x = 1  # !
return x

def c():
    if x:
        pass
      else:  # !
        pass
",
    );
}

#[test]
fn brackets() {
    refused(
        "brackets",
        "def z(x: int:  # !
    pass

def a():
    y = f(g(1)  # !
    y = [1, 2)  # !
    y = 1)  # !
    if f(x:  # !
        y = f([1)  # !
    y = [
        1 2,  # !
        3,
        4 +,  # !
    ]
    y = f(1,  # !

def b():
    y = f(a=1, 2)  # !
    y = xs[]  # !
    y = f(x for x in xs, 1)  # !
    y = map(x => x)  # !
    y = f(match x)  # !
",
    );
}

#[test]
fn statements() {
    refused(
        "statements",
        "def f():
    if x  # !
        pass
    if x = 1:  # !
        pass
    whle x:  # !
        break
    x: int  # !
    f() = 1  # !
    self.x: int = 1  # !
    type = 1  # !
    x = 1 +  # !
    x = 0..1..2  # !
    const A = 1  # !
    def g():  # !
        return 1
    else:  # !
        pass
    match x:
        case 1 => pass  # !
        case a, b:  # !
            pass
        [a] => pass  # !
        Some(x => pass  # !
        _ => pass
",
    );
}

#[test]
fn habits_in_statements() {
    refused(
        "habits_in_statements",
        r#"def f():
    try:  # !
        x = 1
    except ValueError as e:
        raise Oops(e)  # !
    finally:
        pass
    with open(p) as file:  # !
        del d[k]  # !
    global n  # !
    nonlocal n  # !
    var n = 1  # !
    x = 1; y = 2  # !
    x++  # !
    // note  # !
    print "x"  # !
    whle true:  # !
        retrun 1  # !
    if a:
        pass
    elsif b:  # !
        pass
    else:
        pass
    println!("x")  # !
    for x in xs:
        pass
    else:  # !
        pass
    if a:
        pass
    else if b:  # !
        pass
    async for x in xs:  # !
        pass
"#,
    );
}

#[test]
fn habits_in_expressions() {
    refused(
        "habits_in_expressions",
        "def f():
    g(xs, key=lambda a, b: a)  # !
    x = !a  # !
    if a && b:  # !
        x = a || b  # !
    if (n := g()) > 1:  # !
        x = a === b  # !
    g(&x)  # !
    g(+1)  # !
    g(f'{x=:.2f}')  # !
    first, *rest = xs  # !
    single = 1,  # !
    x = y as float  # !
    try = lambda + raise + del
",
    );
}

#[test]
fn habits_in_declarations() {
    refused(
        "habits_in_declarations",
        r#"import os, sys  # !
use std::fs  # !
struct P:  # !
    x: int
impl P:  # !
    def f(self): pass
class A(B):  # !
    def __init__(self): pass  # !
    def f(&self): pass  # !
    def g(self: A): pass  # !
def f[T: Eq](a: int): pass  # !
def g(a: "A"): pass  # !
def h(a: [int]): pass  # !
def i(a: List<int>): pass  # !
static mut n: int = 0  # !
if __name__ == "__main__":  # !
    main()
"#,
    );
}

#[test]
fn later_declarations() {
    refused(
        "later_declarations",
        r#"rust.module("host")  # !
@rust.extern  # !
def a() -> int: ...
@rust.derive(Hash)  # !
@rust.allow("dead_code")
model M:
    x: int
type Host = rusttype Raw with Display:  # !
    label = as_text  # !
    interop:  # !
        from str try Host.check
@wrap[int](1)  # !
def b(): pass
pub c = alias b  # !
d = partial b(x=1)  # !
__derives__ = [M]  # !
when feature("x") and feature("y"):  # !
    import rust::hex
    def e(): pass
def f(t: Type[int]): pass
def f(t: Type[str]): pass  # !
class K with Convert[int], Convert[str]:  # !
    property: int
    property size -> int:  # !
        return 1
    def to(self) -> int: return 1
    def to(self) -> str: return ""
    def go(self) for Convert[int] -> int:  # !
        return 1
    type Item for Iterator = int  # !
enum E:
    A
    B = alias A  # !
@no_implicit_coercion  # !
type N = newtype int
"#,
    );
}

#[test]
fn later_types_and_expressions() {
    refused(
        "later_types_and_expressions",
        "type A = int | str | None  # !
type B = &mut list[int]  # !
type C = newtype int[ge=0, lt=-1]  # !
type D = decimal[10, 2]  # !
def f(mut *rest: int):  # !
    x = 12.50d  # !
    g(*rest)  # !
    x = {**rest, 1: 2}  # !
    x = (n for n in rest)  # !
    x = partial g(a=1)  # !
    x = race for reply:  # !
        await a() => reply
    unsafe:  # !
        g()
    spawn(async () -> int:  # !
        return 1
    )
    x = g.__name__  # !
",
    );
}

#[test]
fn vocabularies() {
    refused(
        "vocabularies",
        r#"from pub::tables import query  # !
endpoint "/status":  # !
    guard:
        é := 1 === $ it's
binding Zlib:  # !
    symbol crc(n: c.i32) -> c.i32:
        pass
def f(loop: bool):
    x = query {  # !
        FROM parts WHERE .price < 5
    }
    x = query:  # !
        SELECT .name as part
    total(.order.total, .price as p)  # !
    step one:  # !
        anything at all
    if loop:
        x: int = match x:
            _ => 1
"#,
    );
}
