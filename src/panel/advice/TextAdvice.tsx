/** Advice on text: the notebook's outputs, and whatever is pasted. */
import * as React from 'react';
import { explainError } from '../../core/advice/explainError';
import { DEFAULT_SIZING, type IFinding, type ISizing } from '../../core/advice/finding';
import { adviseQueryPlan } from '../../core/advice/planRules';
import { sizingFrom } from '../../core/advice/run';
import { attempt, SizingError } from '../../core/errors';
import { atLine } from '../../core/reading/note';
import { propertiesOf } from '../../core/settings/livy';
import { trans } from '../../core/words';
import type { NotebookModel } from '../../notebook/model';
import { outputsOf } from '../../notebook/outputs';
import { Hint, Notice } from '../components/Notice';
import { PasteBox } from '../components/PasteBox';
import { useKept } from '../components/useKept';
import { usePanel } from '../context';
import { FindingCard } from './FindingCard';

const SHOWN = 10;
const PLAN_HEADING = '== Physical Plan ==';

/** What the session asked for; with no session, the plan. */
function useSizing(): ISizing {
  const { notebook, profile, answer } = usePanel();
  const kernel = notebook?.watcher.sparkmagic;
  const hasTried = kernel && (kernel.started || kernel.fatalError !== null);
  const settings = hasTried
    ? kernel.asked
    : answer instanceof SizingError
      ? undefined
      : answer.plan.settings;
  const sizing = settings
    ? sizingFrom({ ...profile?.yarn.sparkDefaults, ...propertiesOf(settings) })
    : DEFAULT_SIZING;
  return React.useMemo(() => sizing, Object.values(sizing));
}

export function NotebookAdvice({ notebook }: { notebook: NotebookModel }): React.ReactElement {
  const sizing = useSizing();
  // A cell is read again only once its output has changed.
  const known = React.useMemo(
    () => new Map<string, { errors: string; printed: string; findings: IFinding[] }>(),
    [sizing, notebook]
  );
  const found = outputsOf(notebook.panel.context.model).flatMap(
    ({ cellId, cellIndex, errors, printed }) => {
      let entry = known.get(cellId);
      if (entry?.errors !== errors || entry.printed !== printed) {
        const findings = [
          ...explainError(errors, sizing),
          ...(printed.includes(PLAN_HEADING) ? adviseQueryPlan(printed, sizing) : [])
        ];
        known.set(cellId, (entry = { errors, printed, findings }));
      }
      return entry.findings.map((finding, index) => ({
        finding,
        cellIndex,
        key: `${cellId} ${index} ${finding.code}`
      }));
    }
  );
  return (
    <>
      {found.length === 0 && (
        <Hint>
          {trans.__('No output in %1 shows a known failure or a slow plan.', notebook.name)}
        </Hint>
      )}
      {found.slice(0, SHOWN).map(({ key, ...card }) => (
        <FindingCard key={key} {...card} />
      ))}
      {found.length > SHOWN && <Hint>{trans.__('And %1 more.', found.length - SHOWN)}</Hint>}
    </>
  );
}

export function PastedAdvice(): React.ReactElement {
  const sizing = useSizing();
  const [typed, setTyped] = useKept('pasted log', '');
  const text = React.useDeferredValue(typed);
  const findings = React.useMemo(
    () => attempt(() => [...explainError(text, sizing), ...adviseQueryPlan(text, sizing)]),
    [text, sizing]
  );
  return (
    <>
      <PasteBox
        name="log"
        label={trans.__('A log, or the output of explain()')}
        value={typed}
        onChange={setTyped}
      />
      {findings instanceof SizingError ? (
        <Notice level="error" text={findings.message} />
      ) : (
        <>
          {findings.length === 0 && /\S/.test(text) && (
            <Notice
              level="info"
              text={trans.__('This shows no known failure, and no slow plan.')}
            />
          )}
          {findings.slice(0, SHOWN).map((finding, index) => (
            <FindingCard
              key={`${index} ${finding.code}`}
              finding={{
                ...finding,
                evidence: finding.evidence && atLine(finding.line, finding.evidence)
              }}
            />
          ))}
          {findings.length > SHOWN && (
            <Hint>{trans.__('And %1 more.', findings.length - SHOWN)}</Hint>
          )}
        </>
      )}
    </>
  );
}
