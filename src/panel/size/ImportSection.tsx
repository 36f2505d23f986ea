import * as React from 'react';
import type { IClusterReading } from '../../core/cluster/fromProperties';
import { attempt, SizingError } from '../../core/errors';
import { atLine, type INote } from '../../core/reading/note';
import { entriesOf } from '../../core/settings/entries';
import { allPropertiesOf, type ISettings } from '../../core/settings/livy';
import { looksSecret } from '../../core/settings/secrets';
import { fitInWords } from '../../core/sizing/fitInWords';
import { fitOn } from '../../core/sizing/predict';
import { trans } from '../../core/words';
import { Action, Actions } from '../components/Action';
import { Fold } from '../components/Fold';
import { Select } from '../components/inputs';
import { Hint, Notice } from '../components/Notice';
import { PasteBox } from '../components/PasteBox';
import { PropertyList } from '../components/PropertyList';
import { usePanel } from '../context';
import { factsOf } from './clusterFacts';
import { requestValuesOf } from './requestForm';

const NOTES_SHOWN = 20;

function Notes({ notes }: { notes: INote[] }): React.ReactElement {
  return (
    <>
      {notes.slice(0, NOTES_SHOWN).map(({ line, message }, index) => (
        <Notice key={index} level="warning" text={atLine(line, message)} />
      ))}
      {notes.length > NOTES_SHOWN && (
        <Hint>{trans.__('And %1 more notes.', notes.length - NOTES_SHOWN)}</Hint>
      )}
    </>
  );
}

function ImportedSettings({
  settings,
  notes
}: {
  settings: ISettings;
  notes: INote[];
}): React.ReactElement {
  const { form, importer, profile } = usePanel();
  const shown = React.useMemo(
    () => Object.fromEntries(entriesOf(settings).map(({ name, value }) => [name, String(value)])),
    [settings]
  );
  const fit = profile && attempt(() => fitOn(profile.yarn, settings, profile.apps));
  // With no count, the verdict would be on Spark's default of two.
  const hasCount = Object.keys(allPropertiesOf(settings)).some(key =>
    /executor\.instances|maxExecutors/.test(key)
  );
  const unused = [
    ...Object.entries(allPropertiesOf(settings)).flatMap(([key, value]) =>
      looksSecret(key, value) ? key : []
    ),
    ...['proxyUser', 'ttl', 'idleTimeout', 'heartbeatTimeoutInSecond'].filter(
      field => field in settings
    )
  ];
  const apply = (): void => {
    form.set(requestValuesOf(form.values, settings));
    importer.paste('');
  };
  return (
    <>
      <PropertyList properties={shown} />
      <Notes notes={notes} />
      {fit && !(fit instanceof SizingError) && (hasCount || fit.limit === 'rejected') && (
        <Notice level={fit.limit === 'none' ? 'success' : 'warning'} text={fitInWords(fit)} />
      )}
      {unused.length > 0 && (
        <Hint>
          {trans.__(
            'Not taken into the plan, as secret or not a Spark property: %1.',
            unused.join(', ')
          )}
        </Hint>
      )}
      <Actions>
        <Action disabled={Object.keys(settings).length === 0} onClick={apply}>
          {trans.__('Plan with these sizes')}
        </Action>
      </Actions>
    </>
  );
}

function ImportedCluster({
  reading,
  brief
}: {
  reading: IClusterReading;
  brief: boolean;
}): React.ReactElement {
  const { form, importer } = usePanel();
  const [queue, setQueue] = React.useState(reading.cluster.queue?.name ?? '');
  const cluster = { ...reading.cluster, ...reading.queues.find(each => each.queue.name === queue) };
  const apply = (): void => {
    form.setCluster(cluster);
    importer.paste('');
  };
  if (brief) {
    return (
      <Action kind="link" onClick={apply}>
        {trans.__("Use as the cluster's defaults")}
      </Action>
    );
  }
  return (
    <>
      {reading.queues.length > 1 && (
        <Select label={trans.__('Queue')} value={queue} onChange={setQueue}>
          {reading.queues.map(({ queue: { name } }) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
      )}
      <PropertyList
        properties={Object.fromEntries(factsOf(cluster).map(({ label, text }) => [label, text]))}
      />
      <Notes notes={reading.notes.filter(note => note.code !== 'several-queues')} />
      <Actions>
        <Action onClick={apply}>{trans.__('Use in the profile')}</Action>
      </Actions>
    </>
  );
}

export function ImportSection(): React.ReactElement {
  const { importer } = usePanel();
  const { imported, fileName } = importer;
  const picker = React.useRef<HTMLInputElement>(null);
  const [, echo] = React.useReducer((count: number) => count + 1, 0);
  const pick = ({ target }: React.ChangeEvent<HTMLInputElement>): void => {
    const file = target.files?.item(0);
    if (file) {
      void importer.openFile(file);
    }
    target.value = '';
  };
  return (
    <Fold title={trans.__('Import settings or a cluster')} attention={imported !== undefined}>
      <PasteBox
        name="import"
        label={trans.__('Paste, or drop a file on the panel')}
        placeholder="spark-submit --executor-memory 6g …"
        value={importer.text}
        onChange={text => {
          importer.paste(text);
          echo();
        }}
      />
      <input ref={picker} type="file" hidden onChange={pick} />
      <Action kind="link" onClick={() => picker.current?.click()}>
        {trans.__('Choose a file…')}
      </Action>
      {fileName !== undefined && <h4>{fileName}</h4>}
      {imported?.error !== undefined && <Notice level="error" text={imported.error} />}
      {imported?.settings && <ImportedSettings {...imported.settings} />}
      {imported?.cluster && (
        <ImportedCluster
          key={fileName}
          reading={imported.cluster}
          brief={imported.settings !== undefined}
        />
      )}
    </Fold>
  );
}
