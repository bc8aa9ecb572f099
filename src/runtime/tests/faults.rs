//! What a caught fault knows.

use crate::prelude::*;
use crate::{assert, catch, fault, raised};

#[test]
fn a_fault_is_placed_at_the_caller_of_the_runtime() {
    const LINE: u32 = line!() + 1;
    let fault = catch(|| *[0].at(1)).unwrap_err();
    let lines: crate::Lines = &[
        ("ults.rs", "other.incn", &[(1, 1)]),
        ("faults.rs", "parent.incn", &[(2, 5)]),
        ("faults.rs", "app.incn", &[(1, 3), (LINE, 7), (LINE + 1, 9)]),
        ("faults.rs", "trait.incn", &[(3, 5)]),
    ];
    assert_eq!(fault.place(lines), Some(("app.incn", 7)));
    assert_eq!(fault.place(&lines[..1]), None);
    assert_eq!(catch(|| fault.resume()).unwrap_err().place(lines), Some(("app.incn", 7)));
}

#[test]
fn compared_values_belong_to_one_fault() {
    let first = catch(|| assert::eq("a", "b", "names")).unwrap_err();
    assert_eq!(first.text, "AssertionError: names; left != right");
    assert_eq!(first.compared, Some(("\"a\"".into(), "\"b\"".into())));
    assert_eq!(catch(|| assert::that(false, "")).unwrap_err().compared, None);
}

#[test]
fn raises_wants_the_whole_kind() {
    assert::raises("ValueError", "", catch(|| fault("ValueError: bad")));
    assert_eq!(
        raised(|| assert::raises("Value", "", catch(|| fault("ValueError: bad")))),
        "AssertionError: expected Value to be raised, got ValueError: bad"
    );
}
