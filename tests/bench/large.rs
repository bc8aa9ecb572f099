//! A large project, and the same program in typed Python. Each module has about 80 lines and imports up to four others.

use crate::Bench;

/// Writes `<folder>/src/main.<extension>` and so many modules, for the extension `incn` or `py`.
pub fn write(bench: &Bench, folder: &str, modules: usize, extension: &str) {
    let template = if extension == "py" { include_str!("module.py") } else { include_str!("module.incn") };
    for number in 0..modules {
        let children = || (1..=4).map(|child| 4 * number + child).filter(|&child| child < modules);
        let imports: String = children().map(|it| format!("from depot{it} import audit_{it}\n")).collect();
        let calls: String = children().map(|it| format!(" + audit_{it}(days)")).collect();
        let body = template.trim_end().replace("NN", &number.to_string());
        bench.write(&format!("{folder}/src/depot{number}.{extension}"), &format!("{imports}{body}{calls}\n"));
    }
    let main = "from depot0 import audit_0\n\ndef main() -> None:\n    print(audit_0(7))\n";
    bench.write(&format!("{folder}/src/main.{extension}"), main);
    let manifest = "[project]\nname = \"large\"\nversion = \"0.1.0\"\n\n[project.scripts]\nmain = \"src/main.incn\"\n";
    bench.write(&format!("{folder}/incan.toml"), manifest);
}
