//! An SQLite file.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Row};

use super::sqlite_file::{Unlocked, location};
use super::{Cell, Database, Visitor};
use crate::Error;
use crate::error::printable;
use crate::schema::{Collation, Column, Dialect, ForeignKey, Kind, Table, quote};

const MAGIC: &[u8] = b"SQLite format 3\0";

pub(super) fn has_magic(path: &str) -> io::Result<bool> {
    // Reading a pipe would take bytes from whoever reads it next.
    if !fs::metadata(path)?.is_file() {
        return Ok(false);
    }
    let mut start = Vec::new();
    File::open(path)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    Ok(start == MAGIC)
}

/// A connection, and the file if it is read without locks.
pub(super) struct Sqlite(Connection, Option<Unlocked>);

fn is_built_in(collation: &str) -> bool {
    ["BINARY", "NOCASE", "RTRIM"].iter().any(|name| name.eq_ignore_ascii_case(collation))
}

impl Sqlite {
    pub(super) fn open(path: &str) -> Result<Self, String> {
        if !has_magic(path).map_err(|error| error.to_string())? {
            return Err("not an SQLite database; a dump of SQL statements or a compressed file \
                        must be restored first"
                .into());
        }
        let (uri, unlocked) = location(Path::new(path)).map_err(|error| error.to_string())?;
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
            | OpenFlags::SQLITE_OPEN_NO_MUTEX
            | OpenFlags::SQLITE_OPEN_URI;
        let connection = Connection::open_with_flags(uri, flags).map_err(printable)?;
        // An application's own collation needs a stand-in for its indexes to be scanned. They are
        // in another order, so nothing may be looked up in them: joins name BINARY.
        let stand_in =
            |connection: &Connection, name: &str| connection.create_collation(name, str::cmp);
        connection.collation_needed(stand_in).map_err(printable)?;
        // The first read fixes the transaction's snapshot.
        connection.execute_batch("PRAGMA trusted_schema = OFF; BEGIN").map_err(printable)?;
        connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(())).map_err(
            |error| match error.sqlite_error_code() {
                Some(rusqlite::ErrorCode::ReadOnly) => {
                    "a write to it was cut short, and has to be rolled back: \
                    open it once with sqlite3, as a user who may write to it"
                        .into()
                }
                _ => printable(error),
            },
        )?;
        Ok(Self(connection, unlocked))
    }

    fn list<T>(
        &self,
        sql: &str,
        argument: &str,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> rusqlite::Result<Vec<T>> {
        self.0.prepare(sql)?.query_map([argument], read)?.collect()
    }

    fn table(&self, name: String, without_rowid: bool) -> rusqlite::Result<Table> {
        let sql = "SELECT name, type, \"notnull\", pk FROM pragma_table_xinfo(?) ORDER BY cid";
        let described: Vec<(String, String, bool, u32)> =
            self.list(sql, &name, |r| r.try_into())?;
        let mut table = Table { relation: quote(&name), name, ..Table::default() };
        table.primary_key = (0..described.len()).filter(|&c| described[c].3 > 0).collect();
        table.primary_key.sort_by_key(|&c| described[c].3);
        // BINARY compares bytes, which is the order of code points in UTF-8 only.
        let encoding: String = self.0.query_row("PRAGMA encoding", [], |row| row.get(0))?;
        let bytewise = if encoding == "UTF-8" { Collation::Binary } else { Collation::Linguistic };
        for (name, declared, not_null, _) in described {
            let declared = declared.to_ascii_uppercase();
            let (_, collation, ..) = self.0.column_metadata(None, &*table.name, &*name)?;
            let collation =
                collation.map_or("BINARY".into(), |name| name.to_string_lossy().into_owned());
            let (binary, is_unknown) =
                (collation.eq_ignore_ascii_case("BINARY"), !is_built_in(&collation));
            let kind = kind(&declared);
            table.columns.push(Column {
                name,
                kind,
                not_null,
                collation: if binary { bytewise } else { Collation::Folding },
                join_collation: is_unknown.then(|| "BINARY".into()),
                numeric_affinity: !declared.is_empty()
                    && !matches!(kind, Kind::Text | Kind::Binary),
            });
        }
        // Its other indexes lead to rows by a lookup in that order.
        if without_rowid
            && table.primary_key.iter().any(|&at| table.columns[at].join_collation.is_some())
        {
            table.relation = format!("(SELECT * FROM {} NOT INDEXED LIMIT -1)", table.relation);
        }
        let free = ["rowid", "_rowid_", "oid"].into_iter().find(|id| table.column(id).is_none());
        table.row_id = free.filter(|_| !without_rowid);
        self.add_unique_keys(&mut table)?;
        Ok(table)
    }

    fn add_unique_keys(&self, table: &mut Table) -> rusqlite::Result<()> {
        let sql = "SELECT name, origin FROM pragma_index_list(?) WHERE \"unique\" AND NOT partial";
        let indexes: Vec<(String, String)> = self.list(sql, &table.name, |row| row.try_into())?;
        for (index, _) in &indexes {
            let sql = "SELECT cid FROM pragma_index_info(?)";
            // An expression has a negative number.
            let key =
                self.list(sql, index, |row| Ok(usize::try_from(row.get::<_, i64>(0)?).ok()))?;
            table.unique_keys.extend(key.into_iter().collect::<Option<Vec<_>>>());
        }
        // A primary key without an index is the rowid itself.
        if let [id] = table.primary_key[..]
            && indexes.iter().all(|(_, origin)| origin != "pk")
        {
            table.unique_keys.push(vec![id]);
            table.columns[id].not_null = true;
        }
        Ok(())
    }

    /// SQLite accepts keys to tables and columns that do not exist; those get a warning.
    fn foreign_keys(
        &self,
        table: &Table,
        tables: &[Table],
        warnings: &mut Vec<String>,
    ) -> rusqlite::Result<Vec<ForeignKey>> {
        let sql =
            r#"SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq"#;
        let parts: Vec<KeyPart> = self.list(sql, &table.name, |row| row.try_into())?;
        let mut keys = Vec::new();
        for parts in parts.chunk_by(|a, b| a.0 == b.0) {
            match resolve(parts, table, tables) {
                Some(key) => {
                    let parent = &tables[key.parent];
                    if key
                        .parent_columns
                        .iter()
                        .any(|&at| parent.columns[at].join_collation.is_some())
                    {
                        warnings.push(format!(
                            "{table}.{} is matched letter for letter: {parent} has a collation that only its application knows",
                            parts[0].2
                        ));
                    }
                    keys.push(key);
                }
                None => warnings.push(format!(
                    "{table}.{} gives no edges: the key of {} that it refers to does not exist",
                    parts[0].2, parts[0].1
                )),
            }
        }
        Ok(keys)
    }
}

