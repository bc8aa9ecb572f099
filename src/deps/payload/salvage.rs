//! Keeping the pins of a lock that cannot be used as it is.

use std::collections::BTreeMap;

use super::{HEADER, Locked, Payload};
use crate::manifest::requirement;

impl Payload {
    /// The pins that can be read from damaged text, as a lock that Cargo takes its preferences from. Of two pins in one
    /// compatible series, as on the two sides of a merge conflict, the newer is kept.
    pub fn salvage(text: &str) -> Self {
        Self::of_pins(text, |_| true)
    }

    /// The pins less one, as a lock that Cargo takes its preferences from.
    pub fn without(&self, name: &str, version: &str) -> Self {
        Self::of_pins(&self.text, |it| it.name != name || it.version.to_string() != version)
    }

    fn of_pins(text: &str, is_wanted: impl Fn(&Locked) -> bool) -> Self {
        let mut pins = BTreeMap::new();
        for side in sides_of_conflict(text) {
            for block in side.split("[[package]]").skip(1) {
                let keys = ["name", "version", "source", "checksum"];
                let whole = || block.lines().filter(|it| it.matches('"').count() == 2);
                let lines = keys.map(|key| whole().find(|it| it.starts_with(key)).unwrap_or_default());
                let Some(pin) = toml::from_str(&lines.join("\n")).ok().filter(&is_wanted) else { continue };
                let Some(source) = pin.source.clone() else { continue };
                let key = (pin.name, source.split('#').next().map(str::to_owned), requirement::series(&pin.version));
                let new = (pin.version, format!("\n[[package]]\n{}\n", lines.join("\n").trim_end()));
                let best = pins.entry(key).or_insert_with(|| new.clone());
                *best = new.max(best.clone());
            }
        }
        let text: String = [HEADER.to_owned()].into_iter().chain(pins.into_values().map(|(_, text)| text)).collect();
        Self::parse(&text).unwrap_or_else(|_| Self::without_crates())
    }
}

/// The text as each side of a merge conflict has it.
fn sides_of_conflict(text: &str) -> [String; 2] {
    let (mut sides, mut wanted) = ([String::new(), String::new()], [true, true]);
    for line in text.lines() {
        match line.get(..7) {
            Some("<<<<<<<") => wanted = [true, false],
            Some("|||||||") => wanted = [false, false],
            Some("=======") => wanted = [false, true],
            Some(">>>>>>>") => wanted = [true, true],
            _ => sides
                .iter_mut()
                .zip(wanted)
                .filter(|(_, wanted)| *wanted)
                .for_each(|(side, _)| side.extend([line, "\n"])),
        }
    }
    sides
}
