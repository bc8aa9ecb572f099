const SIZE: usize = 3_000_000;

fn sort(values: &mut [i64], low: usize, high: usize) {
    if high - low < 2 {
        return;
    }
    let pivot = values[high - 1];
    let mut split = low;
    for i in low..high - 1 {
        if values[i] < pivot {
            values.swap(i, split);
            split += 1;
        }
    }
    values.swap(split, high - 1);
    sort(values, low, split);
    sort(values, split + 1, high);
}

fn main() {
    let mut values = Vec::new();
    let mut seed = 1;
    for _ in 0..SIZE {
        seed = seed * 48271 % 2147483647;
        values.push(seed);
    }
    sort(&mut values, 0, SIZE);
    println!("{}", values[SIZE / 2]);
}
