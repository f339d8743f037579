//! Tables as Arrow record batches.

mod arrays;
mod table;
pub(crate) mod tables;
