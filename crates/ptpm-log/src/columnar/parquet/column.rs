//! Decodes one column of one row group, a slice at a time.
//!
//! Pages do not end where slices do, and one page may hold a million rows. So a column is decoded
//! once from its beginning to its end, by whichever threads ask for its slices. Other columns and
//! other row groups are decoded at the same time.

use std::collections::BTreeMap;

use arrow_array::ArrayRef;
use arrow_schema::{DataType, TimeUnit};
use parquet::arrow::FieldLevels;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, RowGroups};
use parquet::column::page::{PageIterator, PageReader};
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};

use super::pages::CheckedPages;
use crate::columnar::damage::{Damage, guarded};
use crate::columnar::leaves::{SchemaLeaf, descend};
use crate::columnar::stored::StoredBytes;

/// A row group of a file.
pub(super) struct GroupInFile<'a> {
    pub(super) stored: &'a StoredBytes,
    pub(super) metadata: &'a ParquetMetaData,
    pub(super) group: &'a RowGroupMetaData,
    pub(super) rows: usize,
}

/// The same for the reader of one leaf.
struct LeafInGroup<'a>(&'a GroupInFile<'a>, &'a SchemaLeaf);

impl RowGroups for LeafInGroup<'_> {
    fn num_rows(&self) -> usize {
        self.0.rows
    }

    fn column_chunks(&self, column: usize) -> ParquetResult<Box<dyn PageIterator>> {
        let Self(GroupInFile { stored, group, rows, .. }, leaf) = self;
        let in_nanoseconds = matches!(leaf.data_type, DataType::Timestamp(TimeUnit::Nanosecond, _));
        let pages = CheckedPages::new(stored, group.column(column), *rows, in_nanoseconds)?;
        Ok(Box::new(OnlyChunk(Some(Box::new(pages)))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(std::iter::once(self.0.group))
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.0.metadata
    }
}

struct OnlyChunk(Option<Box<dyn PageReader>>);

impl Iterator for OnlyChunk {
    type Item = ParquetResult<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take().map(Ok)
    }
}

impl PageIterator for OnlyChunk {}

pub(super) struct ColumnDecoder {
    reader: Result<ParquetRecordBatchReader, Damage>,
    /// The way to the leaf through its structs, in each of which it is the only field.
    path: Vec<usize>,
    decoded_rows: usize,
    /// Slices that were decoded on the way to a later one, by their first rows.
    waiting: BTreeMap<usize, ArrayRef>,
}

impl ColumnDecoder {
    pub(super) fn new(
        group: &GroupInFile<'_>,
        leaf: &SchemaLeaf,
        levels: &FieldLevels,
        slice_rows: usize,
    ) -> Result<Self, Damage> {
        let pages = LeafInGroup(group, leaf);
        let reader =
            ParquetRecordBatchReader::try_new_with_row_groups(levels, &pages, slice_rows, None)?;
        let path = vec![0; leaf.path.len() - 1];
        Ok(Self { reader: Ok(reader), path, decoded_rows: 0, waiting: BTreeMap::new() })
    }

    /// The slice that begins with the row `first`.
    pub(super) fn take(&mut self, first: usize) -> Result<ArrayRef, Damage> {
        self.decode_through(first)?;
        self.waiting.remove(&first).ok_or(Damage::broken("a column ends too early"))
    }

    /// Decodes the slices up to the one that begins with `first`. A fault comes again when asked.
    pub(super) fn decode_through(&mut self, first: usize) -> Result<(), Damage> {
        while self.decoded_rows <= first {
            let reader = self.reader.as_mut().map_err(|damage| damage.clone())?;
            let slice = guarded(|| {
                let batch = reader.next().ok_or(Damage::broken("a column ends too early"))??;
                Ok(descend(batch.column(0), &self.path))
            });
            match slice {
                Ok(slice) => {
                    let rows = slice.len();
                    self.waiting.insert(self.decoded_rows, slice);
                    self.decoded_rows += rows;
                }
                Err(damage) => self.reader = Err(damage),
            }
        }
        Ok(())
    }
}
