//! The synchronized product of PTAs.

mod combinations;
mod eager;
mod transition;
mod view;

pub use transition::Transition;
pub use view::Product;
