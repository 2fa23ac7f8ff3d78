//! A PostgreSQL database, version 12 or later.

use std::collections::HashMap;

use postgres::Client;
use postgres::fallible_iterator::FallibleIterator;
use postgres::types::Type;

use super::connect::{connect, describe};
use super::{Cell, Database, Visitor};
use crate::Error;
use crate::error::printable;
use crate::schema::{Collation, Column, Dialect, ForeignKey, Kind, Table, quote};

/// One snapshot for all tables, and text forms that do not depend on the server's settings. As in
/// `pg_dump`, time limits are off: a statement lasts for as long as the output takes to write.
const BEGIN: &str = "
    BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
    SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL TimeZone = 'UTC';
    SET LOCAL IntervalStyle = 'iso_8601'; SET LOCAL extra_float_digits = 3;
    SET LOCAL bytea_output = 'hex'; SET LOCAL synchronize_seqscans = off;
    SELECT set_config(name, '0', true) FROM pg_settings WHERE name = 'transaction_timeout'";

/// The locked tables whose files are no longer those of the snapshot.
const REWRITTEN: &str = "
    SELECT c.oid::regclass::text FROM pg_class c JOIN pg_locks l ON l.relation = c.oid
    WHERE l.pid = pg_backend_pid() AND c.relkind = 'r' AND c.relfilenode <> 0
      AND c.relfilenode IS DISTINCT FROM pg_relation_filenode(c.oid)";

