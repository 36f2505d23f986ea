/** The findings in a log and in query plans. The argument and the result can be sent to a worker. */
import { explainError } from '../../core/advice/errors/explainError';
import type { IFinding, ISizing } from '../../core/advice/finding';
import { adviseQueryPlan } from '../../core/advice/plans/planRules';
import { attempt, SizingError } from '../../core/errors';

/** A view shows a few, and the rest would only be copied about. */
const MOST_FINDINGS = 200;

export interface IAdvised {
  findings?: IFinding[];
  error?: string;
}

export interface IAdviceInput {
  log: string;
  plans: string;
  sizing: ISizing;
}

export function readAdvice({ log, plans, sizing }: IAdviceInput): IAdvised {
  const findings = attempt(() => [...explainError(log, sizing), ...adviseQueryPlan(plans, sizing)]);
  return findings instanceof SizingError
    ? { error: findings.message }
    : { findings: findings.slice(0, MOST_FINDINGS) };
}
