import type * as z from 'zod/mini';

/** One thing that the window may ask of the bench. The gateway checks the input before it runs. */
export interface Call<Input, Output> {
  input: z.ZodMiniType<Input>;
  run(input: Input): Output | Promise<Output>;
}

export function defineCall<Input, Output>(
  input: z.ZodMiniType<Input>,
  run: (input: Input) => Output | Promise<Output>,
): Call<Input, Output> {
  return { input, run };
}
