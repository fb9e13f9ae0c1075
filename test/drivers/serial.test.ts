import { join } from 'node:path';
import { describe, test } from 'vitest';
import { openAnalyzer } from '../../drivers/port.ts';
import { conformanceSuite } from './conformance.ts';
import { opened, simulated } from './rig.ts';

describe.skipIf(process.platform === 'win32')('on a pseudo-terminal', () => {
  conformanceSuite('serial');

  test('a port that cannot be opened is explained', async (context) => {
    const { expect } = context;
    await expect(openAnalyzer(join(import.meta.dirname, 'ttyNone'))).rejects.toThrow('there is no such port');
    const { resource } = await simulated(context, { model: 'nanovna' });
    await opened(context, resource);
    await expect(openAnalyzer(resource)).rejects.toThrow('another program is using it');
  });
});