/// A key's number, its parent, one of its columns, and the parent's column if it is named.
type KeyPart = (i64, String, String, Option<String>);

fn resolve(parts: &[KeyPart], table: &Table, tables: &[Table]) -> Option<ForeignKey> {
    let parent = tables.iter().position(|t| t.name.eq_ignore_ascii_case(&parts[0].1))?;
    let columns: Vec<_> = parts.iter().map(|part| table.column(&part.2)).collect::<Option<_>>()?;
    let parent_columns = match parts[0].3 {
        None => tables[parent].primary_key.clone(),
        Some(_) => {
            parts.iter().map(|p| tables[parent].column(p.3.as_ref()?)).collect::<Option<_>>()?
        }
    };
    (columns.len() == parent_columns.len()).then_some(ForeignKey {
        columns,
        parent,
        parent_columns,
    })
}

/// SQLite's rules of affinity in their order, then the usual names that they lump as numeric.
fn kind(declared: &str) -> Kind {
    const RULES: [(&[&str], Kind); 9] = [
        (&["INT"], Kind::Integer),
        (&["CHAR", "CLOB", "TEXT"], Kind::Text),
        (&["BLOB"], Kind::Binary),
        (&["REAL", "FLOA", "DOUB"], Kind::Double),
        (&["BOOL"], Kind::Boolean),
        (&["DATETIME", "TIMESTAMP"], Kind::Timestamp),
        (&["DATE"], Kind::Date),
        (&["TIME"], Kind::Time),
        (&["NUM", "DEC", "MONEY"], Kind::Decimal),
    ];
    let rule = RULES.iter().find(|(words, _)| words.iter().any(|word| declared.contains(word)));
    rule.map_or(Kind::Any, |(_, kind)| *kind)
}

fn failed(error: rusqlite::Error) -> Error {
    Error::Read(message(error))
}

/// The error without the statement, which the driver appends.
fn message(error: rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => printable(msg),
        other => printable(other),
    }
}

impl Database for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn tables(&mut self, warnings: &mut Vec<String>) -> Result<Vec<Table>, Error> {
        let sql = r"SELECT name, type, wr FROM pragma_table_list
                    WHERE schema = ? AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name";
        let listed: Vec<(String, String, bool)> =
            self.list(sql, "main", |row| row.try_into()).map_err(failed)?;
        let mut tables = Vec::new();
        for (name, sort, without_rowid) in listed {
            match sort.as_str() {
                "table" => tables.push(self.table(name, without_rowid).map_err(failed)?),
                "virtual" => warnings.push(format!("{name} is a virtual table and is not read")),
                _ => {}
            }
        }
        for index in 0..tables.len() {
            tables[index].foreign_keys =
                self.foreign_keys(&tables[index], &tables, warnings).map_err(failed)?;
        }
        Ok(tables)
    }

    fn rows(&mut self, sql: &str, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let outcome = self.stream(sql, visit);
        match &self.1 {
            Some(file) if file.has_changed() => {
                Err(Error::Read("the file was written to while it was read; try again".into()))
            }
            _ => outcome,
        }
    }

    fn check(&mut self, sql: &str) -> Result<(), Error> {
        self.0.prepare(sql).map(drop).map_err(|error| Error::Query(message(error)))
    }
}

impl Sqlite {
    fn stream(&self, sql: &str, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let mut statement = self.0.prepare(sql).map_err(failed)?;
        let width = statement.column_count();
        let mut rows = statement.query([]).map_err(failed)?;
        while let Some(row) = rows.next().map_err(failed)? {
            let mut cells = Vec::with_capacity(width);
            for index in 0..width {
                cells.push(match row.get_ref(index).map_err(failed)? {
                    ValueRef::Null => Cell::Null,
                    ValueRef::Integer(n) => Cell::Integer(n),
                    ValueRef::Real(x) => Cell::Real(x),
                    ValueRef::Text(text) => {
                        str::from_utf8(text).map_or(Cell::Blob(text), Cell::Text)
                    }
                    ValueRef::Blob(bytes) => Cell::Blob(bytes),
                });
            }
            if visit(&cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
