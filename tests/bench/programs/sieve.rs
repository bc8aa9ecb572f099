const SIZE: usize = 50_000_000;

fn main() {
    let mut is_prime = vec![true; SIZE + 1];
    let mut count = 0;
    for n in 2..SIZE + 1 {
        if is_prime[n] {
            count += 1;
            for multiple in (n * n..SIZE + 1).step_by(n) {
                is_prime[multiple] = false;
            }
        }
    }
    println!("{count}");
}
