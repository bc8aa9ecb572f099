//! Lists, dicts, cells and paths.

use std::cmp::Ordering;

use crate::prelude::*;
use crate::{IoError, Path, Static, fault, json, list, raised};

#[test]
fn an_index_is_reported_as_it_was_given() {
    let xs = [1, 2, 3];
    assert_eq!([xs.at(0), xs.at(-1), xs.at(-3)], [&1, &3, &1]);
    for index in [3, -4, i64::MIN, i64::MAX] {
        assert_eq!(raised(|| xs.at(index)), format!("IndexError: index {index} out of range for list of length 3"));
    }
    let ages = HashMap::from([("al".to_owned(), 3)]);
    assert_eq!(raised(|| ages.at("kim")), "KeyError: 'kim' not found in dict");
}

/// An order that answers at random, and faults on seeing -1.
#[derive(Debug, PartialEq)]
struct Fickle(i64);

impl PartialOrd for Fickle {
    fn partial_cmp(&self, _: &Self) -> Option<Ordering> {
        if self.0 == -1 {
            fault("ValueError: no order");
        }
        Some(fastrand::bool().cmp(&fastrand::bool()))
    }
}

#[test]
fn sorting_by_an_inconsistent_order_keeps_every_element() {
    fastrand::seed(1);
    for len in [25, 100, 1000] {
        let mut numbers = list::sorted_by(0..len, |&n| Fickle(n), false);
        numbers.sort();
        assert_eq!(numbers, Vec::from_iter(0..len));

        let floats = (0..len).map(|n| if n % 3 == 0 { f64::NAN } else { fastrand::f64() });
        assert_eq!(list::sorted(floats, true).len(), len as usize);
    }
}

#[test]
fn a_fault_in_a_comparison_is_raised_and_loses_nothing() {
    let mut numbers = vec![-1, -1, -1];
    assert_eq!(raised(|| list::sort_by(&mut numbers, |&n| Fickle(n), false)), "ValueError: no order");
    assert_eq!(numbers, [-1, -1, -1]);
}

#[test]
fn a_reversed_sort_is_stable() {
    assert_eq!(list::sorted_by(["b", "aa", "a", "bb"].into_iter(), |word| word.len(), true), ["aa", "bb", "b", "a"]);
}

#[test]
fn a_snapshot_of_a_static_survives_changes_and_faults() {
    static LOG: Static<Vec<i64>> = Static::new(|| vec![1]);
    let before = LOG.read();
    LOG.write().push(2);
    raised(|| *LOG.write().at_mut(9) = 0);
    assert_eq!((&*before, LOG.get()), (&vec![1], vec![1, 2]));
}

#[test]
fn paths_have_the_fields_of_pythons() {
    let path = Path::new("./a//b.tar.gz/");
    assert_eq!(
        [&path.name, &path.stem, &path.suffix, &path.parts.join("|")],
        ["b.tar.gz", "b.tar", ".gz", "a|b.tar.gz"]
    );
    assert_eq!([path.parent.to_string(), path.parent.parent.parent.to_string()], ["a", "."]);
    assert_eq!([&Path::new(".profile").suffix, &Path::new("/").parent.to_string()], ["", "/"]);
}

#[test]
fn glob_and_errors() {
    let folder = tempfile::tempdir().unwrap();
    let root = Path::new(folder.path());
    root.join("sub/deep").mkdir_all().unwrap();
    for name in ["a1.txt", "b2.txt", "b.md", "sub/deep/c.txt"] {
        root.join(name).write(b"").unwrap();
    }
    let names = |pattern| Vec::from_iter(root.glob(pattern).unwrap().iter().map(|path| path.name.clone()));
    assert_eq!(names("**/*.txt"), ["a1.txt", "b2.txt", "c.txt"]);
    assert_eq!(names("[!a][0-9].t?t"), ["b2.txt"]);
    assert_eq!(names("*/deep"), ["deep"]);
    assert_eq!(root.read_text(), Err(IoError::IsDirectory(root.clone())));
    assert_eq!(root.join("b.md").read_dir(), Err(IoError::NotDirectory(root.join("b.md"))));
}

#[test]
fn json_that_cannot_be_written_names_the_type() {
    let by_pair = HashMap::from([((1, 2), 3)]);
    assert_eq!(raised(|| json::stringify(&by_pair)), "TypeError: Object of type dict is not JSON serializable");
}
