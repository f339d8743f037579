//! One whole search of logs for a timed pattern: definitions, order, threads and notes.
mod define;
