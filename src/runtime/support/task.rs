//! `std.async` on Tokio. It is copied into the programs that use it, as the runtime crate has no dependencies.
//!
//! Every future here owns what it needs, so any of them may be spawned or stored. No method takes `&mut self`.

use std::collections::VecDeque;
use std::fmt::{self, Debug, Display, Formatter};
use std::future::Future;
use std::pin::Pin;
use std::sync::{self as blocking, Arc, OnceLock};
use std::task::{Context, Poll};
use std::time;

use ::tokio::runtime::{Builder, Runtime};
use ::tokio::sync;
use incan_rt as rt;
use rt::output::lock;

/// Runs an async `main`. Tasks that are left when it ends are not waited for.
pub fn block_on<T>(main: impl Future<Output = T>) -> T {
    runtime().block_on(main)
}

fn runtime() -> &'static Runtime {
    static RUNTIME: OnceLock<Runtime> = OnceLock::new();
    RUNTIME.get_or_init(|| {
        let built = Builder::new_multi_thread().enable_all().thread_stack_size(rt::STACK_SIZE / 16).build();
        built.unwrap_or_else(|error| rt::fault(format_args!("OSError: cannot start the async runtime: {error}")))
    })
}

// Tasks.

pub fn spawn<T: Send + 'static>(task: impl Future<Output = T> + Send + 'static) -> JoinHandle<T> {
    // Catching keeps the fault silent, and raising it again lets Tokio describe it.
    JoinHandle(runtime().spawn(async { rt::catch_async(task).await.unwrap_or_else(|fault| fault.resume()) }))
}

pub fn spawn_blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    JoinHandle(runtime().spawn_blocking(|| rt::catch(work).unwrap_or_else(|fault| fault.resume())))
}

pub async fn yield_now() {
    ::tokio::task::yield_now().await;
}

pub struct JoinHandle<T>(::tokio::task::JoinHandle<T>);

impl<T> JoinHandle<T> {
    pub fn abort(&self) {
        self.0.abort();
    }
}

impl<T> Future for JoinHandle<T> {
    type Output = Result<T, TaskJoinError>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let joined = Pin::new(&mut self.0).poll(context);
        joined.map_err(|error| TaskJoinError { message: error.to_string(), cancelled: error.is_cancelled() })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskJoinError {
    message: String,
    cancelled: bool,
}

impl TaskJoinError {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled
    }

    pub fn is_panic(&self) -> bool {
        !self.cancelled
    }
}

// Time. A negative time counts as zero.

pub fn seconds(seconds: f64) -> time::Duration {
    time::Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(time::Duration::MAX)
}

pub fn millis(millis: i64) -> time::Duration {
    time::Duration::from_millis(millis.max(0) as u64)
}

pub async fn sleep(time: time::Duration) {
    ::tokio::time::sleep(time).await;
}

pub async fn timeout<T>(time: time::Duration, task: impl Future<Output = T>) -> Result<T, TimeoutError> {
    select_timeout(time, task).await.ok_or(TimeoutError {})
}

