import { Follower } from '../advisor/follower.ts';
import { study } from '../advisor/study/study.ts';
import { Steadiness } from '../advisor/track/steadiness.ts';
import { BenchError } from '../rf/errors.ts';
import type { AdvisorPort } from './advisor-port.ts';

/** The advisor on the calling thread. */
export function localAdvisor(nowMs: () => number = Date.now): AdvisorPort {
  let follower: Follower | null = null;
  const steadiness = new Steadiness();
  return {
    study: async (request) => study(request),
    watch: async (spec, memory) => {
      follower = new Follower(spec, memory, steadiness);
    },
    follow: async (sweep, settled) => {
      if (!follower) throw new BenchError('the advisor has not been told which filter to follow');
      return follower.follow(sweep, settled, nowMs());
    },
  };
}
