//! Raises an alarm when a request has had no reply for 0.2 seconds, although no event comes.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use ptpm::{Matcher, parse_expr};

fn main() -> Result<(), ptpm::Error> {
    let (sender, events) = mpsc::channel();
    thread::spawn(move || {
        for (name, pause) in [("request", 50), ("reply", 50), ("request", 500), ("reply", 0)] {
            let _ = sender.send(name);
            thread::sleep(Duration::from_millis(pause));
        }
    });

    // `=` makes the alarm one instant, so that it is handed over once and not at every advance.
    let mut monitor = Matcher::new(&parse_expr("request $%(=200ms)")?)?.monitor();
    let begun = Instant::now();
    loop {
        let alarms = match events.recv_timeout(Duration::from_millis(20)) {
            Ok(name) => monitor.push((name, begun.elapsed()))?,
            Err(RecvTimeoutError::Timeout) => monitor.advance(begun.elapsed())?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        for alarm in alarms {
            println!("at {:.2?}, no reply to {alarm}", begun.elapsed());
        }
    }
}
