import './history.css';
import type { JSX } from 'preact';
import { PrototypeList } from './prototype-list.tsx';
import { PrototypeReview } from './prototype-review.tsx';
import { reviewedId } from './selection.ts';

export function HistoryScreen(): JSX.Element {
  const id = reviewedId.value;
  return id === null ? <PrototypeList /> : <PrototypeReview key={id} prototypeId={id} />;
}
