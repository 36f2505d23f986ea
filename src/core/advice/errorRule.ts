import { BYTES_IN_MB, parseReportedBytes } from '../sizes';
import { trans } from '../words';
import { type IFinding, type ISizing, type Remedy } from './finding';

export interface ISighting {
  /** From the sign onwards, on one line. */
  after: string;
  /** What stands just before the sign. */
  before: string;
  sizing: ISizing;
}

export interface IErrorRule {
  code: string;
  /** No quantifier is unbounded, so a search takes linear time. */
  sign: RegExp;
  /** Decides where the sign alone does not. */
  holds?(after: string): boolean;
  /** What shows, further on, that the trouble passed. */
  clearedBy?: RegExp;
  explain(sighting: ISighting): Pick<IFinding, 'title' | 'explanation' | 'remedies'>;
}

const SIZE = String.raw`(\d{1,9}(?:\.\d{1,3})? ?[KMGT]i?B)`;

export function numberIn(text: string, pattern: RegExp): number | undefined {
  const digits = pattern.exec(text)?.slice(1).find(Boolean);
  return digits === undefined ? undefined : Number(digits);
}

export function sizeIn(text: string, pattern: string): number | undefined {
  const bytes = parseReportedBytes(new RegExp(pattern.replace('SIZE', SIZE)).exec(text)?.[1] ?? '');
  return bytes && Math.round(bytes / BYTES_IN_MB);
}

export const tab = (id: 'session' | 'cluster', label: string): Remedy => ({
  kind: 'tab',
  tab: id,
  label
});
export const seeCluster = (): Remedy => tab('cluster', trans.__('See who holds the cluster'));
