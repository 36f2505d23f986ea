import { excerpt } from '../reading/note';
import { lineFinder, plainSpaces, readText } from '../reading/text';
import { MASK, looksSecret } from '../settings/secrets';
import type { IErrorRule } from './errorRule';
import { DEFAULT_SIZING, type IFinding, type ISizing } from './finding';
import { JOB_FAILURES } from './jobFailures';
import { REFUSALS } from './refusals';
import { SESSION_FAILURES } from './sessionFailures';

const CONTEXT_LENGTH = 600;
const SIGHTINGS_TRIED = 100;
const EVIDENCE_LENGTH = 220;

/** Logs wrap, and JSON escapes their line ends, so a sign's spaces match either. */
const wrapped = (sign: RegExp): RegExp =>
  new RegExp(
    sign.source.replace(/(?<=[a-zA-Z,]) (?=[a-zA-Z])/g, String.raw`\s{1,40}`),
    `${sign.flags}g`
  );

const SIGNS = [...REFUSALS, ...JOB_FAILURES, ...SESSION_FAILURES].map(rule => ({
  rule,
  sign: wrapped(rule.sign)
}));

const afterOf = (text: string, at: number): string =>
  text.slice(at, at + CONTEXT_LENGTH).replace(/\s+/g, ' ');

/** Where the sign first holds, after the last word that all is well; or -1. */
function sightingOf(text: string, sign: RegExp, rule: IErrorRule): number {
  let start = 0;
  for (const { index } of rule.clearedBy ? text.matchAll(rule.clearedBy) : []) {
    start = index;
  }
  let tries = 0;
  for (const { index } of text.slice(start).matchAll(sign)) {
    if (rule.holds?.(afterOf(text, start + index)) ?? true) {
      return start + index;
    }
    if (++tries === SIGHTINGS_TRIED) {
      break;
    }
  }
  return -1;
}

/**
 * What failed, the most specific finding first. Healthy text gives none.
 *
 * @param sizing - The executors that failed, from which remedies start.
 */
export function explainError(
  input: string | Uint8Array,
  sizing: ISizing = DEFAULT_SIZING
): IFinding[] {
  const text = plainSpaces(readText(input).text);
  const lineAt = lineFinder(text);
  const findings = SIGNS.flatMap(({ rule, sign }): IFinding[] => {
    const at = sightingOf(text, sign, rule);
    if (at < 0) {
      return [];
    }
    const following = text.slice(at, at + CONTEXT_LENGTH);
    const after = afterOf(text, at);
    const before = text.slice(Math.max(0, at - CONTEXT_LENGTH), at);
    const lead = /(?:^|\n|[.:] )([\w '.]{0,60})$/.exec(before)?.[1] ?? '';
    const [line] = (lead + following).split('\n', 1);
    return [
      {
        code: rule.code,
        severity: 'severe',
        ...rule.explain({
          after,
          before,
          sizing
        }),
        // sparkmagic quotes a refused cell, secrets and all.
        evidence:
          rule.code === 'bad-cell'
            ? undefined
            : looksSecret('', line)
              ? MASK
              : excerpt(line, EVIDENCE_LENGTH),
        line: lineAt(at)
      }
    ];
  });
  // These follow from any cause before them.
  const isEcho = ({ code }: IFinding, index: number): boolean =>
    index > 0 && (code === 'killed' || code === 'start-timeout');
  return findings.map((finding, index) =>
    isEcho(finding, index) ? { ...finding, severity: 'mild' } : finding
  );
}
