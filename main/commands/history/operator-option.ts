import { Option } from 'commander';

export interface OperatorOption {
  operator?: string;
}

export function operatorOption(): Option {
  return new Option('--operator <name>', 'who does the work').env('NOTCHBENCH_OPERATOR');
}
