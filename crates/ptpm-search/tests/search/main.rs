//! Whole searches, through the builder.

mod callbacks;
mod common;
mod order;
mod threads;
