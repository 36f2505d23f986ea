import type { IPlanChange } from '../../core/advice/finding';
import { withoutGaps } from '../../core/validation';
import { sizeText, type FormValues } from '../size/formValues';
import { withProperties } from '../size/propertyFields';

/** A remedy as changes to the form, so that the user sees it there and the plan is fitted again. */
export function valuesFor(values: FormValues, change: IPlanChange): FormValues {
  const size = (mb: number | undefined, bareUnit: 'g' | 'm'): string | undefined =>
    mb === undefined ? undefined : sizeText(mb, bareUnit);
  return withoutGaps({
    executorCores: change.executorCores?.toString(),
    executorMemory: size(change.executorMemoryMb, 'g'),
    executorOverhead: size(change.executorOverheadMb, 'm'),
    driverMemory: size(change.driverMemoryMb, 'g'),
    dynamic: change.dynamic?.toString(),
    properties: change.properties && withProperties(values, change.properties),
    maxAllocationMb: size(change.maxAllocationMb, 'g'),
    maxAllocationVcores: change.maxAllocationVcores?.toString(),
    ...Object.fromEntries(change.unpin?.map(field => [field, '']) ?? [])
  });
}
