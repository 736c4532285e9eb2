//! Buckets, days and relative ranges, against answers that `jiff` works out.

use jiff::civil::{Date, Weekday, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, ToSpan, ZonedDateTime};
use serde_json::{Value as Json, json};
use tenon_core::WeekStart;
use tenon_tests::Database;

/// No zone, one with daylight saving, one that is 45 minutes off, and one that skipped a midnight.
const ZONES: [Option<&str>; 4] =
    [None, Some("Europe/Paris"), Some("Asia/Kathmandu"), Some("America/Sao_Paulo")];

/// Instants around changes of the clocks, of the year and of February.
fn instants() -> Vec<Timestamp> {
    let centres = [
        "2018-11-04T03:00Z",
        "2024-03-31T01:00Z",
        "2024-10-27T01:00Z",
        "2025-01-01T00:00Z",
        "2024-03-01T00:00Z",
    ];
    let around = |centre: &str| {
        let centre: Timestamp = centre.parse().unwrap();
        (-12..12).map(move |step: i64| centre + SignedDuration::from_secs(step.pow(3) * 211 - 1))
    };
    centres.into_iter().flat_map(around).collect()
}

/// The instants as `at` and `precise`, with their day in UTC as `day` and `wide_day`.
async fn table(instants: &[Timestamp]) -> Database {
    let rows: Vec<_> =
        (0..).zip(instants).map(|(id, at)| format!("({id}, {})", at.as_second())).collect();
    Database::new(&format!(
        "CREATE TABLE t (id UInt16, second Int64, at DateTime DEFAULT second,
             precise DateTime64(3) DEFAULT toDateTime64(second, 3), day Date DEFAULT toDate(at),
             wide_day Date32 DEFAULT toDate32(precise)) ORDER BY id;
         INSERT INTO t (id, second) VALUES {}",
        rows.join(", ")
    ))
    .await
}

fn local(instant: Timestamp, zone: Option<&str>) -> ZonedDateTime {
    instant.to_zoned_datetime(TimeZone::get(zone.unwrap_or("UTC")).unwrap())
}

fn start_of(bucket: &str, day: Date, week_start: Weekday) -> Date {
    match bucket {
        "day" => day,
        "week" => day - day.weekday().since(week_start).days(),
        "month" => day.first_of_month(),
        "quarter" => date(day.year(), (day.month() - 1) / 3 * 3 + 1, 1),
        "6 month" => date(day.year(), (day.month() - 1) / 6 * 6 + 1, 1),
        "year" => day.first_of_year(),
        _ => panic!("no answer for {bucket}"),
    }
}

/// Checks a column's buckets, row by row.
async fn check_buckets(
    db: &Database,
    instants: &[Timestamp],
    column: &str,
    buckets: &[&str],
    expected: impl Fn(&str, Timestamp) -> String,
) {
    let item =
        |(index, bucket)| json!({"expr": column, "bucket": bucket, "as": format!("b{index}")});
    let select: Vec<_> = buckets.iter().enumerate().map(item).collect();
    let rows = db
        .rows(json!({"from": {"table": "t"}, "select": select, "order_by": ["id"]}), json!({}))
        .await;
    assert_eq!(rows.as_array().unwrap().len(), instants.len());
    for (row, &instant) in rows.as_array().unwrap().iter().zip(instants) {
        let row = row.to_string().replace(".000", "");
        let expected: Json = buckets.iter().map(|bucket| expected(bucket, instant)).collect();
        assert_eq!(
            row,
            expected.to_string(),
            "{column} = {instant} in {:?}: {buckets:?}",
            db.time_zone
        );
    }
}

const CALENDAR: [&str; 6] = ["day", "week", "month", "quarter", "6 month", "year"];

#[tokio::test]
async fn calendar_buckets_follow_the_time_zone() {
    let instants = instants();
    let mut db = table(&instants).await;
    for zone in ZONES {
        db.time_zone = zone;
        // A date has no zone to be moved to.
        for (column, zone) in [("at", zone), ("precise", zone), ("day", None), ("wide_day", None)] {
            let start = |bucket: &str, at| {
                start_of(bucket, local(at, zone).date(), Weekday::Monday).to_string()
            };
            check_buckets(&db, &instants, column, &CALENDAR, start).await;
        }
    }
}

#[tokio::test]
async fn wide_types_have_buckets_before_1970_and_after_2149() {
    let instants =
        ["1925-08-19T23:30Z", "1969-12-31T23:30Z", "1970-01-01T00:30Z", "2200-02-28T23:30Z"];
    let instants = instants.map(|text| text.parse().unwrap());
    let mut db = table(&instants).await;
    db.time_zone = Some("Asia/Tokyo");
    for (column, zone) in [("precise", db.time_zone), ("wide_day", None)] {
        let start = |bucket: &str, at| {
            start_of(bucket, local(at, zone).date(), Weekday::Monday).to_string()
        };
        check_buckets(&db, &instants, column, &CALENDAR, start).await;
    }
}

