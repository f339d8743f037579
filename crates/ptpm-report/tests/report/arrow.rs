//! Incidents and statistics as record batches.

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal128Type, Decimal256Type, Float64Type, Int64Type, TimestampNanosecondType,
};
use arrow_array::{Array, RecordBatch};
use arrow_schema::TimeUnit::{Microsecond, Nanosecond};
use arrow_schema::{ArrowError, DataType};
use ptpm_log::TimeKind;
use ptpm_report::{ArrowIncidents, IncidentColumns, Statistics};

use crate::common::{Row, batch, filled, row};

fn converted(
    times: TimeKind,
    exact: bool,
    batches: &[&[Row]],
) -> Result<Vec<RecordBatch>, ArrowError> {
    let mut table = ArrowIncidents::new(&IncidentColumns::new(["p"], times).keys(["id"]), exact);
    batches.iter().for_each(|rows| table.add_batch(&batch(rows)));
    let (schema, batches) = table.finish()?;
    assert!(batches.iter().all(|batch| batch.schema() == schema));
    Ok(batches)
}

fn of_duration(times: TimeKind, exact: bool, start: &str, duration: &str) -> RecordBatch {
    converted(times, exact, &[&[row(&["k"], start, duration, "")]]).unwrap().remove(0)
}

#[test]
fn no_incidents_still_have_their_columns() {
    let [empty] = &converted(TimeKind::Calendar, false, &[]).unwrap()[..] else { panic!() };
    let types: Vec<_> = empty.columns().iter().map(|column| column.data_type().clone()).collect();
    let (date, float, count) =
        (DataType::Timestamp(Microsecond, Some("UTC".into())), DataType::Float64, DataType::Int64);
    assert!(types.iter().eq([
        &DataType::Utf8,
        &date,
        &date,
        &float,
        &float,
        &count,
        &count,
        &count
    ]));
    assert_eq!(empty.num_rows(), 0);
}

#[test]
fn a_float_is_the_nearest_to_the_exact_value() {
    // Dividing the digits of the second and third as floats misses by one place.
    for text in [
        "0.1",
        "1709510400.000000119",
        "0.900719925474099503",
        "1e-30",
        "123456789012345678901234.5",
    ] {
        let table = of_duration(TimeKind::Number, false, "0", text);
        assert_eq!(
            table["duration"].as_primitive::<Float64Type>().value(0),
            text.parse::<f64>().unwrap()
        );
        assert!(table["p"].is_null(0));
    }
    let third = of_duration(TimeKind::Number, false, "0", "1/3");
    assert_eq!(third["end"].as_primitive::<Float64Type>().value(0), 1.0 / 3.0);
}

#[test]
fn decimals_have_the_places_that_all_their_rows_need() {
    let many = vec![row(&["a"], "0", "1.500", "2/3"); 1 << 16];
    let batches =
        converted(TimeKind::Number, true, &[&many, &[row(&["b"], "0", "0.25", "")]]).unwrap();
    let first = |name: &str, part: usize| {
        batches[part][name].as_primitive::<Decimal128Type>().value_as_string(0)
    };
    assert_eq!(
        [first("duration", 0), first("duration", 1), first("p", 0)],
        ["1.50", "0.25", "0.666666666667"]
    );
    assert_eq!(batches[1]["id"].as_string::<i32>().value(0), "b");

    let wide = of_duration(TimeKind::Number, true, "1e40", "0.5");
    assert_eq!(
        wide["end"].as_primitive::<Decimal256Type>().value_as_string(0),
        format!("1{:040}.5", 0)
    );
    let error = converted(TimeKind::Number, true, &[&[row(&["k"], "1e80", "0", "")]]).unwrap_err();
    assert!(error.to_string().contains("`start` has a number of more than 76 digits"));
}

#[test]
fn times_have_the_unit_that_they_need() {
    for (times, start, duration, expected) in [
        (
            TimeKind::Calendar,
            "1709510400.000000001",
            "1/3",
            DataType::Timestamp(Nanosecond, Some("UTC".into())),
        ),
        (TimeKind::Calendar, "1e11", "1e-9", DataType::Timestamp(Microsecond, Some("UTC".into()))),
        (TimeKind::TimeOfDay, "60.5", "1", DataType::Time64(Microsecond)),
        (TimeKind::TimeOfDay, "86399", "1", DataType::Duration(Microsecond)),
    ] {
        assert_eq!(*of_duration(times, false, start, duration)["end"].data_type(), expected);
    }
    let table = of_duration(TimeKind::Calendar, false, "1709510400.000000001", "2/3");
    assert_eq!(
        table["end"].as_primitive::<TimestampNanosecondType>().value(0),
        1_709_510_400_666_666_668
    );
    assert!(converted(TimeKind::Calendar, false, &[&[row(&["k"], "0", "1e14", "")]]).is_err());
}

#[test]
fn statistics_have_the_columns_of_their_table() {
    let columns = IncidentColumns::new(["p"], TimeKind::Calendar).keys(["id"]);
    let rows = ["1", "1", "2"].map(|duration| row(&["k"], "0", duration, ""));
    let (_, batches) =
        filled(Statistics::new(&columns).by_key(true), &rows).to_arrow(false).unwrap();
    let table = &batches[0];
    assert!(table["measure"].as_string::<i32>().iter().flatten().eq(["duration", "p"]));
    assert_eq!(table["count"].as_primitive::<Int64Type>().values(), &[3, 0]);
    assert!(table["mean"].as_primitive::<Float64Type>().iter().eq([Some(4.0 / 3.0), None]));
}
