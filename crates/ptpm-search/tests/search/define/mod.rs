//! Events from data: conditions on cells, and text logs.

mod conditions;
mod plain_reading;
mod random;
mod run;
mod text_logs;
mod timestamps;
