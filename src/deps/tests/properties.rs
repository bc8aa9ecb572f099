//! Properties of the fingerprint and the lock, on seeded random inputs.

use fastrand::Rng;

use super::super::lock::Saved;
use super::*;

const SOURCES: [&str; 7] = [
    "",
    r#"path = "lib""#,
    r#"git = "file:///a""#,
    r#"git = "file:///b""#,
    r#"git = "file:///a", tag = "x""#,
    r#"git = "file:///a", branch = "x""#,
    r#"git = "file:///a", rev = "x""#,
];

/// Each choice that counts for one crate: name, table, source, version, features, defaults and package.
type Choices = [usize; 7];
const OPTIONS: Choices = [2, 4, SOURCES.len(), 3, 8, 2, 2];

fn choose(rng: &mut Rng) -> Vec<Choices> {
    (0..rng.usize(1..5)).map(|_| OPTIONS.map(|count| rng.usize(..count))).collect()
}

/// Writes the crates in a random order, spelling and layout, among random things that do not count.
fn fingerprint_of(crates: &[Choices], rng: &mut Rng) -> String {
    let prefix = rng.choice(["", "rust.", "rust-"]).unwrap();
    let (normal, cfg) = (format!("{prefix}dependencies"), rng.choice(["cfg(unix)", "cfg( unix )"]).unwrap());
    let mut tables = [
        normal.clone(),
        format!("{prefix}dev-dependencies"),
        format!("{normal}.optional"),
        format!("target.'{cfg}'.dependencies"),
    ]
    .map(|name| (name, Vec::new()));
    for (index, &[name, table, source, version, features, defaults, package]) in crates.iter().enumerate() {
        let mut names: Vec<_> = (0..3)
            .filter(|bit| features & (1 << bit) != 0)
            .flat_map(|bit| vec![format!("f{bit}"); rng.usize(1..3)])
            .collect();
        rng.shuffle(&mut names);
        let space = " ".repeat(rng.usize(1..4));
        let mut fields = vec![
            format!(
                "version = \"{}\"",
                ["1".to_owned(), format!("{space}1.0"), format!(">=1,{space}<3{space}")][version]
            ),
            SOURCES[source].replace("\"lib\"", rng.choice(["\"lib\"", "'./lib/'", "'x/../lib'", r"'.\lib'"]).unwrap()),
            if names.is_empty() && rng.bool() { String::new() } else { format!("features = {names:?}") },
            if defaults == 0 && rng.bool() { String::new() } else { format!("default-features = {}", defaults == 0) },
            if package == 0 { String::new() } else { format!("package = \"p{index}\"") },
        ];
        let outside_group = table == 2 && rng.bool();
        fields.extend(outside_group.then(|| "optional = true".to_owned()));
        fields.retain(|it| !it.is_empty());
        rng.shuffle(&mut fields);
        let key = format!("c{index}{}{name}", rng.choice(["-", "_"]).unwrap());
        tables[if outside_group { 0 } else { table }]
            .1
            .push(format!("{key}{space}= {{ {} }} # {index}", fields.join(", ")));
    }
    let (name, edition) = (rng.u8(..), rng.choice([2021, 2024]).unwrap());
    let mut sections = vec![
        format!("[project]\nname = \"p{name}\"\nversion = \"{name}.0.0\""),
        format!("[build]\nrust-edition = \"{edition}\""),
    ];
    tables[0].1.extend(rng.bool().then(|| "\"tool:rustc\" = \"1\"".to_owned()));
    for (name, mut entries) in tables {
        rng.shuffle(&mut entries);
        sections.push(format!("[{name}]\n{}", entries.join("\n")));
    }
    rng.shuffle(&mut sections);
    let text = sections.join("\n\n").replace('\n', rng.choice(["\n", "\r\n"]).unwrap());
    let fixture = Fixture::new(&[("incan.toml", &text), ("lib/Cargo.toml", "")]);
    assert_eq!(crate::manifest::diagnostics(&fixture.db), [], "{text}");
    fingerprint(&fixture)
}

#[test]
fn the_fingerprint_ignores_form_and_follows_every_field() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let crates = choose(rng);
        let original = fingerprint_of(&crates, rng);
        assert_eq!(fingerprint_of(&crates, rng), original, "seed {seed}");
        for (field, count) in OPTIONS.into_iter().enumerate() {
            let (mut changed, index) = (crates.clone(), rng.usize(..crates.len()));
            changed[index][field] = (changed[index][field] + rng.usize(1..count)) % count;
            assert_ne!(fingerprint_of(&changed, rng), original, "seed {seed}, field {field}");
        }
    }
}

#[test]
fn the_fingerprint_follows_the_feature_selection() {
    let fixture = project("", "");
    let plain = Selection::default;
    let selections = [
        plain(),
        selection("a"),
        selection("A"),
        Selection { all: true, ..plain() },
        Selection { no_default: true, ..plain() },
    ];
    let distinct: std::collections::BTreeSet<_> =
        selections.map(|it| deps_fingerprint(&fixture.db, Scope::default(), it)).into();
    assert_eq!(distinct.len(), 5);
}

