const SIZE: usize = 2_000_000;

enum Tree {
    Leaf(i64),
    Node(Box<Tree>, Box<Tree>),
}

fn build(low: i64, high: i64) -> Tree {
    if high - low == 1 {
        return Tree::Leaf(low);
    }
    let middle = (low + high) / 2;
    Tree::Node(Box::new(build(low, middle)), Box::new(build(middle, high)))
}

fn total(tree: &Tree, depth: i64) -> i64 {
    match tree {
        Tree::Leaf(value) => value * depth,
        Tree::Node(left, right) => total(left, depth + 1) + total(right, depth + 1),
    }
}

fn main() {
    let tree = build(0, SIZE as i64);
    println!("{}", (0..10).map(|depth| total(&tree, depth)).sum::<i64>());
}
