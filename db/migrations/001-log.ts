function growOnly(table: string): string {
  return ['UPDATE', 'DELETE']
    .map(
      (change) => `CREATE TRIGGER ${table}_no_${change.toLowerCase()} BEFORE ${change} ON ${table}
        BEGIN SELECT RAISE(ABORT, 'The log only grows: correct or void an entry with a later one.'); END;`,
    )
    .join('\n');
}

export const CREATE_LOG = `
CREATE TABLE prototype (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  name TEXT NOT NULL,
  name_key TEXT NOT NULL UNIQUE,
  serial TEXT,
  spec TEXT NOT NULL,
  practice INTEGER NOT NULL,
  created_at_ms INTEGER NOT NULL
) STRICT;

CREATE TABLE entry (
  id INTEGER PRIMARY KEY,
  prototype_id INTEGER NOT NULL REFERENCES prototype,
  uid TEXT NOT NULL,
  rank INTEGER NOT NULL,
  at_ms INTEGER NOT NULL,
  operator TEXT,
  kind TEXT NOT NULL,
  body TEXT NOT NULL
) STRICT;
CREATE UNIQUE INDEX entry_in_order ON entry (prototype_id, rank, uid);

CREATE TABLE capture (
  entry_id INTEGER PRIMARY KEY REFERENCES entry,
  details TEXT NOT NULL
) STRICT;

CREATE TABLE sweep (
  entry_id INTEGER NOT NULL REFERENCES capture,
  role TEXT NOT NULL CHECK (role IN ('judged', 'raw')),
  z0_ohm REAL NOT NULL,
  parameters TEXT NOT NULL,
  crc32 INTEGER NOT NULL,
  data BLOB NOT NULL,
  PRIMARY KEY (entry_id, role)
) STRICT;

${['entry', 'capture', 'sweep'].map(growOnly).join('\n')}

-- What each log adds up to, so that the list of prototypes never reads a log.
CREATE TABLE summary (
  prototype_id INTEGER PRIMARY KEY REFERENCES prototype,
  updated_at_ms INTEGER NOT NULL,
  search_text TEXT NOT NULL,
  standing TEXT NOT NULL
) STRICT;
CREATE INDEX summary_by_recency ON summary (updated_at_ms);

CREATE TABLE cache (
  prototype_id INTEGER NOT NULL REFERENCES prototype,
  key TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (prototype_id, key)
) STRICT;

CREATE TABLE setting (
  key TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT;
`;
