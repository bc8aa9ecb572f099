use std::collections::HashMap;

const SIZE: usize = 5_000_000;

fn main() {
    let line = (0..10_000).map(|i| format!("word{}", i * i % 3001)).collect::<Vec<_>>().join(" ");
    let mut counts: HashMap<String, i64> = HashMap::new();
    for _ in 0..SIZE / 10_000 {
        for word in line.split_whitespace() {
            *counts.entry(word.to_owned()).or_default() += 1;
        }
    }
    println!("{} {}", counts.len(), counts["word1"]);
}
