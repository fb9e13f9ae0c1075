import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The default leaves a core spare, which on two cores runs the files one by one, though many mostly wait.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Patience costs nothing where a test passes, and the default of a second is too little on a busy machine.
    expect: { poll: { timeout: 30_000, interval: 10 } },
  },
});
