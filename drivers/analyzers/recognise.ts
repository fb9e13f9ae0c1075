import { DIALECTS, type Dialect } from '../../app/bench/analyzer.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { type Driver, type Identity, Visit } from './driver.ts';
import { SCPI_DIALECTS, type ScpiDialect } from './scpi/dialects.ts';
import { ScpiDriver } from './scpi/driver.ts';
import { ScpiSession } from './scpi/session.ts';
import { excerpt, type Wire } from './wire.ts';

export async function recognise(wire: Wire, chosen: Dialect | undefined, _before?: Dialect): Promise<Identity> {
  const reply = await new ScpiSession(wire, new Visit()).text('*IDN?');
  const fields = reply.split(',').map((field) => excerpt(field.trim()));
  const [maker, model = maker, serial = ''] = fields;
  const known = (Object.entries(SCPI_DIALECTS) as [Dialect, ScpiDialect][]).find(
    ([, dialect]) => dialect.maker?.test(maker) ?? dialect.model.test(model),
  );
  const dialect = chosen ?? known?.[0];
  if (!dialect)
    throw new BenchError(`"${excerpt(reply)}" is not a known analyzer. Pick one of ${DIALECTS.join(', ')}.`);
  return { identity: fields.slice(0, 4).join(','), model, dialect, simulated: /^SIM/i.test(serial) };
}

export function createDriver(dialect: Dialect, wire: Wire, visit: Visit): Driver {
  return new ScpiDriver(new ScpiSession(wire, visit), SCPI_DIALECTS[dialect as 'pna']);
}
