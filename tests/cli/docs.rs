//! The documentation's programs, example projects and links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.is_file()).chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn programs_print_the_output_below_them() {
    let mut count = 0;
    for (_, text) in pages() {
        let blocks: Vec<&str> = text.split("```").skip(1).step_by(2).collect();
        for pair in blocks.windows(2) {
            if let (Some(program), Some(output)) = (pair[0].strip_prefix("incan\n"), pair[1].strip_prefix("output\n")) {
                let sandbox = Sandbox::new();
                sandbox.write("main.incn", program);
                sandbox.run("run main.incn").prints(output);
                count += 1;
            }
        }
    }
    assert!(count >= 2, "found only {count} programs");
}

#[test]
fn links_lead_somewhere() {
    for (page, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            let exists = target.starts_with("https://") || page.with_file_name(target).exists();
            assert!(exists || target.is_empty(), "{} links to {target}", page.display());
        }
    }
}

/// A copy of an example project, so that nothing is written among the docs.
fn example(name: &str) -> Sandbox {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/examples").join(name);
    let sandbox = Sandbox::new();
    let walk = ignore::WalkBuilder::new(&folder).filter_entry(|entry| entry.file_name() != "target").build();
    for file in walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()) {
        sandbox.write(file.strip_prefix(&folder).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    sandbox
}

#[test]
fn the_readme_example_runs() {
    let printed = "^1.2: 1.10.0 (Dark Mode)\n>=2: 2.0.0 (New File Format)\nno release fits ^3\n";
    example("releases").run("run src/main.incn --locked").prints(printed);
}

#[test]
fn the_command_line_tool_works() {
    let project = example("logstat");
    project.run("run --locked -- access.log -n 1").prints("/index.html     3 requests  1 failed  240 ms\n");
    project.run("run --locked -- access.log --json").ok().says("\"slowest_ms\": 87");
    project.run("test --locked").ok().says("2 passed");
}

#[test]
fn the_web_service_answers() {
    let project = example("notes-service");
    project.run("check --rust --locked").ok();
    project.run("test --locked").ok().says("2 passed");
}

#[test]
fn the_data_job_works() {
    let project = example("sales-report");
    project.run("run --locked").prints("4 sales\n2024-01     12.50\n2024-02    103.75\n2024-03     12.50\n");
    project.run("test --locked").ok().says("2 passed");
}
