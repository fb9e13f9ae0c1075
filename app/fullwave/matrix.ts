/** A small dense complex matrix, row by row. */
export class Matrix {
  readonly size: number;
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.re = new Float64Array(size * size);
    this.im = new Float64Array(size * size);
  }

  at(row: number, column: number): [re: number, im: number] {
    return [this.re[row * this.size + column], this.im[row * this.size + column]];
  }

  add(row: number, column: number, re: number, im: number): void {
    this.re[row * this.size + column] += re;
    this.im[row * this.size + column] += im;
  }

  /** `factor` times this, plus `diagonal` times the unit matrix. */
  scaled(factor: number, diagonal = 0): Matrix {
    const result = new Matrix(this.size);
    for (let at = 0; at < this.re.length; at++) {
      result.re[at] = factor * this.re[at] + (at % (this.size + 1) === 0 ? diagonal : 0);
      result.im[at] = factor * this.im[at];
    }
    return result;
  }

  /** This⁻¹ · right, by Gauss–Jordan elimination with partial pivoting. */
  solve(right: Matrix): Matrix {
    const { size } = this;
    const both = [this.scaled(1), right.scaled(1)];
    const [left, result] = both;
    const addRow = (to: number, from: number, re: number, im: number): void => {
      for (const matrix of both) {
        for (let column = 0, at = from * size; column < size; column++, at++)
          matrix.add(to, column, re * matrix.re[at] - im * matrix.im[at], re * matrix.im[at] + im * matrix.re[at]);
      }
    };
    const power = (row: number, column: number): number =>
      left.re[row * size + column] ** 2 + left.im[row * size + column] ** 2;
    const unused = new Set(Array(size).keys());
    const pivots = Array.from({ length: size }, (_, column) => {
      const pivot = [...unused].reduce((best, row) => (power(row, column) > power(best, column) ? row : best));
      unused.delete(pivot);
      const [re, im] = left.at(pivot, column).map((part) => part / power(pivot, column));
      for (let row = 0; row < size; row++) {
        const [a, b] = left.at(row, column);
        if (row !== pivot) addRow(row, pivot, -(a * re + b * im), a * im - b * re);
      }
      return { pivot, re, im };
    });
    const solution = new Matrix(size);
    pivots.forEach(({ pivot, re, im }, row) => {
      for (let column = 0; column < size; column++) {
        const [a, b] = result.at(pivot, column);
        solution.add(row, column, a * re + b * im, b * re - a * im);
      }
    });
    return solution;
  }
}
