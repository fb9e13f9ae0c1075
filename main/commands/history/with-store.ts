import type { Store } from '../../../app/bench/store.ts';
import { databasePath } from '../../../db/location.ts';
import { openStore } from '../../../db/store.ts';
import type { CommonOptions } from '../output.ts';

/** Opens the database that the options name, for the length of one command. */
export async function withStore<Result>(
  options: CommonOptions,
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const store = openStore(databasePath(options.db));
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
