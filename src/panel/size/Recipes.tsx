import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import type { ISettings } from '../../core/settings/livy';
import { recipe, RECIPE_NAMES, type RecipeName } from '../../core/sizing/recipes';
import { usageOf } from '../../core/sizing/usage';
import { trans } from '../../core/words';
import { Hint } from '../components/Notice';
import { Table } from '../components/Table';
import type { IAnswer } from '../planner';

export function Recipes({ answer }: { answer: IAnswer }): React.ReactElement {
  const { cluster, request, yarn, apps, plan } = answer;
  const names: Record<RecipeName, string> = {
    'io-guide': trans.__('I/O guide'),
    tiny: trans.__('Tiny'),
    fat: trans.__('Fat'),
    balanced: trans.__('Balanced')
  };
  const cellsOf = (name: string, settings: ISettings): React.ReactNode[] => {
    const heading = (
      <>
        {name}
        <small>
          {trans.__('%1 × %2', settings.executorCores ?? '', settings.executorMemory ?? '')}
        </small>
      </>
    );
    // A recipe leaves more to the cluster's defaults than we do, and those may be unreadable.
    const usage = attempt(() => usageOf(yarn, settings, apps));
    if (usage instanceof SizingError || usage.fit.limit === 'rejected') {
      return [heading, settings.numExecutors, trans.__('refused'), '–', '–'];
    }
    return [
      heading,
      usage.fit.asked,
      usage.fit.granted,
      usage.taskCores,
      `${Math.round(100 * usage.memoryShare)}%`
    ];
  };
  return (
    <>
      <Table
        label={trans.__('Common recipes')}
        head={[
          trans.__('Recipe'),
          trans.__('Asks'),
          trans.__('Gets'),
          trans.__('Cores'),
          trans.__('Mem.')
        ]}
        rows={[
          { cells: cellsOf(trans.__('This plan'), plan.settings), marked: true },
          ...RECIPE_NAMES.map(name => ({
            cells: cellsOf(names[name], recipe(name, cluster, request))
          }))
        ]}
      />
      <Hint>
        {trans.__(
          "Executors and task cores are for one app; memory is the share of YARN's that all apps hold. The I/O guide runs two tasks on a core."
        )}
      </Hint>
    </>
  );
}
