//! Questions about a result beyond its rows: its size, extremes, profile, plan and chart.

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;

use super::documents::{definition_of, name_of};
use super::runs::extremes;
use super::{Session, lock};
use crate::api::{
    ChartView, Document, Extremes, Failure, FailureCode, ParameterValue, Picture, Plan, Profile,
    Result,
};
use crate::model::parts;
use crate::{chart, view, words};

impl Session {
    /// Such as "2,000,000 rows".
    pub async fn count_rows(
        &self,
        task_id: u32,
        run_id: u32,
        without_limit: bool,
    ) -> Result<String> {
        let (open, kept) = (self.snapshot()?, self.kept(run_id)?);
        let mut document = kept.prepared.document.clone();
        let mut definition = definition_of(&document)?;
        let focus = parts::parse_path(&document.focus).filter(|_| without_limit);
        if let Some(query) = focus.and_then(|focus| parts::query_at(&mut definition, &focus)) {
            (query.limit, query.offset, query.with_ties) = (None, None, false);
            document.text = definition.to_json();
        }
        let work = async {
            let prepared = open.prepare(&document, &kept.prepared.values).await?;
            Ok(prepared.database.count_rows(&prepared.statement()?).await?)
        };
        Ok(words::counted(self.until_cancelled(task_id, work).await?, "row"))
    }

    pub async fn extremes(&self, task_id: u32, run_id: u32) -> Result<Extremes> {
        let kept = self.kept(run_id)?;
        let columns = {
            let rows = lock(&kept.rows);
            if rows.is_whole {
                let ends = (0..rows.sheet.columns.len()).map(|column| rows.sheet.extremes(column));
                return Ok(extremes(&rows.sheet, ends.collect()));
            }
            rows.sheet.columns.clone()
        };
        let prepared = &kept.prepared;
        let work =
            async { Ok(prepared.database.extremes(&prepared.statement()?, &columns).await?) };
        let ends = self.until_cancelled(task_id, work).await?;
        Ok(extremes(&lock(&kept.rows).sheet, ends))
    }

    pub async fn profile(&self, task_id: u32, run_id: u32, column: u32) -> Result<Profile> {
        let kept = self.kept(run_id)?;
        let column = lock(&kept.rows).sheet.columns.get(column as usize).cloned();
        let column = column
            .ok_or_else(|| Failure::new(FailureCode::NotFound, "There is no such column."))?;
        let prepared = &kept.prepared;
        let work = async { Ok(prepared.database.profile(&prepared.statement()?, &column).await?) };
        Ok(view::profile::build(&self.until_cancelled(task_id, work).await?, &column.data_type))
    }

    pub async fn plan(
        &self,
        task_id: u32,
        document: Document,
        values: Vec<ParameterValue>,
    ) -> Result<Plan> {
        let open = self.snapshot()?;
        let work = async {
            let prepared = open.prepare(&document, &values).await?;
            Ok(prepared.database.explain(&prepared.statement()?).await?)
        };
        Ok(view::plan::build(self.until_cancelled(task_id, work).await?))
    }

    pub fn chart(&self, run_id: u32, document: Document) -> Result<ChartView> {
        let (open, kept) = (self.snapshot()?, self.kept(run_id)?);
        // Rows that the query has moved on from are still drawn as what they were.
        let is_current =
            open.fingerprint(&definition_of(&document)?, &document) == kept.prepared.fingerprint;
        let rows = lock(&kept.rows);
        open.analyse(if is_current { &document } else { &kept.prepared.document }, |analysis| {
            Ok(chart::build(analysis, &rows.sheet, !rows.is_whole))
        })
    }

    pub fn picture_path(&self, document: Document, extension: String) -> Result<String> {
        Ok(self.snapshot()?.suggested_path(name_of(&document), &extension))
    }

    pub fn export_picture(
        &self,
        picture: Picture,
        path: String,
        overwrite: bool,
    ) -> Result<String> {
        let bytes = match picture {
            Picture::Svg { text } => text.into_bytes(),
            Picture::Png { base64 } => BASE64_STANDARD.decode(base64).map_err(|error| {
                Failure::new(FailureCode::InvalidValue, format!("The picture is damaged: {error}."))
            })?,
        };
        self.write_export(&bytes, &path, overwrite)
    }
}
