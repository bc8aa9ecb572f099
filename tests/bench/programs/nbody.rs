const SIZE: usize = 2_000_000;

struct Body {
    x: f64,
    y: f64,
    vx: f64,
    vy: f64,
    mass: f64,
}

fn advance(bodies: &mut [Body], dt: f64) {
    for i in 0..bodies.len() {
        for j in i + 1..bodies.len() {
            let dx = bodies[i].x - bodies[j].x;
            let dy = bodies[i].y - bodies[j].y;
            let squared = dx * dx + dy * dy + 0.01;
            let pull = dt / (squared * squared.sqrt());
            bodies[i].vx -= dx * bodies[j].mass * pull;
            bodies[i].vy -= dy * bodies[j].mass * pull;
            bodies[j].vx += dx * bodies[i].mass * pull;
            bodies[j].vy += dy * bodies[i].mass * pull;
        }
    }
    for body in bodies {
        body.x += dt * body.vx;
        body.y += dt * body.vy;
    }
}

fn main() {
    let body = |i: f64| Body { x: i, y: i * i, vx: 0.0, vy: 0.1, mass: i + 1.0 };
    let mut bodies: Vec<Body> = (0..8).map(|i| body(f64::from(i))).collect();
    for _ in 0..SIZE {
        advance(&mut bodies, 0.001);
    }
    println!("{:.3}", bodies[0].x);
}
