import { expect, test } from 'vitest';
import type { Advice } from '../../app/advisor/types.ts';
import { NO_STEP, type StepInHand } from '../../app/bench/live/step-machine.ts';
import type { Work } from '../../app/bench/live/types.ts';
import type { Outcome } from '../../app/design/mask.ts';
import { readNeedles } from '../../renderer/charts/needle-reading.ts';
import { countdownOf } from '../../renderer/tuning/countdown.ts';
import {
  asLogged,
  promptFor,
  promptWhenStale,
  type Situation,
  whyPassIsWithheld,
} from '../../renderer/tuning/prompt.ts';
import { advised, after, cut, cutTo, spec, TARGETS } from './sample-step.ts';

const ready: Work = { phase: 'ready' };
const logged: Work = { phase: 'logged', steps: [asLogged(cut)], moves: [], changed: false };
const noFit = (reason: string) => ({ status: 'no-fit', reason, branches: [], probe: null }) as any;

function situation(
  work: Work,
  outcome: Outcome,
  advice: Partial<Advice> = {},
  more: Partial<Situation> = {},
): Situation {
  const verdict = { verdict: outcome, marginDb: null, reason: null, limits: [] };
  const given = { verdict, fit: { ...noFit(''), status: 'ok' }, waiting: false, plan: [], next: null, ...advice };
  return {
    spec,
    work,
    verdict,
    step: null,
    isFile: false,
    predatesWork: false,
    passRecorded: false,
    advice: given as Advice,
    ...more,
  };
}

const countdown = (step: StepInHand, advice: Partial<Advice> = {}, followed = true) =>
  countdownOf(step, situation(ready, 'fail', advice).advice, spec, followed)!;

test('the countdown says how far, then stop, then too far with the remedy', () => {
  expect(countdown(cutTo(796.8e6).step!)).toMatchObject({ figure: '3.2', words: 'MHz to go' });
  expect(countdown(cutTo(799.4e6).step!)).toMatchObject({ figure: '0.60', hint: expect.stringContaining('Slowly') });
  expect(countdown(cutTo(800.1e6).step!).figure).toBe('Stop');
  const over = cutTo(803e6).step!;
  const solder = { ...cut, action: 'add-solder', shiftHz: -2.5e6 } as const;
  expect(countdown(over, { plan: [solder] })).toMatchObject({
    figure: 'Too far',
    words: 'by 3.0\u00a0MHz',
    hint: 'Log the step. To bring it back: add solder, 2.5 MHz.',
  });
  expect(countdown(over, { plan: [{ ...cut, branch: 1 }] }).hint).toContain('others can still make up');
});

test('a resonator that is not followed has no figure, and its amount is not ordered again', () => {
  const damped = { waiting: true, reason: 'resonator 3 is damped', fit: noFit('damped') };
  for (const { step } of [cutTo(null), cutTo(795e6, null)]) {
    expect(countdown(step!, damped)).toMatchObject({ look: 'blank', hint: expect.stringContaining('moved already') });
    const prompt = promptFor(situation(ready, 'fail', damped, { step }));
    expect(prompt).toMatchObject({ text: 'Cut resonator 3', detail: 'Resonator 3 is damped.', key: 'step' });
  }
  expect(countdown(cutTo(795e6).step!, {}, false).figure).toBe('—');
});

test('at Stop the order to cut is gone', () => {
  const { text } = promptFor(situation(ready, 'fail', {}, { step: cutTo(800e6).step }));
  expect(text).toBe('Resonator 3 has moved by +10.0 MHz');
});

test('the step stays to be read while the filter is away, and work that was seen can be logged without a sweep', () => {
  const away = situation(ready, 'fail', { fit: noFit('a cable is open') }, { step: cutTo().step });
  expect(promptFor(away)).toMatchObject({ detail: expect.stringContaining(cut.sentence), key: 'step' });
  expect(promptWhenStale('Stale', null, away).key).toBeNull();
  expect(promptWhenStale('Stale', null, { ...away, step: cutTo(795e6).step }).key).toBe('step');
});

