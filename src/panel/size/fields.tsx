import { HTMLSelect } from '@jupyterlab/ui-components';
import * as React from 'react';
import { SizingError } from '../../core/errors';
import { Labelled, type ILabelledProps } from '../components/Labelled';
import { usePanel } from '../context';

interface IFieldProps extends Omit<ILabelledProps, 'error'> {
  name: string;
}

/** The form field that the current error belongs to, if any does. */
export function useFaultyField(): string | undefined {
  const { answer, form } = usePanel();
  const field =
    answer instanceof SizingError
      ? answer.field?.replace(/^sparkDefaults\..*/, 'sparkDefaults')
      : undefined;
  return field !== undefined && field in form.values ? field : undefined;
}

function useField(name: string): { value: string; error?: string; set: (value: string) => void } {
  const { answer, form } = usePanel();
  const faulty = useFaultyField() === name;
  // The workbench renders a moment after the model changes; React would move the caret meanwhile.
  const [, echo] = React.useReducer((count: number) => count + 1, 0);
  return {
    value: form.values[name] ?? '',
    error: faulty && answer instanceof SizingError ? answer.message : undefined,
    set: value => {
      form.set({ [name]: value });
      echo();
    }
  };
}

export function TextField({
  name,
  placeholder,
  ...labelled
}: IFieldProps & { placeholder?: string }): React.ReactElement {
  const { value, error, set } = useField(name);
  const shared = { name, value, placeholder, spellCheck: false, autoComplete: 'off' };
  return (
    <Labelled {...labelled} error={error}>
      {control =>
        labelled.wide ? (
          <textarea {...control} {...shared} rows={3} onChange={event => set(event.target.value)} />
        ) : (
          <input {...control} {...shared} type="text" onChange={event => set(event.target.value)} />
        )
      }
    </Labelled>
  );
}

export function SelectField({
  name,
  onPick,
  children,
  ...labelled
}: React.PropsWithChildren<
  IFieldProps & { onPick?: (value: string) => void }
>): React.ReactElement {
  const { value, error, set } = useField(name);
  return (
    <Labelled {...labelled} error={error}>
      {control => (
        <HTMLSelect
          {...control}
          name={name}
          value={value}
          onChange={event => (onPick ?? set)(event.target.value)}
        >
          {children}
        </HTMLSelect>
      )}
    </Labelled>
  );
}

export function CheckField({
  name,
  label
}: Pick<IFieldProps, 'name' | 'label'>): React.ReactElement {
  const { value, set } = useField(name);
  return (
    <label className="jp-SparkSizing-check">
      <input
        type="checkbox"
        name={name}
        checked={value === 'true'}
        onChange={event => set(String(event.target.checked))}
      />
      {label}
    </label>
  );
}
