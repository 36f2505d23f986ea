import * as React from 'react';
import { storedProfile } from '../../core/cluster/profiles';
import type { Cluster } from '../../core/cluster/schema';
import { messageOf, SizingError } from '../../core/errors';
import { trans } from '../../core/words';
import { Action, Actions } from '../components/Action';
import { confirm } from '../components/confirm';
import { TextInput } from '../components/inputs';
import { usePanel } from '../context';

function download(name: string, cluster: Cluster): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([JSON.stringify(storedProfile(cluster), null, 2)]));
  link.download = `${name || 'cluster'}.spark-sizing.json`;
  link.click();
  URL.revokeObjectURL(link.href);
}

export function SaveProfile(): React.ReactElement {
  const { form, preferences } = usePanel();
  const [typed, setTyped] = React.useState(form.profile ?? '');
  const [error, setError] = React.useState<string>();
  const { cluster, profile } = form;
  const name = typed.trim();
  const report = (failure: unknown): void => setError(messageOf(failure));

  const save = async (): Promise<void> => {
    const overwrites = name !== profile && preferences.profiles.has(name);
    if (
      cluster instanceof SizingError ||
      (overwrites &&
        !(await confirm(
          trans.__('Replace the profile "%1"?', name),
          trans.__('Its saved figures are lost.'),
          trans.__('Replace')
        )))
    ) {
      return;
    }
    await preferences.save(name, cluster);
    setError(undefined);
    form.select(name);
  };

  const remove = async (own: string): Promise<void> => {
    if (
      await confirm(
        trans.__('Delete the profile "%1"?', own),
        trans.__('Its saved figures are lost.'),
        trans.__('Delete')
      )
    ) {
      await preferences.remove(own);
    }
  };

  return (
    <>
      <TextInput label={trans.__('Profile name')} error={error} value={typed} onChange={setTyped} />
      <Actions>
        <Action disabled={cluster instanceof SizingError} onClick={() => save().catch(report)}>
          {trans.__('Save')}
        </Action>
        {!(cluster instanceof SizingError) && (
          <Action onClick={() => download(name, cluster)}>{trans.__('Export')}</Action>
        )}
        {profile !== undefined && form.edited && (
          <Action onClick={() => form.select(profile)}>{trans.__('Revert')}</Action>
        )}
        {profile !== undefined && preferences.isOwn(profile) && (
          <Action onClick={() => remove(profile).catch(report)}>{trans.__('Delete')}</Action>
        )}
      </Actions>
    </>
  );
}
