use std::fmt::Write;

const SIZE: usize = 8_000_000;

fn main() {
    let mut text = String::new();
    for i in 0..SIZE {
        write!(text, "item {}", i % 1000).unwrap();
        text += if i % 10 == 9 { "\n" } else { ", " };
    }
    println!("{}", text.chars().count());
}
