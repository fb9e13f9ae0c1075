import type { Branch } from '../circuit.ts';
import { ceramic } from './ceramic.ts';
import type { SimulatedKind } from './kind.ts';
import { lumped } from './lumped.ts';
import { stub } from './stub.ts';

export const KINDS: Record<Branch['kind'], SimulatedKind> = { ceramic, stub, lumped };