#[tokio::test]
async fn weeks_start_on_the_chosen_day() {
    use WeekStart::*;
    let instants = instants();
    let mut db = table(&instants).await;
    db.time_zone = Some("Asia/Kathmandu");
    let week = [Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday];
    for (week_start, weekday) in week.into_iter().zip(Weekday::Monday.cycle_forward()) {
        db.week_start = week_start;
        let start = |bucket: &str, at| {
            start_of(bucket, local(at, db.time_zone).date(), weekday).to_string()
        };
        check_buckets(&db, &instants, "at", &["week"], start).await;
    }
}

#[tokio::test]
async fn clock_buckets_follow_the_time_zone() {
    let instants = instants();
    let mut db = table(&instants).await;
    for zone in ZONES {
        db.time_zone = zone;
        let start = |bucket: &str, at| {
            let length = match bucket {
                "10 second" => 10,
                "minute" => 60,
                "15 minute" => 900,
                "30 minute" => 1800,
                _ => 3600,
            };
            let time = local(at, zone).time();
            let into_hour = i64::from(time.minute()) * 60 + i64::from(time.second());
            local(at - (into_hour % length).seconds(), zone).strftime("%F %T").to_string()
        };
        for column in ["at", "precise"] {
            let buckets = ["10 second", "minute", "15 minute", "30 minute", "hour"];
            check_buckets(&db, &instants, column, &buckets, start).await;
        }
    }
}

async fn ids(db: &Database, filter: Json) -> Json {
    let query =
        json!({"from": {"table": "t"}, "select": ["arraySort(groupArray(id))"], "where": filter});
    db.rows(query, json!({})).await[0][0].take()
}

fn ids_where(instants: &[Timestamp], test: impl Fn(Timestamp) -> bool) -> Json {
    (0..).zip(instants).filter(|(_, at)| test(**at)).map(|(id, _)| id).collect()
}

#[tokio::test]
async fn a_date_is_a_day_of_the_time_zone() {
    let instants = instants();
    let mut db = table(&instants).await;
    for (zone, day) in ZONES.into_iter().zip([
        date(2024, 2, 29),
        date(2024, 10, 27),
        date(2025, 1, 1),
        date(2018, 11, 4),
    ]) {
        db.time_zone = zone;
        for (op, orders) in
            [("eq", 0..=0), ("gt", 1..=1), ("gte", 0..=1), ("lt", -1..=-1), ("lte", -1..=0)]
        {
            let expected = ids_where(&instants, |at| {
                orders.contains(&(local(at, zone).date().cmp(&day) as i8))
            });
            for column in ["at", "precise"] {
                let filter = json!({"expr": column, "op": op, "value": day.to_string()});
                assert_eq!(ids(&db, filter).await, expected, "{column} {op} {day} in {zone:?}");
            }
        }
    }
}

#[tokio::test]
async fn in_last_ends_with_now_or_with_today() {
    // A zone where it is about noon, so that today cannot end during the test.
    let now = Timestamp::now();
    let zone: &str = format!("Etc/GMT{:+}", local(now, None).hour() - 12).leak();
    let today = local(now, Some(zone)).date();
    let midnight = |day: Date| day.in_tz(zone).unwrap().timestamp();
    let spans: [(&str, Span); 5] = [
        ("1 day", 1.day()),
        ("30 day", 30.days()),
        ("2 week", 2.weeks()),
        ("3 month", 3.months()),
        ("1 year", 1.year()),
    ];
    let edges = spans
        .map(|(_, span)| today - span)
        .into_iter()
        .chain([today])
        .map(|day| midnight(day + 1.day()));
    let mut instants: Vec<_> = edges.flat_map(|edge| [edge - 1.second(), edge]).collect();
    instants.extend([-330, -270, -120, -30, 60].map(|minutes| now + minutes.minutes()));
    let mut db = table(&instants).await;
    db.time_zone = Some(zone);
    for column in ["at", "precise"] {
        let in_last = |length| json!({"expr": column, "op": "in_last", "value": length});
        for (length, span) in spans {
            let days = today - span + 1.day()..=today;
            let expected = ids_where(&instants, |at| days.contains(&local(at, Some(zone)).date()));
            assert_eq!(ids(&db, in_last(length)).await, expected, "{column} in the last {length}");
        }
        for (length, minutes) in [("5 hour", 300), ("90 minute", 90)] {
            let expected = ids_where(&instants, |at| (now - minutes.minutes()..=now).contains(&at));
            assert_eq!(ids(&db, in_last(length)).await, expected, "{column} in the last {length}");
        }
    }
}
