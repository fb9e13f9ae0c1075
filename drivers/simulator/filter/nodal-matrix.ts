import { type Complex, ONE, ZERO } from '../complex.ts';

/** A complex symmetric admittance matrix. Only the entries on and above the diagonal that are not zero are kept. */
export class NodalMatrix {
  readonly #rows: (Complex | undefined)[][];

  constructor(nodes: number) {
    this.#rows = Array.from({ length: nodes }, () => []);
  }

  add(node: number, other: number, admittance: Complex): void {
    const row = this.#rows[Math.min(node, other)];
    const above = Math.abs(node - other);
    row[above] = row[above]?.plus(admittance) ?? admittance;
  }

  /** A two-port between two nodes; by default, a plain admittance. */
  connect(node: number, other: number, own: Complex, mutual = own.scaled(-1)): void {
    this.add(node, node, own);
    this.add(other, other, own);
    this.add(node, other, mutual);
  }

  /** The impedance matrix between one node and the last, by Gaussian elimination, which uses this matrix up. */
  impedancesToLast(port: number): { z11: Complex; z21: Complex; z22: Complex } {
    const rows = this.#rows;
    const last = rows.length - 1;
    // A unit current into the port, carried through the elimination.
    const currents = rows.map((_, node) => (node === port ? ONE : ZERO));
    let z11 = ZERO;
    for (let node = 0; node < last; node++) {
      const row = rows[node];
      const pivot = (row[0] ?? ZERO).inverse();
      z11 = z11.plus(currents[node].times(currents[node]).times(pivot));
      for (let near = 1; near < row.length; near++) {
        const factor = row[near]?.times(pivot).scaled(-1);
        if (!factor) continue;
        currents[node + near] = currents[node + near].plus(factor.times(currents[node]));
        for (let far = near; far < row.length; far++) {
          const entry = row[far];
          if (entry) this.add(node + near, node + far, factor.times(entry));
        }
      }
    }
    const z22 = (rows[last][0] ?? ZERO).inverse();
    const z21 = currents[last].times(z22);
    return { z11: z11.plus(currents[last].times(z21)), z21, z22 };
  }
}
