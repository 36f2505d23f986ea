import { excerpt } from '../reading/note';
import { lineFinder, plainSpaces, readText } from '../reading/text';
import { MASK, looksSecret } from '../settings/secrets';
import { DEFAULT_SIZING, type IFinding, type ISizing } from './finding';
import { JOB_FAILURES } from './jobFailures';
import { REFUSALS } from './refusals';
import { SESSION_FAILURES } from './sessionFailures';

const CONTEXT_LENGTH = 600;
const EVIDENCE_LENGTH = 220;

/** Logs wrap, and JSON escapes their line ends, so a sign's spaces match either. */
const wrapped = (sign: RegExp): RegExp =>
  new RegExp(sign.source.replace(/(?<=[a-zA-Z,]) (?=[a-zA-Z])/g, String.raw`\s{1,40}`), sign.flags);

const SIGNS = [...REFUSALS, ...JOB_FAILURES, ...SESSION_FAILURES].map(rule => ({
  rule,
  sign: wrapped(rule.sign)
}));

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
    const at = text.search(sign);
    if (at < 0) {
      return [];
    }
    const following = text.slice(at, at + CONTEXT_LENGTH);
    const after = following.replace(/\s+/g, ' ');
    if (rule.holds?.(after) === false) {
      return [];
    }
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
