import type { Advice } from '../../../app/advisor/types.ts';
import { rememberAdvised, studyPrototype } from '../../../app/bench/advice.ts';
import { prototypeNamed } from '../../../app/bench/history/prototypes.ts';
import { localAdvisor } from '../../../app/bench/local-advisor.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { formatSigned, quoted } from '../../../app/rf/quantity.ts';
import type { OperatorOption } from '../history/operator-option.ts';
import { withStore } from '../history/with-store.ts';
import { type CommonOptions, type ExitStatus, report } from '../output.ts';
import { branchTable } from './branch-table.ts';

function describe(
  { verdict, fit, next, reason, plan, plannedMarginDb, targets, notices }: Advice,
  simulated: boolean,
): string {
  const margin =
    verdict.verdict === 'incomplete' || verdict.marginDb === null
      ? ''
      : `, margin ${formatSigned(verdict.marginDb)} dB`;
  const later = plan.slice(1).map(({ sentence }) => `  ${sentence}`);
  const paragraphs = [
    `${verdict.verdict.toUpperCase()}${margin}${simulated ? ' (simulated data)' : ''}`,
    notices.map((notice) => `Notice: ${notice}.`).join('\n'),
    fit.branches.length > 0 ? branchTable(fit.branches, targets) : '',
    reason ? `${next ? 'In doubt' : 'No step'}: ${reason}.` : '',
    next ? `Next: ${next.sentence}.` : '',
    next && fit.probe ? `Or: ${fit.probe.instruction}, logged as the action "touch".` : '',
    later.length > 0 ? ['Then, as it looks now:', ...later].join('\n') : '',
    plannedMarginDb === null ? '' : `The fitted model then has a margin of ${formatSigned(plannedMarginDb)} dB.`,
  ];
  return paragraphs.filter((paragraph) => paragraph !== '').join('\n\n');
}

export function advise(name: string, options: CommonOptions & OperatorOption): Promise<ExitStatus> {
  return withStore(options, async (store) => {
    const { id, simulated } = prototypeNamed(store, name);
    const { advice, trail } = await studyPrototype(store, localAdvisor(), id, options.operator ?? null);
    if (!advice) throw new BenchError(`${quoted(name)} has no capture yet: store one with the capture command`);
    rememberAdvised(store, id, advice.next);
    const { verdict, fit, next, reason, plan, plannedMarginDb, targets, notices } = advice;
    const value = {
      verdict: verdict.verdict,
      marginDb: verdict.marginDb,
      status: fit.status,
      branches: fit.branches,
      next,
      reason,
      probe: fit.probe,
      plan,
      plannedMarginDb,
      targets,
      cutUsedM: trail.cutUsedM,
      notices,
      simulated,
    };
    report(options, value, () => describe(advice, simulated));
    return verdict.verdict === 'pass' ? 0 : 1;
  });
}
