//! Drilling down from a spot of a result.

use tenon_core::{NodePath, ResultColumn};

use super::documents::definition_of;
use super::runs::Kept;
use super::{Open, Session, lock};
use crate::api::{
    Document, Drill, DrillMenu, Drilled, Failure, FailureCode, Result, Spot, SpotRow,
};
use crate::drill::{self, Candidate, Cell, Clicked, MOST_GROUPS};
use crate::sheet::Sheet;

impl Session {
    pub fn drill_menu(&self, run_id: u32, document: Document, spot: Spot) -> Result<DrillMenu> {
        let (open, kept) = (self.snapshot()?, self.kept(run_id)?);
        let clicked = open.clicked(&kept, &document, spot)?;
        open.analyse(&document, |analysis| Ok(drill::menu(analysis, &clicked, spot)))
    }

    pub async fn drill(
        &self,
        run_id: u32,
        document: Document,
        spot: Spot,
        drill: Drill,
    ) -> Result<Drilled> {
        let (open, kept) = (self.snapshot()?, self.kept(run_id)?);
        let clicked = open.clicked(&kept, &document, spot)?;
        let (candidates, title) = open.analyse(&document, |analysis| {
            let candidates = drill::candidates(analysis, &clicked, spot, &drill)?;
            Ok((candidates, drill::title(analysis, &clicked, &drill)))
        })?;
        let Candidate { definition, is_new_tab, notice, .. } =
            open.settle(candidates, &kept).await?;
        let document = Document { text: definition.to_json(), ..document };
        if is_new_tab {
            return Ok(Drilled::Tab { document: on_its_own(document), title, notice });
        }
        Ok(Drilled::Edit { view: Box::new(self.view(document)?) })
    }
}

impl Open {
    fn clicked(&self, kept: &Kept, document: &Document, spot: Spot) -> Result<Clicked> {
        if self.fingerprint(&definition_of(document)?, document) != kept.prepared.fingerprint {
            let message = "The query has changed since these rows came. Run it again first.";
            return Err(Failure::new(FailureCode::InvalidEdit, message));
        }
        let rows = lock(&kept.rows);
        let (texts, is_whole) = match spot.row {
            SpotRow::Row { index } | SpotRow::Point { index }
                if (index as usize) < rows.sheet.len() =>
            {
                (rows.sheet.row(index as usize).0, false)
            }
            SpotRow::Heading => (vec![None; rows.sheet.columns.len()], true),
            SpotRow::Totals if let Some(totals) = &rows.totals => (totals.0.clone(), true),
            _ => return Err(Failure::new(FailureCode::NotFound, "There is no such row.")),
        };
        let server_zone = &kept.prepared.database.connection().info().time_zone;
        let cell = |(ResultColumn { name, data_type, .. }, text): (&ResultColumn, _)| Cell {
            name: name.clone(),
            text,
            data_type: data_type.clone(),
            zone: data_type.time_zone().unwrap_or(server_zone).to_owned(),
        };
        Ok(Clicked {
            cells: rows.sheet.columns.iter().zip(texts).map(cell).collect(),
            column: rows.sheet.columns.get(spot.column as usize).map(|column| column.name.clone()),
            is_whole,
            is_point: matches!(spot.row, SpotRow::Point { .. }),
        })
    }

    /// Picks the candidate whose rows give the clicked row again.
    async fn settle(&self, candidates: Vec<Candidate>, kept: &Kept) -> Result<Candidate> {
        let (mut best, mut failure) = (None, None);
        for (tried, candidate) in candidates.into_iter().enumerate() {
            // The best so far may be the wrong group, if the right one is among the rest.
            if tried == MOST_GROUPS {
                let message = format!(
                    "This row could be any of more than {MOST_GROUPS} groups, which is too many to \
                     look through. Group by fewer keys."
                );
                return Err(failure.unwrap_or(Failure::new(FailureCode::InvalidEdit, message)));
            }
            let Some(probe) = &candidate.probe else { return Ok(candidate) };
            let document =
                Document { text: probe.definition.to_json(), ..kept.prepared.document.clone() };
            let ask = async {
                let prepared = self.prepare(&on_its_own(document), &kept.prepared.values).await?;
                let result = prepared.run()?.collect().await?;
                let sheet = Sheet::with_rows(result.columns, &result.rows);
                Ok::<_, Failure>(probe.agreement(&sheet))
            };
            match ask.await {
                Ok(Some(score)) if score == probe.full_agreement() => return Ok(candidate),
                Ok(Some(score)) if best.as_ref().is_none_or(|(most, _)| score > *most) => {
                    best = Some((score, candidate));
                }
                // A value from another branch of a union need not fit this branch's type.
                Err(refusal) if refusal.code != FailureCode::InvalidQuery => {
                    failure = Some(refusal)
                }
                _ => {}
            }
        }
        best.map(|(_, candidate)| candidate).ok_or_else(|| {
            let message = "No group of rows gives this row now. If the data has changed, run the query again.";
            failure.unwrap_or_else(|| Failure::new(FailureCode::NotFound, message))
        })
    }
}

fn on_its_own(document: Document) -> Document {
    Document { focus: NodePath::query().to_string(), name: None, ..document }
}
