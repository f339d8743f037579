//! One search, and what can be asked of it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::RecordBatchReader;
use ptpm::Goal;
use ptpm::log::columnar::ColumnPaths;
use ptpm::report::{self, ArrowIncidents, Caption, Percentile, PlotFile, Statistics, columns_of};
use ptpm::search::{Log, SearchBuilder, Searched};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::automaton::PyAutomaton;
use crate::caller::PythonCaller;
use crate::capsules::{PyBatches, take_stream};
use crate::failure::{CallError, CallResult, told};
use crate::keywords::{Keyword, Keywords, configure, log_options, values_of};
use crate::matches::{ExtremeParts, PyMatchSet, extreme_parts};

/// A search that can be run once.
#[pyclass(name = "Search", module = "ptpm._native", frozen)]
pub(crate) struct PySearch {
    builder: Mutex<Option<SearchBuilder>>,
    caller: Arc<PythonCaller>,
    files: Vec<PathBuf>,
    is_live: bool,
    tells_stats: bool,
}

impl PySearch {
    /// Runs the search while other threads have the interpreter, and passes on its last notes.
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(SearchBuilder) -> CallResult<(T, Searched)> + Send,
    ) -> CallResult<T> {
        let builder = self.builder.lock().unwrap_or_else(PoisonError::into_inner).take();
        let builder = builder.ok_or_else(|| told("the search has been run"))?;
        let outcome = py.detach(|| ask(builder)).map(|(answer, searched)| {
            searched.notes().iter().for_each(|note| self.caller.tell(note));
            if self.tells_stats {
                self.caller.tell(searched.to_string().trim_end());
            }
            answer
        });
        self.caller.conclude(py, outcome, self.is_live)
    }

    fn plot_file(&self, keyword: &str, path: Option<PathBuf>) -> CallResult<Option<PlotFile>> {
        Ok(path.map(|path| PlotFile::new(keyword, &path, &self.files)).transpose()?)
    }
}

