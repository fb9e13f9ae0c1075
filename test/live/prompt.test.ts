import { expect, test } from 'vitest';
import { noFit } from '../../app/advisor/fit/summary.ts';
import { bareAdvice } from '../../app/advisor/plan/advise.ts';
import type { Advice, PlannedStep } from '../../app/advisor/types.ts';
import type { Work } from '../../app/bench/live/types.ts';
import type { Outcome } from '../../app/design/mask.ts';
import { asLogged, promptFor, type Situation, whyPassIsWithheld } from '../../renderer/tuning/prompt.ts';

const cut: PlannedStep = {
  branch: 3,
  action: 'cut',
  shiftHz: 4e6,
  amount: null,
  purpose: 'frequency',
  sentence: 'Cut resonator 3: raise it 4 MHz',
};
const ready: Work = { phase: 'ready', advised: cut };
const halfDone: Work = { phase: 'changed', advised: cut, moves: [{ branch: 3, shiftHz: 2e6 }], asAdvised: true };
const logged: Work = { phase: 'logged', steps: [asLogged(cut)], moves: [], changed: false };

function situation(work: Work, outcome: Outcome, advice: Partial<Advice> = {}, isFile = false): Situation {
  const verdict = { verdict: outcome, marginDb: null, reason: null, limits: [] };
  const fit = { ...noFit(''), status: 'ok', reason: null } as const;
  return { work, verdict, isFile, pressed: false, advice: { ...bareAdvice(verdict, fit, []), ...advice } };
}

test('a cut that fell short is carried on only while the plan still wants more of it', () => {
  const goOn = promptFor(situation(halfDone, 'fail', { plan: [{ ...cut, shiftHz: 1.5e6 }] }));
  expect(goOn).toMatchObject({ text: expect.stringContaining('Go on'), detail: expect.stringContaining('+1.50 MHz') });
  expect(promptFor(situation(halfDone, 'fail', { plan: [{ ...cut, branch: 2 }] })).text).not.toContain('Go on');
  expect(promptFor(situation(halfDone, 'pass'))).toMatchObject({ text: expect.stringContaining('stop'), key: cut });
});

test.each([{ fit: noFit('a cable is open') }, { waiting: true }])(
  'the step stays to be read while the filter is away or disturbed, but is no order once it is done (%#)',
  (advice) => {
    const inHand = situation(ready, 'fail', advice);
    expect(promptFor(inHand)).toMatchObject({ detail: expect.stringContaining(cut.sentence), key: cut });
    expect(promptFor({ ...inHand, pressed: true })).toMatchObject({
      detail: expect.stringContaining(cut.sentence),
      key: null,
    });
    expect(promptFor(situation(halfDone, 'fail', advice)).detail).not.toContain(cut.sentence);
  },
);

test('a logged step that does not show is not ordered a second time', () => {
  for (const isFile of [false, true]) {
    const { text, detail, key } = promptFor(situation(logged, 'fail', {}, isFile));
    expect([text, key]).toEqual(['Logged: Cut, resonator 3, +4.00 MHz.', null]);
    expect(detail).toMatch(/unless you have|if it is done/);
  }
});

test('a pass is withheld while it may not be of the filter as it is', () => {
  const touch: Work = { ...logged, steps: [{ ...asLogged(cut), action: 'touch' }] };
  const withheld = [
    situation(ready, 'pass', { waiting: true }),
    { ...situation(ready, 'pass'), advice: null },
    situation(touch, 'pass'),
    situation({ phase: 'release', branch: 3 }, 'pass'),
    situation(logged, 'pass', {}, true),
  ];
  for (const each of withheld) expect(whyPassIsWithheld(each, false)).not.toBeNull();
  expect(whyPassIsWithheld(situation(ready, 'pass', {}, true), false)).toBeNull();
  expect(whyPassIsWithheld(situation(logged, 'pass'), false)).toBeNull();
});

test('a pass that the model cannot explain says so', () => {
  const { kind, detail } = promptFor(situation(ready, 'pass', { fit: noFit('this is a lowpass') }));
  expect([kind, detail]).toEqual(['pass', 'But check that it is the right filter. This is a lowpass.']);
});
