//! What the server waits for, and the cancelling of requests while it is busy.

use std::io::{BufRead, ErrorKind};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_server::{Message, RequestId};
use rustc_hash::FxHashMap;
use salsa::CancellationToken;

use super::workspace::Checked;

pub enum Event {
    Message(Message),
    /// Something that is no message. The next one may be sound.
    Malformed,
    Disconnected,
    DiskChanged,
    Checked(Checked),
}

/// The requests that have not been answered, shared with the thread that reads the client's messages.
#[derive(Clone, Default)]
pub struct Pending(Arc<Mutex<FxHashMap<RequestId, State>>>);

enum State {
    Waiting,
    Running(CancellationToken),
    Cancelled,
}

impl Pending {
    /// Passes the client's messages on from a thread of its own, and acts on cancellations itself.
    pub fn listen(&self, mut input: impl BufRead + Send + 'static, events: Sender<Event>) {
        let pending = self.clone();
        std::thread::spawn(move || {
            loop {
                _ = events.send(match Message::read(&mut input) {
                    Ok(Some(Message::Notification(note))) if note.method == "$/cancelRequest" => {
                        serde_json::from_value(note.params["id"].clone()).iter().for_each(|id| pending.cancel(id));
                        continue;
                    }
                    Ok(Some(Message::Request(request))) => {
                        pending.states().insert(request.id.clone(), State::Waiting);
                        Event::Message(request.into())
                    }
                    Ok(Some(message)) => Event::Message(message),
                    Err(error) if error.kind() == ErrorKind::InvalidData => Event::Malformed,
                    Ok(None) | Err(_) => break,
                });
            }
            _ = events.send(Event::Disconnected);
        });
    }

    fn cancel(&self, id: &RequestId) {
        let old = self.states().get_mut(id).map(|state| std::mem::replace(state, State::Cancelled));
        if let Some(State::Running(token)) = old {
            token.cancel();
        }
    }

    /// Says that a request is about to run on the database of `token`. False if it has been cancelled already.
    pub fn start(&self, id: &RequestId, token: CancellationToken) -> bool {
        !matches!(self.states().insert(id.clone(), State::Running(token)), Some(State::Cancelled))
    }

    pub fn finish(&self, id: &RequestId) {
        self.states().remove(id);
    }

    fn states(&self) -> MutexGuard<'_, FxHashMap<RequestId, State>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use lsp_server::{Notification, Request};
    use serde_json::json;

    use super::*;

    #[test]
    fn a_request_is_cancelled_while_it_waits_or_runs() {
        let (pending, (events, received)) = (Pending::default(), std::sync::mpsc::channel());
        let request = |id: i32| Message::Request(Request::new(id.into(), "any".to_owned(), ()));
        let cancel = Message::Notification(Notification::new("$/cancelRequest".to_owned(), json!({ "id": 1 })));
        let mut input = Vec::new();
        [request(1), request(2), cancel].iter().for_each(|message| message.write(&mut input).unwrap());
        pending.listen(std::io::Cursor::new(input), events);
        assert_eq!(received.iter().count(), 3);

        let token = CancellationToken::default();
        assert!(!pending.start(&1.into(), CancellationToken::default()));
        assert!(pending.start(&2.into(), token.clone()) && !token.is_cancelled());
        pending.cancel(&2.into());
        assert!(token.is_cancelled());
    }
}
