//! Parquet, written here so that no account's settings change its types.

mod leaf;
mod shape;

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use tenon_core::{ResultColumn, Value};

use self::shape::{Levels, Shape};
use super::encoder::{Ending, Layout};

/// About how much is held in memory before it is written as a row group.
const ROW_GROUP_BYTES: usize = 16 << 20;

pub(super) struct Parquet {
    writer: SerializedFileWriter<Vec<u8>>,
    columns: Vec<Shape>,
    held_bytes: usize,
}

impl Parquet {
    pub(super) fn new(columns: &[ResultColumn]) -> io::Result<Self> {
        let shaped = columns.iter().map(|column| Shape::of(&column.name, &column.data_type, 0));
        let (columns, fields) = shaped.collect::<Result<(Vec<_>, Vec<_>), _>>()?;
        let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))?;
        Ok(Self { writer, columns, held_bytes: 0 })
    }

    fn write_row_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.writer.next_row_group()?;
        let mut leaves = Vec::new();
        self.columns
            .iter_mut()
            .for_each(|column| column.for_each_leaf(&mut |leaf| leaves.push(leaf)));
        for leaf in leaves {
            if let Some(mut column) = group.next_column()? {
                leaf.drain_into(&mut column)?;
                column.close()?;
            }
        }
        self.held_bytes = 0;
        group.close().map(drop)
    }

    fn hand_over(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&std::mem::take(self.writer.inner_mut()))
    }
}

impl Layout for Parquet {
    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        for (column, cell) in self.columns.iter_mut().zip(row) {
            self.held_bytes += column.push(cell, Levels::default())?;
        }
        if self.held_bytes >= ROW_GROUP_BYTES {
            self.write_row_group()?;
            self.hand_over(out)?;
        }
        Ok(())
    }

    fn finish(&mut self, _ending: &Ending<'_>, out: &mut dyn Write) -> io::Result<()> {
        if self.held_bytes > 0 {
            self.write_row_group()?;
        }
        self.writer.finish()?;
        self.hand_over(out)
    }
}
