const SIZE: usize = 6_000;

fn product(a: &[Vec<f64>], b: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut result = vec![vec![0.0; b[0].len()]; a.len()];
    for i in 0..a.len() {
        for j in 0..b[0].len() {
            let mut total = 0.0;
            for k in 0..b.len() {
                total += a[i][k] * b[k][j];
            }
            result[i][j] = total;
        }
    }
    result
}

fn matrix(rows: usize) -> Vec<Vec<f64>> {
    (0..rows).map(|i| (0..200).map(|j| ((i + j) % 7) as f64).collect()).collect()
}

fn main() {
    println!("{}", product(&matrix(SIZE), &matrix(200)).iter().map(|row| row.iter().sum::<f64>()).sum::<f64>());
}