/// Partitions are read through their parent, and an extension's tables are not the user's data.
const TABLES: &str = r"
    SELECT c.oid, n.nspname::text, c.relname::text, c.relkind = 'p', c.relhassubclass,
           row_security_active(c.oid)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition
      AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\_%'
      AND NOT EXISTS (SELECT FROM pg_depend d
                      WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
    ORDER BY n.nspname <> 'public', n.nspname, c.relname";

/// Each column with the type under its domains. `to_jsonb` reads fields that only some versions
/// of the server have.
const COLUMNS: &str = "
    WITH RECURSIVE base (id, root) AS (
        SELECT oid, oid FROM pg_type WHERE typtype <> 'd'
        UNION ALL SELECT t.oid, base.root FROM pg_type t JOIN base ON t.typbasetype = base.id)
    SELECT a.attrelid, a.attnum, a.attname::text, a.attnotnull, base.root, t.typtype = 'e',
           coalesce(o.collisdeterministic, true),
           coalesce(CASE WHEN o.collname = 'default' THEN
                        (SELECT datcollate::text FROM pg_database d WHERE datname = current_database()
                         AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c')
                    ELSE o.collcollate::text END IN ('C', 'POSIX', 'C.UTF-8', 'C.utf8'), false)
               AND getdatabaseencoding() = 'UTF8',
           CASE WHEN o.collname <> 'default' THEN o.collnamespace::regnamespace || '.' || quote_ident(o.collname) END
    FROM pg_attribute a JOIN base ON base.id = a.atttypid JOIN pg_type t ON t.oid = base.root
    LEFT JOIN pg_collation o ON o.oid = a.attcollation
    WHERE a.attrelid = ANY ($1) AND a.attnum > 0 AND NOT a.attisdropped
    ORDER BY a.attrelid, a.attnum";

const UNIQUE_KEYS: &str = "
    SELECT indrelid, (indkey::int2[])[0:indnkeyatts - 1], indisprimary FROM pg_index
    WHERE indrelid = ANY ($1) AND indisunique AND indisvalid AND indpred IS NULL";

const FOREIGN_KEYS: &str = "
    SELECT conrelid, conkey, confrelid, confkey, conname::text FROM pg_constraint
    WHERE conrelid = ANY ($1) AND contype = 'f' AND conparentid = 0";

pub(super) struct Postgres(Client);

/// The tables, and the way from the server's numbers to their positions.
#[derive(Default)]
struct Catalogue {
    tables: Vec<Table>,
    table_at: HashMap<u32, usize>,
    column_at: HashMap<(u32, i16), usize>,
}

impl Catalogue {
    fn key(&self, table: u32, numbers: Vec<i16>) -> Option<(usize, Vec<usize>)> {
        let columns = numbers.into_iter().map(|n| self.column_at.get(&(table, n)).copied());
        Some((*self.table_at.get(&table)?, columns.collect::<Option<_>>()?))
    }

    fn add_table(&mut self, row: &postgres::Row) -> Result<&Table, postgres::Error> {
        let (schema, name): (String, String) = (row.try_get(1)?, row.try_get(2)?);
        let partitioned: bool = row.try_get(3)?;
        let only = if partitioned { "" } else { "ONLY " };
        self.table_at.insert(row.try_get(0)?, self.tables.len());
        self.tables.push(Table {
            relation: format!("{only}{}.{}", quote(&schema), quote(&name)),
            schema: Some(schema).filter(|schema| schema != "public"),
            name,
            row_id: Some("ctid"),
            inherited: !partitioned && row.try_get(4)?,
            ..Table::default()
        });
        Ok(&self.tables[self.tables.len() - 1])
    }

    fn add_column(&mut self, row: &postgres::Row) -> Result<(), postgres::Error> {
        let table = row.try_get(0)?;
        let base = Type::from_oid(row.try_get(4)?);
        let kind = if row.try_get(5)? { Kind::Text } else { kind(base.as_ref()) };
        let collation = match (row.try_get(6)?, row.try_get(7)?) {
            (false, _) => Collation::Folding,
            _ if base == Some(Type::BPCHAR) => Collation::Padded,
            (true, false) if kind == Kind::Text => Collation::Linguistic,
            _ => Collation::Binary,
        };
        let columns = &mut self.tables[self.table_at[&table]].columns;
        self.column_at.insert((table, row.try_get(1)?), columns.len());
        let (name, not_null) = (row.try_get(2)?, row.try_get(3)?);
        let join_collation = row.try_get(8)?;
        columns.push(Column {
            name,
            kind,
            not_null,
            collation,
            join_collation,
            numeric_affinity: false,
        });
        Ok(())
    }
}

fn kind(base: Option<&Type>) -> Kind {
    match base.map(Type::name) {
        Some("int2" | "int4" | "int8") => Kind::Integer,
        Some("numeric") => Kind::Decimal,
        Some("float4") => Kind::Float,
        Some("float8") => Kind::Double,
        Some("bool") => Kind::Boolean,
        Some("text" | "varchar" | "bpchar" | "name") => Kind::Text,
        Some("bytea") => Kind::Binary,
        Some("date") => Kind::Date,
        Some("time") => Kind::Time,
        Some("timestamp") => Kind::Timestamp,
        Some("timestamptz") => Kind::Instant,
        Some("uuid") => Kind::Uuid,
        _ => Kind::Opaque,
    }
}

impl Postgres {
    pub(super) fn open(url: &str) -> Result<Self, String> {
        let mut client = connect(url)?;
        client.batch_execute(BEGIN).map_err(|error| describe(&error))?;
        Ok(Self(client))
    }

    fn catalogue(&mut self, warnings: &mut Vec<String>) -> Result<Vec<Table>, postgres::Error> {
        let mut found = Catalogue::default();
        for row in self.0.query(TABLES, &[])? {
            let table = found.add_table(&row)?;
            if row.try_get(5)? {
                warnings.push(format!("row security may hide rows of {table} from this user"));
            }
        }
        let ids: Vec<u32> = found.table_at.keys().copied().collect();
        for row in self.0.query(COLUMNS, &[&ids])? {
            found.add_column(&row)?;
        }
        for row in self.0.query(UNIQUE_KEYS, &[&ids])? {
            // An index on an expression has a column that no table has.
            let Some((table, key)) = found.key(row.try_get(0)?, row.try_get(1)?) else { continue };
            if row.try_get(2)? {
                found.tables[table].primary_key = key.clone();
            }
            found.tables[table].unique_keys.push(key);
        }
        for row in self.0.query(FOREIGN_KEYS, &[&ids])? {
            let child = found.key(row.try_get(0)?, row.try_get(1)?);
            match child.zip(found.key(row.try_get(2)?, row.try_get(3)?)) {
                Some(((table, columns), (parent, parent_columns))) => {
                    let key = ForeignKey { columns, parent, parent_columns };
                    found.tables[table].foreign_keys.push(key);
                }
                None => warnings.push(format!(
                    "{} gives no edges: it refers to a partition or to an extension's table",
                    row.try_get::<_, &str>(4)?
                )),
            }
        }
        Ok(found.tables)
    }
}

fn failed(error: postgres::Error) -> Error {
    Error::Read(describe(&error))
}

impl Database for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres
    }

    fn tables(&mut self, warnings: &mut Vec<String>) -> Result<Vec<Table>, Error> {
        self.catalogue(warnings).map_err(failed)
    }

    /// A snapshot does not survive `TRUNCATE` or a rewriting `ALTER TABLE`: the table looks empty.
    fn hold(&mut self, tables: &[Table]) -> Result<(), Error> {
        for table in tables {
            // This takes the lock of `LOCK TABLE`, and needs the right to read only one column.
            let lock = self.0.batch_execute(&format!("SELECT FROM {} LIMIT 0", table.relation));
            lock.map_err(|error| failed(error).in_table(table))?;
        }
        let Some(row) = self.0.query(REWRITTEN, &[]).map_err(failed)?.pop() else { return Ok(()) };
        let table = printable(row.try_get::<_, &str>(0).map_err(failed)?);
        Err(Error::Read(format!("{table} was truncated or rewritten just now; try again")))
    }

    fn rows(&mut self, sql: &str, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let mut rows = self.0.query_raw(sql, std::iter::empty::<i32>()).map_err(failed)?;
        while let Some(row) = rows.next().map_err(failed)? {
            let cell = |at| Ok(row.try_get::<_, Option<&str>>(at)?.map_or(Cell::Null, Cell::Text));
            let cells = (0..row.len()).map(cell).collect::<Result<Vec<_>, _>>().map_err(failed)?;
            if visit(&cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn check(&mut self, sql: &str) -> Result<(), Error> {
        self.0.prepare(sql).map(drop).map_err(|error| Error::Query(describe(&error)))
    }
}
