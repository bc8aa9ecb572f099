//! Tasks and channels under contention.

use crate::fault;
use crate::task::{Barrier, block_on, channel, millis, oneshot, spawn, timeout};

#[test]
fn many_receivers_get_each_value_once() {
    let (sender, receiver) = channel(2);
    for first in [0, 500, 1000, 1500] {
        let sender = sender.clone();
        spawn(async move {
            for value in first..first + 500 {
                sender.send(value).await.unwrap();
            }
        });
    }
    drop(sender);
    let readers = [(); 3].map(|()| {
        let receiver = receiver.clone();
        spawn(async move {
            let mut seen = Vec::new();
            while let Some(value) = receiver.recv().await {
                seen.push(value);
            }
            seen
        })
    });
    let mut seen = readers.map(|reader| block_on(reader).unwrap()).concat();
    seen.sort();
    assert_eq!(seen, Vec::from_iter(0..2000));
}

#[test]
fn closing_wakes_both_ends_and_keeps_what_was_sent() {
    let (sender, receiver) = channel(0);
    sender.try_send(1).unwrap();
    assert_eq!(block_on(timeout(millis(1), sender.send(2))).ok(), None);
    let waiting = spawn(sender.send(3));
    receiver.close();
    assert_eq!(block_on(waiting).unwrap().unwrap_err().value, 3);
    assert_eq!([block_on(receiver.recv()), block_on(receiver.recv())], [Some(1), None]);

    let (sender, receiver) = oneshot::<i64>();
    let waiting = spawn(receiver.recv());
    drop(sender);
    assert_eq!(block_on(waiting).unwrap().unwrap_err().to_string(), "channel closed: no more messages");
}

#[test]
fn a_barrier_can_be_used_again() {
    let barrier = Barrier::new(3);
    let mut orders = [(); 6].map(|()| spawn(barrier.wait())).map(|task| block_on(task).unwrap());
    orders.sort();
    assert_eq!(orders, [0, 0, 1, 1, 2, 2]);
}

#[test]
fn a_fault_in_a_task_reaches_its_handle() {
    let error = block_on(spawn(async { fault("ValueError: in a task") })).unwrap_err();
    assert!(error.is_panic() && error.to_string().contains("ValueError: in a task"), "{error}");
}
