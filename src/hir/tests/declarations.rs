//! Declarations that are malformed, repeated or in the wrong kind of type.

use super::syntax::refused;

#[test]
fn malformed() {
    refused(
        "malformed_declarations",
        r#"pub import rust::hex  # !
import rust::a with ["x"]  # !
import rust::b @ 1  # !
from shop @ "1" import x  # !
from shop import  # !
limit = 10  # !
println(limit)  # !
dfe f():  # !
    return 1
static a = 1  # !
static b: int  # !
def match(): pass  # !
def g(x: int, self): pass  # !
def h(x): pass  # !
model M:
    @skip  # !
    x: int
    y = 1  # !
    if y:  # !
        pass
enum E:
    A => 1  # !
    B(x: int)  # !
    C, D  # !
module tests:
    pass
module tests:  # !
    pass
"#,
    );
}

#[test]
fn duplicates() {
    refused(
        "duplicates",
        "def f(a: int, a: int, _: int, _: int): pass  # !
const f = 1  # !
def g[T, T](): pass  # !
model M with Eq, Eq:  # !
    x: int
    x: int  # !
    def x(self): pass
    def x(self): pass  # !
enum E:
    A
    A  # !
module tests:
    def f(): pass
",
    );
}

#[test]
fn parts_that_the_kind_may_not_have() {
    refused(
        "invalid_declarations",
        r#"def std(): pass  # !
def f(self): pass  # !
model M extends N:  # !
    a [colour="red"]: int  # !
    b [alias="x"] as "y": int  # !
    def area(self) -> int  # !
class C:
    a as "b": int  # !
trait T:
    a: int  # !
    def area(self) -> int
"#,
    );
}
