//! Programs that are large in one way, each beside itself at a tenth of the size.

use crate::{Bench, row, time};

/// Linear work grows about tenfold, and quadratic work a hundredfold.
const LIMIT: f64 = 20.0;

/// A name, the full size, and the text before, in and after the repeated part. `#` is a number, and `^` the next.
const SHAPES: [(&str, usize, [&str; 3]); 5] = [
    (
        "one huge file",
        50_000,
        [
            "def main(): pass\n",
            "def f^(n: int) -> int:\n    return f#(n) + 1\n",
            "def f0(n: int) -> int:\n    return n\n",
        ],
    ),
    (
        "one huge function",
        50_000,
        ["def main():\n    s0 = \"\"\n", "    s^ = s#.upper()\n    if s^ == \"\":\n        println(s#)\n", ""],
    ),
    ("a wide `match`", 50_000, ["def main():\n    match 7:\n", "        # => println(^)\n", "        _ => pass\n"]),
    (
        "a long `elif` chain",
        50_000,
        ["def main():\n    n = 7\n    if n < 0: pass\n", "    elif n == #: println(^)\n", ""],
    ),
    ("a long method chain", 990, ["def main():\n    println(\"a\"", ".replace(\"#\", \"^\")", ")\n"]),
];

pub fn measure(bench: &Bench) {
    for (name, size, [start, part, end]) in SHAPES {
        for command in ["check", "--emit-rust"] {
            let [full, tenth] = [size, size / 10].map(|count| {
                let parts = (0..count).map(|n| part.replace('#', &n.to_string()).replace('^', &(n + 1).to_string()));
                bench.write("main.incn", &format!("{start}{}{end}", parts.collect::<String>()));
                time(3, |_| bench.incan("", &[command, "main.incn"]))
            });
            row(&format!("`incan {command}`, {name}"), full, "itself at a tenth of the size", tenth, LIMIT);
        }
    }
}