#[test]
fn a_lock_survives_writing_and_reading() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut noise = || {
            (0..rng.usize(..12))
                .map(|_| rng.choice(["\"", "\"\"", "\\", "'", "é", " ", "#", "a"]).unwrap())
                .collect::<String>()
        };
        let payload =
            Payload::parse(&format!("#{}\n{}#{}", noise(), payload("a", &["a 1.0.0"]).text, noise())).unwrap();
        let selection =
            Selection { features: [noise(), noise()].into(), all: seed % 2 == 0, no_default: seed % 3 == 0 };
        let lock = Lock { selection, fingerprint: format!("sha256:{seed}"), payload };
        let text = lock.render("2026-01-01T00:00:00Z");
        for text in [text.replace('\n', "\r\n"), text] {
            assert_eq!(Lock::parse(&text).as_ref(), Ok(&lock), "{text}");
        }
    }
}

#[test]
fn a_merge_conflict_keeps_the_newer_pin_of_each_side() {
    let text = payload("a, b", &["a 1.0.0", "b 0.1.0", "c 1.0.0"]).text;
    let conflict = |ours: &str, theirs: &str| {
        format!("<<<<<<< ours\nversion = \"{ours}\"\n=======\nversion = \"{theirs}\"\n>>>>>>> theirs")
    };
    let text = text
        .replacen("version = \"1.0.0\"", &conflict("1.10.0", "1.9.0"), 1)
        .replace("version = \"0.1.0\"", &conflict("0.1.0", "0.2.0"));
    let pins: Vec<_> = Payload::salvage(&text).packages.iter().map(ToString::to_string).collect();
    assert_eq!(pins, ["a 1.10.0", "b 0.1.0", "b 0.2.0", "c 1.0.0"]);
}

/// Cuts, repeats and scrambles pieces of a text.
fn mangle(text: &str, rng: &mut Rng) -> String {
    const PIECES: [&str; 12] = ["\"", "[", "]", "{", "}", "=", ".", "\n", "\r", "é", "optional", "\"\"\""];
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..4) {
        let mut piece = || {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            start..text.floor_char_boundary(start + rng.usize(..16))
        };
        let (target, source) = (piece(), piece());
        let new = if rng.bool() { text[source].to_owned() } else { rng.choice(PIECES).unwrap().to_owned() };
        text.replace_range(target, &new);
    }
    text
}

#[test]
fn damaged_files_get_errors_that_lie_inside_them() {
    let manifest = "[project]\nname = \"é\"\nrust = \"1.85\"\nfeatures.x = [\"b/y\"]\nscripts.main = { path = \"src/main.incn\", dependencies.c = \"1\" }\n\
        [dependencies]\na = \"1\"\n[dependencies.optional]\nb = { git = \"file:///b\", tag = \"v\" }\n[target.'cfg(unix)'.dev-dependencies]\nd = \"1\"\n\
        [[test]]\npath = \"t.incn\"\ndependencies = { e = \"1\" }\n";
    let mut fixture = project(manifest, "import rust::a\nimport rust::d\nimport rust::z\n");
    let lock = lock_text(&fixture, payload("a", &["a 1.0.0: z", "z 1.0.0"]));
    let rounds = std::env::var("INCAN_TEST_ROUNDS").map_or(500, |it| it.parse().unwrap());
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        fixture.write("incan.toml", &mangle(manifest, rng));
        fixture.write("incan.lock", &mangle(&lock, rng));
        let (db, scope) = (&fixture.db, Scope::default());
        if let Saved::Damaged(_) = lock::saved_lock(db) {
            Payload::salvage(lock::file(db).text(db));
        }
        let mut found = [crate::manifest::diagnostics(db).to_vec(), diagnostics(db, &scope)].concat();
        found.extend(check_reach(
            db,
            &scope,
            &Unit::script(db, fixture.file("src/main.incn"), None),
            &Selection::default(),
        ));
        found.extend(
            lock::check_strict(db, &scope, &Selection::default(), "")
                .into_iter()
                .chain(lock::saved_lock(db).error().cloned()),
        );
        for diagnostic in &found {
            let edits = diagnostic.fixes.iter().flat_map(|it| &it.edits).map(|it| it.place);
            for span in diagnostic.labels.iter().map(|it| it.place).chain(edits) {
                assert!(span.file.text(db).get(std::ops::Range::<usize>::from(span.range)).is_some(), "seed {seed}");
            }
        }
        for (_, text) in manifests(db, scope, Setting::default()) {
            assert!(text.parse::<toml::Table>().is_ok(), "seed {seed}: {text}");
        }
        fixture.take_executed();
    }
}
