//! A packed column holds the values that it was given, and any bytes decode or are refused.
#![no_main]

use pathloom_fuzz::volume::Memory;
use pathloom_store::{Column, ColumnWriter, Result, Volume};

/// Reading many values at once agrees with reading each.
fn read(column: &Column) -> Result<Vec<u64>> {
    let values = column.slice(0..column.count(), |value| value)?;
    for (index, &value) in (0..).zip(&values) {
        assert_eq!(column.get(index)?, value);
    }
    assert!(column.get(column.count()).is_err());
    if let Some(&wanted) = values.get(values.len() / 2) {
        let all = 0..column.count();
        let found = [column.lower_bound(all.clone(), wanted)?, column.gallop(all, wanted + 1)?];
        if values.is_sorted() {
            let model =
                [wanted, wanted + 1].map(|least| values.partition_point(|&v| v < least) as u64);
            assert_eq!(found, model);
        }
    }
    Ok(values)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let volume = Memory::default();
    let open = |name| Column::open(volume.open(name)?);
    volume.sections().insert("raw".into(), bytes.into());
    _ = open("raw").and_then(|column| read(&column));

    let value = |&[digits, shift]: &[u8; 2]| u64::from(digits) << (shift % 49);
    let mut values: Vec<u64> = bytes.as_chunks().0.iter().map(value).collect();
    if bytes.len() % 2 == 1 {
        values.sort_unstable();
    }
    ColumnWriter::write(&volume, "packed", values.iter().copied()).unwrap();
    assert_eq!(read(&open("packed").unwrap()).unwrap(), values);
});
