// Names the part that keeps a filter from meeting its mask however it is tuned.
import { formatHz, formatQuantity } from '../../rf/quantity.ts';
import type { Unknowns } from '../model/ladder.ts';
import { lengthForShiftM } from '../study/ledger.ts';
import type { Tuning } from './optimiser.ts';
import { frequencyKnobs, nearDesign, type Situation } from './situation.ts';

interface Repair {
  change(unknowns: Unknowns): void;
  advice: string;
}

function outOfReach(situation: Situation, free: Unknowns): string | null {
  const { ladder, now, ledger } = situation;
  const beyond = frequencyKnobs(situation).map(({ least, most }, branch) =>
    Math.max(free[branch] - most, least - free[branch]),
  );
  const branch = beyond.indexOf(Math.max(...beyond));
  if (beyond[branch] <= 0) return null;
  const shiftHz = (free[branch] - now[branch]) * ladder.spec.bandwidthHz;
  if (shiftHz < 0)
    return `replace resonator ${branch + 1} with a longer one: it is ${formatHz(-shiftHz, 3)} high, more than solder can lower it`;
  const needed = formatQuantity(lengthForShiftM(ladder, now, branch, shiftHz), 'm', 2);
  const left = formatQuantity(Math.max(ladder.spec.resonator.cutBudgetM - ledger[branch].cutM, 0), 'm', 2);
  return `replace resonator ${branch + 1} with a shorter one: it must lose ${needed}, and its cut budget leaves ${left}`;
}

function singleRepairs({ ladder, now }: Situation): Repair[] {
  const { at, order } = ladder;
  const goodLogQ = Math.max(0, ...now.subarray(at.logQ, at.logQ + order));
  const leastEsr = Math.min(...now.subarray(at.esr, at.esr + order));
  const branches = ladder.indices('offset').flatMap((branch): Repair[] => [
    {
      change: (unknowns) => unknowns.fill(goodLogQ, at.logQ + branch, at.logQ + branch + 1),
      advice: `replace resonator ${branch + 1}, or remake its joints: its Q is only ${ladder.q(now, branch).toFixed(0)}`,
    },
    ladder.stub
      ? {
          change: (unknowns) => unknowns.fill(0, at.strength + branch, at.strength + branch + 1),
          advice: `remake stub ${branch + 1}: its slope is ${ladder.slopeOhm(now, branch).toFixed(0)} Ω, so its width is wrong`,
        }
      : {
          change: (unknowns) => unknowns.fill(leastEsr, at.esr + branch, at.esr + branch + 1),
          advice: `replace the capacitor of resonator ${branch + 1}: it has ${(now[at.esr + branch] * ladder.spec.z0).toFixed(1)} Ω in series`,
        },
  ]);
  const lines = ladder.lineRadians.map((_, line): Repair => {
    const degrees = (now[at.lineAngle + line] * 180) / Math.PI;
    return {
      change: (unknowns) => unknowns.fill(0, at.lineAngle + line, at.lineAngle + line + 1),
      advice: `replace the line between resonators ${line + 1} and ${line + 2}: it is ${Math.abs(degrees).toFixed(0)}° too ${degrees > 0 ? 'long' : 'short'}`,
    };
  });
  return [...branches, ...lines];
}

function wholesaleRepairs({ ladder, now }: Situation): Repair[] {
  const meanQ = ladder.indices('offset').reduce((sum, branch) => sum + ladder.q(now, branch), 0) / ladder.order;
  const set =
    (indices: number[], value: (index: number) => number) =>
    (unknowns: Unknowns): void => {
      for (const index of indices) unknowns[index] = value(index);
    };
  const stubs = {
    change: set(ladder.indices('strength'), () => 0),
    advice: 'remake the stubs: their widths are wrong',
  };
  return [
    {
      change: set(ladder.indices('lineAngle', 'lineAdmittance'), () => 0),
      advice: 'replace the lines between the resonators: they are off their design',
    },
    ...(ladder.stub ? [stubs] : []),
    ...[1.5, 2, 4].map((factor) => ({
      change: set(ladder.indices('logQ'), (index) => now[index] + Math.log(factor)),
      advice: `use resonators with a Q of about ${Number((meanQ * factor).toPrecision(2))}: these have ${meanQ.toFixed(0)}`,
    })),
    {
      change: set(ladder.indices('feedLoss', 'lineLoss', 'connector'), () => 0),
      advice: 'shorten or replace the feeds and lines, or calibrate at the filter: they lose too much',
    },
  ];
}

/** `best` is the best that tuning can do. */
export function culpritOf(situation: Situation, best: Tuning): string {
  const { optimiser, ladder, centred } = situation;
  const unbounded = ladder.indices('offset').map((branch) => nearDesign(situation, branch));
  const free = optimiser.best(centred, unbounded);
  const reach = outOfReach(situation, free.room > 0 ? free.unknowns : centred);
  if (reach) return reach;
  const cure = (repairs: Repair[]): { advice: string; room: number }[] =>
    repairs
      .map(({ change, advice }) => {
        const start = (best.room > free.room ? best : free).unknowns.slice();
        change(start);
        return { advice, room: optimiser.best(start, unbounded).room };
      })
      .filter(({ room }) => room > 0);
  const [single] = cure(singleRepairs(situation)).sort((left, right) => right.room - left.room);
  const found = single ?? cure(wholesaleRepairs(situation))[0];
  return (
    found?.advice ??
    'no single part is to blame: the limits ask more than this design gives, so relax them or raise the order'
  );
}
