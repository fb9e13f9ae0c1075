import { useSignalEffect } from '@preact/signals';
import { useEffect, useRef } from 'preact/hooks';

/** The pitch on target. Full scale is an octave each way. */
const TARGET_PITCH_HZ = 523;
const VOLUME = 0.08;
/** The beeps quicken as the stop comes near. The alarm is a harsh rattle, unlike any of them. */
const SOUNDS = {
  slow: { beepsPerSecond: 3, wave: 'triangle' },
  quick: { beepsPerSecond: 8, wave: 'triangle' },
  steady: { beepsPerSecond: 0, wave: 'triangle' },
  alarm: { beepsPerSecond: 18, wave: 'sawtooth' },
} as const;
const GLIDE_S = 0.03;

export interface Note {
  /** The needle, from −1 to 1. */
  deflection: number;
  sound: keyof typeof SOUNDS;
}

/** A tone whose pitch follows the needle. */
class Tone {
  readonly #context = new AudioContext();
  readonly #voice = new OscillatorNode(this.#context, { type: 'triangle' });
  readonly #beeper = new OscillatorNode(this.#context, { type: 'square' });
  readonly #level = new GainNode(this.#context, { gain: 0 });
  readonly #beepDepth = new GainNode(this.#context, { gain: 0 });

  constructor() {
    this.#beeper.connect(this.#beepDepth).connect(this.#level.gain);
    this.#voice.connect(this.#level).connect(this.#context.destination);
    this.#beeper.start();
    this.#voice.start();
  }

  play(note: Note | null): void {
    // A browser holds sound back until the first key or click.
    if (this.#context.state === 'suspended' && navigator.userActivation.hasBeenActive) void this.#context.resume();
    const glide = (parameter: AudioParam, value: number): AudioParam =>
      parameter.setTargetAtTime(value, this.#context.currentTime, GLIDE_S);
    const depth = note && note.sound !== 'steady' ? VOLUME / 2 : 0;
    glide(this.#level.gain, note ? VOLUME - depth : 0);
    glide(this.#beepDepth.gain, depth);
    if (!note) return;
    glide(this.#voice.frequency, TARGET_PITCH_HZ * 2 ** note.deflection);
    this.#voice.type = SOUNDS[note.sound].wave;
    this.#beeper.frequency.value = SOUNDS[note.sound].beepsPerSecond;
  }

  close(): void {
    void this.#context.close();
  }
}

/** Sounds for as long as it is rendered. `note` reads signals; null is silence. */
export function NeedleTone({ note }: { note(): Note | null }): null {
  const tone = useRef<Tone>(null);
  useEffect(() => () => tone.current?.close(), []);
  useSignalEffect(() => {
    tone.current ??= new Tone();
    tone.current.play(note());
  });
  return null;
}
