import * as React from 'react';
import { usePanel } from '../context';

/** As `useState`, but the value outlasts a visit to another tab. It is never stored. */
export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  const { kept } = usePanel();
  const [, redraw] = React.useReducer((count: number) => count + 1, 0);
  const set = (value: T): void => {
    kept.set(key, value);
    redraw();
  };
  return [kept.has(key) ? (kept.get(key) as T) : initial, set];
}
