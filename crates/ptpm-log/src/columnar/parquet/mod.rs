//! Parquet. The crate `parquet` decodes it, once what the file claims of its sizes is checked.

mod column;
mod file;
mod footer;
mod pages;
mod thrift;

pub(super) use file::ParquetSource;
