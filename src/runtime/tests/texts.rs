//! Text and format specs. The tables hold what Python gives.

use crate::{Indexed, text};
use crate::{format, list, raised, show};

#[test]
fn slices() {
    let chars: Vec<char> = "añb€cd".chars().collect();
    for (start, stop, step, expected) in [
        (Some(1), Some(4), None, "ñb€"),
        (Some(-2), None, None, "cd"),
        (None, Some(-99), None, ""),
        (Some(4), Some(2), None, ""),
        (None, None, Some(-1), "dc€bña"),
        (Some(4), Some(0), Some(-2), "cb"),
        (Some(-99), Some(99), Some(3), "a€"),
        (Some(99), Some(-99), Some(-4), "dñ"),
        (Some(-99), None, Some(-1), ""),
    ] {
        assert_eq!(text::slice("añb€cd", start, stop, step), expected);
        assert_eq!(String::from_iter(list::slice(&chars, start, stop, step)), expected);
    }
    assert_eq!(raised(|| text::slice("a", None, None, Some(0))), "ValueError: slice step cannot be zero");
}

#[test]
fn an_indexed_text_agrees_with_a_plain_one() {
    let bounds = || (-8..=8).chain([i64::MIN, i64::MAX]);
    for text in ["", "plain", "añb€cd"] {
        let indexed = Indexed::new(text);
        let indexed = indexed.characters();
        assert_eq!(indexed.length(), text::len(text));
        for start in bounds() {
            assert_eq!(crate::catch(|| indexed.char_at(start)).ok(), crate::catch(|| text::char_at(text, start)).ok());
            for stop in bounds().map(Some).chain([None]) {
                assert_eq!(indexed.slice(Some(start), stop, None), text::slice(text, Some(start), stop, None));
            }
        }
    }
}

#[test]
fn format_specs() {
    for (value, spec, expected) in [
        (1234567, ",", "1,234,567"),
        (-42, "+08", "-0000042"),
        (255, "#06x", "0x00ff"),
        (255, "X", "FF"),
        (5, "*^7", "***5***"),
        (1234, "09,", "0,001,234"),
        (12, "04,", "0,012"),
        (255, "_b", "1111_1111"),
        (7, " d", " 7"),
        (3, ".1f", "3.0"),
        (-5, "<04", "-500"),
        (8, "é>+#6o", "é+0o10"),
    ] {
        assert_eq!(format::int(value, spec), expected);
    }
    for (value, spec, expected) in [
        (1234.5, ",.2f", "1,234.50"),
        (0.256, ".1%", "25.6%"),
        (12345.678, "e", "1.234568e+04"),
        (0.00012, ".1e", "1.2e-04"),
        (-1.5, "08.2f", "-0001.50"),
        (2.5, ".0f", "2"),
        (2.0, "+f", "+2.000000"),
        (1234.5, "012,.1f", "00,001,234.5"),
        (-0.04, ".1f", "-0.0"),
    ] {
        assert_eq!(format::float(value, spec), expected);
    }
    assert_eq!([format::text("héllo", "-^7.2"), format::text("a", "3s")], ["--hé---", "a  "]);
    assert_eq!([format::float32(0.1, "4"), format::float32(0.1, ".9f")], [" 0.1", "0.100000001"]);
    assert_eq!([format::float(3.0, "4"), format::float(f64::NEG_INFINITY, ",.1f")], ["   3", "-inf"]);
}

#[test]
fn the_display_form_heeds_a_width() {
    assert_eq!(
        format!("{:4}|{:4}|{:8}|{:>5}", show(&7), show("a"), show(&vec![1, 2]), show(&())),
        "   7|a   |[1, 2]  | None"
    );
}

#[test]
fn methods_at_their_edges() {
    assert_eq!(text::title("they're ßig x2y"), "They'Re Ssig X2Y");
    assert_eq!(
        [text::center("ab", 5, "*"), text::center("a", 4, "*"), text::zfill("-7", 4)],
        ["**ab*", "*a**", "-007"]
    );
    assert_eq!([text::find("héé", "é", 2), text::find("ab", "", 2), text::find("ab", "", 3)], [2, 2, -1]);
    let indexed = Indexed::new("héé");
    assert!((-5..6).all(|at| {
        ["é", "", "h"].iter().all(|part| indexed.characters().find(part, at) == text::find("héé", part, at))
    }));
    assert!((-1..5).all(|count| text::Len("héé").partial_cmp(&count) == 3.partial_cmp(&count)));
    assert_eq!(text::first_words("  a  b c ", 1), ["a", "b c "]);
    assert_eq!(text::rsplit("a.b.c", ".", 1), ["a.b", "c"]);
    assert_eq!(raised(|| text::split("a", "", -1)), "ValueError: empty separator");
}
