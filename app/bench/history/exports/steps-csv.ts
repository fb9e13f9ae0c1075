import type { Review, ReviewedStep } from '../review.ts';
import { amountUnit } from '../step.ts';

type Cell = string | number | boolean | null | undefined;

/** Without it, Excel reads UTF-8 in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

/**
 * What a spreadsheet would run as a formula. A cell can also start after a separator inside the text, where the file
 * is opened with another separator than its own, for its quotes then count for nothing.
 */
const FORMULA_START = /(^|[,;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

const COLUMNS: Record<string, (step: ReviewedStep, review: Review) => Cell> = {
  prototype: (_, { prototype }) => prototype.name,
  serial: (_, { prototype }) => prototype.serial,
  simulated: (_, { prototype }) => prototype.simulated,
  step: (step) => step.number,
  entry: (step) => step.id,
  time_utc: (step) => new Date(step.atMs).toISOString(),
  operator: (step) => step.operator,
  branch: (step) => step.branch,
  action: (step) => step.action,
  amount: (step) => step.amount,
  amount_unit: (step) => (step.amount === null ? null : amountUnit(step.action)),
  predicted_shift_hz: (step) => step.shiftHz && Math.round(step.shiftHz),
  achieved_shift_hz: (step) => step.achievedShiftHz && Math.round(step.achievedShiftHz),
  margin_before_db: (step) => step.before?.marginDb,
  margin_after_db: (step) => step.after?.marginDb,
  verdict_after: (step) => step.after?.verdict,
  capture_before: (step) => step.before?.id,
  capture_after: (step) => step.after?.id,
  corrected: (step) => step.corrected,
  note: (step) => step.note,
  notice: (step) => step.notice,
};

function formatCell(cell: Cell, decimalComma: boolean): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  if (typeof cell === 'number') return String(cell).replace('.', decimalComma ? ',' : '.');
  return `"${cell.replaceAll(FORMULA_START, "$1'").replaceAll('"', '""')}"`;
}

/** The steps as they stand. `decimalComma` also separates by semicolons, as spreadsheets in such countries expect. */
export function stepsCsv(review: Review, decimalComma: boolean): string {
  const cells = Object.values(COLUMNS);
  const rows = review.steps.map((step) => cells.map((cell) => formatCell(cell(step, review), decimalComma)));
  const lines = [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(decimalComma ? ';' : ',')}\r\n`);
  return BYTE_ORDER_MARK + lines.join('');
}