pub async fn select_timeout<T>(time: time::Duration, task: impl Future<Output = T>) -> Option<T> {
    ::tokio::time::timeout(time, task).await.ok()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration {
    pub secs: i64,
    pub nanos: i64,
}

impl Duration {
    pub fn from_secs(secs: i64) -> Self {
        Self { secs: secs.max(0), nanos: 0 }
    }
}

impl From<time::Duration> for Duration {
    fn from(time: time::Duration) -> Self {
        Self { secs: rt::num::saturate(time.as_secs()), nanos: time.subsec_nanos().into() }
    }
}

impl rt::Show for Duration {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

// Channels. Tokio's have one receiver, while here all copies of a `Receiver` share the queue.

pub fn channel<T>(capacity: i64) -> (Sender<T>, Receiver<T>) {
    let channel = Arc::new(Channel {
        queue: blocking::Mutex::new(VecDeque::new()),
        room: sync::Semaphore::new(permits(capacity.max(1))),
        changed: sync::Notify::new(),
    });
    (Sender(Arc::new(End(channel.clone()))), Receiver(Arc::new(End(channel))))
}

fn permits(count: i64) -> usize {
    rt::num::saturate::<i64, usize>(count).min(sync::Semaphore::MAX_PERMITS)
}

struct Channel<T> {
    queue: blocking::Mutex<VecDeque<T>>,
    /// A permit for each free place. It is closed when the channel is.
    room: sync::Semaphore,
    /// Wakes receivers.
    changed: sync::Notify,
}

impl<T> Channel<T> {
    fn push(&self, room: Option<sync::SemaphorePermit<'_>>, value: T) -> Result<(), SendError<T>> {
        let mut queue = lock(&self.queue);
        // Asked again under the lock, so that no receiver sees the channel closed and empty before the value arrives.
        let Some(room) = room.filter(|_| !self.room.is_closed()) else { return Err(SendError { value }) };
        room.forget();
        queue.push_back(value);
        drop(queue);
        self.changed.notify_one();
        Ok(())
    }

    fn pop(&self) -> Poll<Option<T>> {
        let mut queue = lock(&self.queue);
        match queue.pop_front() {
            None if !self.room.is_closed() => Poll::Pending,
            None => Poll::Ready(None),
            Some(value) => {
                self.room.add_permits(1);
                Poll::Ready(Some(value))
            }
        }
    }

    fn close(&self) {
        self.room.close();
        self.changed.notify_waiters();
    }
}

/// What all the senders of a channel share, or all its receivers. When either is gone, the channel closes.
struct End<T>(Arc<Channel<T>>);

impl<T> Drop for End<T> {
    fn drop(&mut self) {
        self.0.close();
    }
}

pub struct Sender<T>(Arc<End<T>>);

impl<T: Send + 'static> Sender<T> {
    pub fn send(&self, value: T) -> rt::Future<Result<(), SendError<T>>> {
        let end = self.0.clone();
        rt::Future::new(async move { end.0.push(end.0.room.acquire().await.ok(), value) })
    }

    pub fn try_send(&self, value: T) -> Result<(), SendError<T>> {
        let End(channel) = &*self.0;
        channel.push(channel.room.try_acquire().ok(), value)
    }

    pub fn is_closed(&self) -> bool {
        self.0.0.room.is_closed()
    }
}

pub struct Receiver<T>(Arc<End<T>>);

impl<T: Send + 'static> Receiver<T> {
    pub fn recv(&self) -> rt::Future<Option<T>> {
        let end = self.0.clone();
        rt::Future::new(async move {
            loop {
                // In line before looking, so that nothing which arrives in between is missed.
                let mut changed = std::pin::pin!(end.0.changed.notified());
                changed.as_mut().enable();
                if let Poll::Ready(value) = end.0.pop() {
                    return value;
                }
                changed.await;
            }
        })
    }

    pub fn try_recv(&self) -> Option<T> {
        let Poll::Ready(value) = self.0.0.pop() else { return None };
        value
    }

    pub fn close(&self) {
        self.0.0.close();
    }
}

pub fn oneshot<T>() -> (OneshotSender<T>, OneshotReceiver<T>) {
    let (Sender(sender), Receiver(receiver)) = channel(1);
    (OneshotSender(sender), OneshotReceiver(receiver))
}

pub struct OneshotSender<T>(Arc<End<T>>);

impl<T: Send + 'static> OneshotSender<T> {
    pub fn send(&self, value: T) -> Result<(), T> {
        let sent = Sender(self.0.clone()).try_send(value);
        self.0.0.close();
        sent.map_err(|error| error.value)
    }
}

pub struct OneshotReceiver<T>(Arc<End<T>>);

impl<T: Send + 'static> OneshotReceiver<T> {
    pub fn recv(&self) -> rt::Future<Result<T, RecvError>> {
        let value = Receiver(self.0.clone()).recv();
        rt::Future::new(async { value.await.ok_or(RecvError {}) })
    }
}

// Locks.

pub struct Mutex<T>(Arc<sync::Mutex<T>>);
pub struct MutexGuard<T>(blocking::Mutex<sync::OwnedMutexGuard<T>>);

impl<T: Send + 'static> Mutex<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(sync::Mutex::new(value)))
    }

    pub fn lock(&self) -> rt::Future<MutexGuard<T>> {
        let mutex = self.0.clone();
        rt::Future::new(async { MutexGuard(mutex.lock_owned().await.into()) })
    }

    pub fn try_lock(&self) -> Option<MutexGuard<T>> {
        Some(MutexGuard(self.0.clone().try_lock_owned().ok()?.into()))
    }
}

pub struct RwLock<T>(Arc<sync::RwLock<T>>);
pub struct RwLockReadGuard<T>(sync::OwnedRwLockReadGuard<T>);
pub struct RwLockWriteGuard<T>(blocking::Mutex<sync::OwnedRwLockWriteGuard<T>>);

