//! The dedicated, online matcher. From the inside out:
//!
//! - [`trial`] moves the rows of a trial over an event, and tells how long they can wait.
//! - [`word`] holds what is remembered of each key.
//! - [`result`] turns rows into matches and incidents.
//! - [`skip`] tells with which events of a block no match can begin.
//! - [`lockstep`] runs the trials of a block column by column, where the pattern allows that.
//! - [`word_matcher`] is what an event does to its word, and [`engine`] holds all words.
//! - [`slots`] tells which words have a slot, and which wait on the shelf.
//!
//! All of it is generic over the ticks. [`rescale`] picks them, and changes them during a run.

mod as_backend;
mod engine;
mod events;
mod feed;
mod lane;
mod lockstep;
mod lone;
mod rescale;
mod result;
mod skip;
mod slots;
mod trial;
mod vectors;
mod word;
mod word_matcher;

pub(crate) use as_backend::engine;
