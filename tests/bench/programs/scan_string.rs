const SIZE: usize = 3_000_000;

fn deepest(text: &str) -> i64 {
    let text: Vec<char> = text.chars().collect();
    let (mut depth, mut most, mut i) = (0, 0, 0);
    while i < text.len() {
        if text[i] == '(' {
            depth += 1;
            most = most.max(depth);
        } else if text[i] == ')' {
            depth -= 1;
        }
        i += 1;
    }
    most
}

fn main() {
    println!("{} {}", deepest(&"(a (b c) ".repeat(SIZE)), deepest(&"(é (b c) ".repeat(SIZE)));
}