impl<T: Send + Sync + 'static> RwLock<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(sync::RwLock::new(value)))
    }

    pub fn read(&self) -> rt::Future<RwLockReadGuard<T>> {
        let lock = self.0.clone();
        rt::Future::new(async { RwLockReadGuard(lock.read_owned().await) })
    }

    pub fn write(&self) -> rt::Future<RwLockWriteGuard<T>> {
        let lock = self.0.clone();
        rt::Future::new(async { RwLockWriteGuard(lock.write_owned().await.into()) })
    }

    pub fn try_read(&self) -> Option<RwLockReadGuard<T>> {
        self.0.clone().try_read_owned().ok().map(RwLockReadGuard)
    }

    pub fn try_write(&self) -> Option<RwLockWriteGuard<T>> {
        Some(RwLockWriteGuard(self.0.clone().try_write_owned().ok()?.into()))
    }
}

impl<T: Clone> RwLockReadGuard<T> {
    pub fn get(&self) -> T {
        T::clone(&self.0)
    }
}

macro_rules! writing_guards {
    ($($name:ident),*) => {$(
        impl<T> $name<T> {
            pub fn get(&self) -> T
            where
                T: Clone,
            {
                T::clone(&lock(&self.0))
            }

            pub fn set(&self, value: T) {
                **lock(&self.0) = value;
            }
        }
    )*};
}

writing_guards!(MutexGuard, RwLockWriteGuard);

pub struct Semaphore(Arc<sync::Semaphore>);

pub struct SemaphorePermit {
    _held: sync::OwnedSemaphorePermit,
}

impl Semaphore {
    pub fn new(count: i64) -> Self {
        Self(Arc::new(sync::Semaphore::new(permits(count))))
    }

    pub fn acquire(&self) -> rt::Future<Result<SemaphorePermit, SemaphoreAcquireError>> {
        let semaphore = self.0.clone();
        rt::Future::new(async {
            Ok(SemaphorePermit { _held: semaphore.acquire_owned().await.map_err(|_| SemaphoreAcquireError {})? })
        })
    }

    pub fn try_acquire(&self) -> Option<SemaphorePermit> {
        Some(SemaphorePermit { _held: self.0.clone().try_acquire_owned().ok()? })
    }

    pub fn available_permits(&self) -> i64 {
        self.0.available_permits() as i64
    }
}

/// How many tasks meet, and those that wait. Tokio's barrier does not tell the order of arrival.
pub struct Barrier(Arc<(i64, blocking::Mutex<Vec<sync::oneshot::Sender<()>>>)>);

impl Barrier {
    pub fn new(count: i64) -> Self {
        Self(Arc::new((count, blocking::Mutex::default())))
    }

    pub fn wait(&self) -> rt::Future<i64> {
        let barrier = self.0.clone();
        rt::Future::new(async move {
            let (ticket, released) = sync::oneshot::channel();
            let order = {
                let mut waiting = lock(&barrier.1);
                let order = waiting.len() as i64;
                waiting.push(ticket);
                if order + 1 >= barrier.0 {
                    waiting.clear();
                }
                order
            };
            // Dropping a ticket is what releases its holder.
            let _ = released.await;
            order
        })
    }
}

// Errors, and how all these types print.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeoutError {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SendError<T> {
    pub value: T,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecvError {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SemaphoreAcquireError {}

macro_rules! errors {
    ($($name:ident $(<$param:ident>)?: |$error:pat_param| $message:expr;)*) => {$(
        impl $(<$param>)? Display for $name $(<$param>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                let $error = self;
                f.pad($message)
            }
        }

        impl $(<$param>)? rt::Show for $name $(<$param>)? {
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }

        impl $(<$param: Debug>)? std::error::Error for $name $(<$param>)? {}
    )*};
}

errors! {
    TimeoutError: |_| "operation timed out";
    SendError<T>: |_| "channel send failed";
    RecvError: |_| "channel closed: no more messages";
    SemaphoreAcquireError: |_| "failed to acquire semaphore permit: semaphore closed";
    TaskJoinError: |error| &error.message;
}

/// Types that print as their name.
macro_rules! opaque {
    ($($name:ident $(<$param:ident>)?),*) => {$(
        impl $(<$param>)? Debug for $name $(<$param>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str(stringify!($name))
            }
        }

        impl $(<$param>)? rt::Show for $name $(<$param>)? {
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Debug::fmt(self, f)
            }
        }
    )*};
}

/// Types whose copies share one object, whatever it holds.
macro_rules! handles {
    ($($name:ident $(<$param:ident>)?),*) => {$(
        opaque!($name $(<$param>)?);

        impl $(<$param>)? Clone for $name $(<$param>)? {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }
    )*};
}

opaque!(JoinHandle<T>, MutexGuard<T>, RwLockReadGuard<T>, RwLockWriteGuard<T>, SemaphorePermit);
handles!(Sender<T>, Receiver<T>, OneshotSender<T>, OneshotReceiver<T>, Mutex<T>, RwLock<T>, Semaphore, Barrier);