#[pymethods]
impl PySearch {
    /// Each log is a path, or a name with the capsule of a stream.
    #[new]
    fn new(
        automaton: &PyAutomaton,
        logs: Vec<(PathBuf, Option<Bound<'_, PyCapsule>>)>,
        flags: Keywords,
        tell: Py<PyAny>,
    ) -> CallResult<Self> {
        let (caller, mut files) = (PythonCaller::new(tell), Vec::new());
        let mut builder = caller.listen_to(configure(SearchBuilder::new(&automaton.0), &flags)?);
        for (name, capsule) in logs {
            builder = builder.log(match capsule {
                Some(frame) => Log::arrow(name.to_string_lossy(), Box::new(take_stream(&frame)?)),
                None => Log::path(&*files.push_mut(name)),
            });
        }
        let is_on = |name| values_of(&flags, name) == ["True"];
        let (is_live, tells_stats) = (is_on("live") || is_on("follow"), is_on("stats"));
        Ok(Self { builder: Mutex::new(Some(builder)), caller, files, is_live, tells_stats })
    }

    /// Ends a search that runs on another thread.
    fn stop(&self) {
        self.caller.stop();
    }

    fn count_incidents(&self, py: Python<'_>) -> CallResult<u64> {
        self.run(py, |builder| Ok(counted(builder.incidents()?.count()?)))
    }

    fn incidents(&self, py: Python<'_>, exact: bool) -> CallResult<PyBatches> {
        self.run(py, |builder| {
            let search = builder.incidents()?;
            let mut table = ArrowIncidents::new(&columns_of(&search), exact);
            let searched = search.for_each_batch(|batch| {
                table.add_batch(batch);
                Ok::<_, CallError>(0)
            })?;
            Ok((PyBatches::of(table.finish())?, searched))
        })
    }

    fn each_incident_batch(&self, py: Python<'_>, exact: bool, each: Py<PyAny>) -> CallResult<()> {
        self.run(py, |builder| {
            let search = builder.incidents()?;
            let columns = columns_of(&search);
            let searched = search.for_each_batch(|batch| {
                if !batch.is_empty() {
                    let mut table = ArrowIncidents::new(&columns, exact);
                    table.add_batch(batch);
                    let table = PyBatches::of(table.finish())?;
                    Python::attach(|py| each.call1(py, (table,)).map(drop))?;
                }
                Ok::<_, CallError>(0)
            })?;
            Ok(((), searched))
        })
    }

    /// The table, and the plot if it has a `title`.
    fn statistics(
        &self,
        py: Python<'_>,
        exact: bool,
        by_key: bool,
        percentiles: Option<Vec<String>>,
        title: Option<&str>,
        output: Option<PathBuf>,
    ) -> CallResult<(PyBatches, String)> {
        let output = self.plot_file("plot=", output)?;
        let read = |value: &String| Keyword { name: "percentiles", value }.read(str::parse);
        let percentiles: Option<Vec<Percentile>> =
            percentiles.map(|texts| texts.iter().map(read).collect()).transpose()?;
        self.run(py, |builder| {
            let search = builder.incidents()?;
            let statistics = Statistics::new(&columns_of(&search)).by_key(by_key);
            let statistics = percentiles.into_iter().fold(statistics, Statistics::percentiles);
            let mut statistics = statistics.with_plot(title.is_some());
            let searched = report::gather_statistics(search, &mut statistics)?;
            let caption = |title| Caption::new(title, report::wording::incidents(searched.count()));
            let svg = title.map(|title| statistics.plot(&caption(title))).unwrap_or_default();
            output.map(|file| file.write(&svg)).transpose()?;
            Ok(((PyBatches::of(statistics.to_arrow(exact))?, svg), searched))
        })
    }

    fn count_matches(&self, py: Python<'_>) -> CallResult<u64> {
        self.run(py, |builder| Ok(counted(builder.matches()?.count()?)))
    }

    fn match_set(&self, py: Python<'_>) -> CallResult<PyMatchSet> {
        self.run(py, |builder| {
            let search = builder.matches()?;
            let (parameters, times) = (search.variables()[2..].to_vec(), search.time_kind());
            let (matches, searched) = search.match_set()?;
            Ok((PyMatchSet { matches, parameters, times }, searched))
        })
    }

    fn summary(&self, py: Python<'_>) -> CallResult<(u64, Vec<(ExtremeParts, ExtremeParts)>)> {
        self.run(py, |builder| {
            let search = builder.matches()?;
            let times = search.time_kind();
            let (extremes, searched) = search.summary()?;
            let pairs = extremes.into_iter().map(|both| both.map(|one| extreme_parts(&one, times)));
            Ok(((searched.count(), pairs.map(Into::into).collect()), searched))
        })
    }

    fn optimum(
        &self,
        py: Python<'_>,
        parameter: &str,
        is_greatest: bool,
    ) -> CallResult<ExtremeParts> {
        self.run(py, |builder| {
            let search = builder.matches()?;
            let times = search.time_kind();
            let goal = if is_greatest { Goal::Maximize } else { Goal::Minimize };
            let (extreme, searched) = search.optimum(parameter, goal)?;
            Ok((extreme_parts(&extreme, times), searched))
        })
    }

    fn plot(
        &self,
        py: Python<'_>,
        title: &str,
        axes: Option<&str>,
        views: Vec<String>,
        output: Option<PathBuf>,
    ) -> CallResult<String> {
        let output = self.plot_file("output=", output)?;
        self.run(py, |builder| {
            let search = builder.matches()?;
            let mut plot = report::match_plot(&search, axes, &views)?;
            let searched = search.for_each(|found| plot.add(found).map_err(told))?;
            let svg = plot.draw(&Caption::new(title, report::wording::matches(searched.count())));
            output.map(|file| file.write(&svg)).transpose()?;
            Ok((svg, searched))
        })
    }
}

fn counted(searched: Searched) -> (u64, Searched) {
    (searched.count(), searched)
}

#[pyfunction]
pub(crate) fn save_plot(path: PathBuf, svg: &str) -> CallResult<()> {
    Ok(PlotFile::new("save", &path, &[] as &[&Path])?.write(svg)?)
}

type FieldNames = Vec<String>;

/// Where the event, the time and the key are in `stream`, of which only the schema is read.
#[pyfunction]
pub(crate) fn columns(
    stream: &Bound<'_, PyCapsule>,
    flags: Keywords,
) -> CallResult<(FieldNames, Vec<FieldNames>, Vec<FieldNames>)> {
    let options = log_options(&flags)?.key_columns(values_of(&flags, "key"));
    let paths = ColumnPaths::new(&take_stream(stream)?.schema(), &options).map_err(told)?;
    Ok((paths.event.unwrap_or_default(), paths.time, paths.key))
}
