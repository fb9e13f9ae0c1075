import { openEms } from '../../drivers/openems/openems.ts';

export const hasOpenEms = await openEms()
  .identify()
  .then(
    () => true,
    () => false,
  );
