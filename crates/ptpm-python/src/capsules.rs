//! Streams of Arrow's batches, into and out of the capsules that Python's libraries exchange.

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::failure::{CallResult, told};

const STREAM: &CStr = c"arrow_array_stream";

/// Takes the stream out of what an `__arrow_c_stream__` has returned.
pub(crate) fn take_stream(capsule: &Bound<'_, PyCapsule>) -> CallResult<RecordBatchStreamReader> {
    let stream = capsule.pointer_checked(Some(STREAM))?.cast::<FFI_ArrowArrayStream>();
    // SAFETY: Arrow's PyCapsule interface reserves this name for a pointer to an initialized
    // `ArrowArrayStream`, which lives as long as the capsule. `from_raw` moves it out and marks it
    // as released, so that the capsule does not release it again.
    #[expect(unsafe_code, reason = "the C interface is the only way to a frame without a copy")]
    let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr()) };
    reader.map_err(|cause| told(format_args!("the log is no table that Arrow can read: {cause}")))
}

/// A table of results.
#[pyclass(name = "Batches", module = "ptpm._native", frozen)]
pub(crate) struct PyBatches(SchemaRef, Vec<RecordBatch>);

impl PyBatches {
    pub(crate) fn of(table: Result<(SchemaRef, Vec<RecordBatch>), ArrowError>) -> CallResult<Self> {
        table.map(|(schema, batches)| Self(schema, batches)).map_err(told)
    }
}

#[pymethods]
impl PyBatches {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep to its own schema.
        drop(requested_schema);
        let batches = RecordBatchIterator::new(self.1.clone().into_iter().map(Ok), self.0.clone());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(batches)), STREAM)
    }
}
