import { propertiesIn } from '../reading/ambari';
import { looksLikeJson, readJson } from '../reading/json';
import { unreadable } from '../reading/note';
import { readProperties } from '../reading/properties';
import { readDocument } from '../reading/text';
import { looksLikeXml, readHadoopXml } from '../reading/xml';
import { isRecord } from '../validation';
import { trans } from '../words';
import { clusterFromProperties, type IClusterReading } from './fromProperties';
import { readProfile } from './profiles';

function readingOf(text: string): IClusterReading {
  if (!looksLikeJson(text)) {
    return clusterFromProperties(looksLikeXml(text) ? readHadoopXml(text) : readProperties(text));
  }
  const { value, duplicates } = readJson(text);
  if (isRecord(value) && ('workers' in value || isRecord(value.cluster))) {
    return {
      cluster: readProfile('workers' in value ? { cluster: value } : value),
      notes: duplicates,
      queues: []
    };
  }
  return clusterFromProperties(propertiesIn(value));
}

/** As much of a profile as a cluster's configuration, or an exported profile, holds. */
export function readCluster(input: string | Uint8Array): IClusterReading {
  const { text, notes } = readDocument(input);
  const reading = readingOf(text);
  if (Object.keys(reading.cluster).length === 0) {
    const fault = reading.notes.at(0);
    throw unreadable(
      fault?.line ?? 1,
      fault?.message ??
        trans.__(
          "nothing here describes a cluster. Give yarn-site.xml, capacity-scheduler.xml, Ambari's JSON or an exported profile."
        )
    );
  }
  return { ...reading, notes: [...notes, ...reading.notes] };
}
