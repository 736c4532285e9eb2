//! The rows of a Parquet file, a page of each column at a time.

mod column;
mod schema;

use std::fs::File;

use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{FileReader, SerializedFileReader};
use tenon_core::{DataType, Value};

use self::column::Column;
use self::schema::{Node, Schema};
use super::{Cell, Each, Outline, Record};
use crate::load::file::{DataFile, unreadable};
use crate::load::remark::{Checked, Place, Remark};
use crate::load::work::Meter;

pub(super) struct Parquet {
    file: DataFile,
    schema: Schema,
}

impl Parquet {
    pub(super) fn inspect(file: DataFile, meter: &Meter) -> Checked<Self> {
        let reader = open(&file, meter)?;
        let schema = Schema::of(reader.metadata().file_metadata().schema()).map_err(|error| {
            Remark::new(format!("Its columns cannot be loaded ({error}). Export simpler ones."))
        })?;
        Ok(Self { file, schema })
    }

    pub(super) fn types(&self) -> Vec<DataType> {
        self.schema.columns.iter().map(|(_, _, data_type)| data_type.clone()).collect()
    }

    pub(super) fn read(&self, meter: &Meter, each: Each<'_>) -> Checked<Outline> {
        let reader = open(&self.file, meter)?;
        let about = reader.metadata().file_metadata();
        meter.start(about.num_rows().unsigned_abs());
        let mut number = 0;
        'groups: for group in 0..reader.num_row_groups() {
            let group = reader.get_row_group(group).map_err(damaged)?;
            let leaves = self.schema.leaves.iter().zip(about.schema_descr().columns()).enumerate();
            let column = |(index, (meaning, about)): (usize, (&_, &std::sync::Arc<_>))| {
                Ok(Column::new(group.get_column_reader(index)?, about, *meaning))
            };
            let mut leaves = leaves.map(column).collect::<Result<Vec<_>>>().map_err(damaged)?;
            for _ in 0..group.metadata().num_rows() {
                number += 1;
                let place = Place::Row(number);
                let cell = |(name, node, _): &(String, Node, DataType)| {
                    let cell = match node {
                        Node::Leaf(leaf) => leaves[*leaf].next(),
                        nested => assemble(nested, &mut leaves).map(Cell::Exact),
                    };
                    cell.map_err(|error| {
                        Remark::at(place, format!("`{name}` cannot be read ({error})."))
                    })
                };
                let cells = self.schema.columns.iter().map(cell).collect::<Checked<_>>()?;
                meter.advance(1).map_err(unreadable)?;
                if each(Record { place, cells })?.is_break() {
                    break 'groups;
                }
            }
        }
        let names = self.schema.columns.iter().map(|(name, ..)| name.clone()).collect();
        Ok(Outline { names, notes: Vec::new() })
    }
}

fn open(file: &DataFile, meter: &Meter) -> Checked<SerializedFileReader<File>> {
    SerializedFileReader::new(file.metered(meter)?.0).map_err(damaged)
}

/// Puts the next nested value together from its flat columns. A missing list is an empty one.
fn assemble(node: &Node, leaves: &mut [Column]) -> Result<Value> {
    Ok(match node {
        Node::Leaf(leaf) => match leaves[*leaf].next()? {
            Cell::Exact(value) => value,
            Cell::Bytes(_) => {
                return Err(ParquetError::General("it nests bytes that are not text".into()));
            }
            _ => Value::Null,
        },
        Node::Struct(fields) => {
            let entry =
                |(name, field): &(String, Node)| Ok((name.clone(), assemble(field, leaves)?));
            Value::Object(fields.iter().map(entry).collect::<Result<_>>()?)
        }
        Node::List { element, levels, inside, is_map } => {
            let mut items = Vec::new();
            if leaves[inside.start].peek()?.is_some_and(|next| next.definition < levels.definition)
            {
                leaves[inside.clone()].iter_mut().try_for_each(|leaf| leaf.next().map(drop))?;
            } else {
                items.push(assemble(element, leaves)?);
                while leaves[inside.start]
                    .peek()?
                    .is_some_and(|next| next.repetition == levels.repetition)
                {
                    items.push(assemble(element, leaves)?);
                }
            }
            match is_map {
                true => Value::Object(items.into_iter().filter_map(map_entry).collect()),
                false => Value::Array(items),
            }
        }
    })
}

fn map_entry(pair: Value) -> Option<(String, Value)> {
    let Value::Object(sides) = pair else { return None };
    let [(_, key), (_, value)] = <[_; 2]>::try_from(sides).ok()?;
    Some((key.to_text().into_owned(), value))
}

fn damaged(error: ParquetError) -> Remark {
    Remark::new(format!(
        "It is not Parquet that can be read ({error}). Export or download it again."
    ))
}
