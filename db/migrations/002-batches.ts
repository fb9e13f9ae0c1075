/** Rows under a negative prototype id belong to an import under way, and are in no log yet. */
function spareStaged(table: string, change: string, prototypeId: string): string {
  const trigger = `${table}_no_${change.toLowerCase()}`;
  return `DROP TRIGGER ${trigger};
    CREATE TRIGGER ${trigger} BEFORE ${change} ON ${table} WHEN ifnull(${prototypeId}, 0) >= 0
    BEGIN SELECT RAISE(ABORT, 'The log only grows: correct or void an entry with a later one.'); END;`;
}

const OWNER_OF_ENTRY = '(SELECT prototype_id FROM entry WHERE id = OLD.entry_id)';

export const ADD_BATCHES = `
ALTER TABLE summary ADD COLUMN batch_key TEXT;
CREATE INDEX summary_by_batch ON summary (batch_key) WHERE batch_key IS NOT NULL;

-- The edition of the rules by which the log was added up. An older summary is worked out again.
ALTER TABLE summary ADD COLUMN rules INTEGER NOT NULL DEFAULT 1;
CREATE INDEX summary_by_rules ON summary (rules);

${spareStaged('entry', 'UPDATE', 'OLD.prototype_id')}
${spareStaged('entry', 'DELETE', 'OLD.prototype_id')}
${spareStaged('capture', 'DELETE', OWNER_OF_ENTRY)}
${spareStaged('sweep', 'DELETE', OWNER_OF_ENTRY)}
`;