test('a step that stops short says why', () => {
  const step = { ...cutTo().step!, advised: { ...cut, stopsShort: 'the fit is still unsure' } };
  expect(promptFor(situation(ready, 'fail', {}, { step })).detail).toBe('The fit is still unsure.');
});

test('the foot switch records a pass and takes the next unit, unless the goal asks for a step', () => {
  expect(promptFor(situation(ready, 'pass')).key).toBe('pass');
  expect(promptFor(situation(ready, 'pass', {}, { passRecorded: true })).key).toBe('next-unit');
  expect(promptFor(situation(ready, 'pass', {}, { step: cutTo().step }))).toMatchObject({ kind: 'step', key: 'step' });
});

test('a mask that cannot be met is told with the closest margin', () => {
  const { text } = promptFor(situation(ready, 'fail', { closest: { marginDb: -1.24, plan: [cut] } }));
  expect(text).toContain('closest margin is −1.2 dB');
});

test('needles never all stand in their zones beside a fail', () => {
  const fit = { status: 'ok', branches: TARGETS.map(({ hz }) => ({ hz: hz + 1e5 })) } as any;
  const words = (fails: boolean) => readNeedles({ spec, fit, targets: TARGETS, fails }).map(({ word }) => word);
  expect(words(false)).toEqual(Array(5).fill('in zone'));
  expect(words(true)).not.toContain('in zone');
  expect(readNeedles({ spec, fit, targets: TARGETS })[0].offset).toBe('+0.10');
});

test('a logged step that does not show is not ordered a second time', () => {
  for (const isFile of [false, true]) {
    const { text, detail, key } = promptFor(situation(logged, 'fail', {}, { isFile }));
    expect([text, key]).toEqual(['Logged: Cut, resonator 3, +10.0 MHz.', null]);
    expect(detail).toMatch(/unless you have|if it is done/);
  }
});

test('a step that is logged ahead of blind work keeps its amount on the screen', () => {
  const sized = { ...cut, amount: { value: 0.2e-3, unit: 'm' as const } };
  const { step } = after(NO_STEP, advised(sized), { type: 'pressed', atRest: true });
  const fromFile = situation(logged, 'fail', {}, { step, isFile: true });
  const atTheGrinder = situation(logged, 'fail', { fit: noFit('nothing gets through') }, { step });
  for (const blind of [fromFile, atTheGrinder])
    expect(promptFor(blind).detail).toMatch(/^Do it, unless you have: about 0.2 mm of length. Then/);
});

test('a pass is withheld while it may not be of the filter as it is', () => {
  const touch: Work = { ...logged, steps: [{ ...asLogged(cut), action: 'touch' }] };
  const worked: Work = { ...logged, changed: true };
  const withheld = [
    situation(ready, 'pass', { waiting: true }),
    { ...situation(ready, 'pass'), advice: null },
    situation(touch, 'pass'),
    situation({ phase: 'release', branch: 3 }, 'pass'),
    situation(logged, 'pass'),
    situation(worked, 'pass', {}, { isFile: true }),
    situation(worked, 'pass', {}, { predatesWork: true }),
  ];
  for (const each of withheld) expect(whyPassIsWithheld(each, false)).not.toBeNull();
  expect(whyPassIsWithheld(situation(ready, 'pass', {}, { isFile: true }), false)).toBeNull();
  expect(whyPassIsWithheld(situation(worked, 'pass'), false)).toBeNull();
});

test('a pass that the model cannot explain says so', () => {
  const { kind, detail } = promptFor(situation(ready, 'pass', { fit: noFit('this is a lowpass') }));
  expect([kind, detail]).toEqual(['pass', 'But check that it is the right filter. This is a lowpass.']);
});
