import * as React from 'react';
import { SizingError } from '../../core/errors';
import { Check, Select, TextInput } from '../components/inputs';
import type { ILabelledProps } from '../components/Labelled';
import { usePanel } from '../context';

interface IFieldProps extends Omit<ILabelledProps, 'error'> {
  name: string;
}

/** The form field that the current error belongs to, if any does. */
export function useFaultyField(): string | undefined {
  const { answer, form } = usePanel();
  const field =
    answer instanceof SizingError
      ? answer.field?.replace(/^(sparkDefaults|properties)\..*/, '$1')
      : undefined;
  return field !== undefined && field !== 'freeNow' && field in form.values ? field : undefined;
}

function useField(name: string): {
  value: string;
  error?: string;
  onChange: (value: string) => void;
} {
  const { answer, form } = usePanel();
  const faulty = useFaultyField() === name;
  // The workbench renders a moment after the model changes; React would move the caret meanwhile.
  const [, echo] = React.useReducer((count: number) => count + 1, 0);
  return {
    value: form.values[name] ?? '',
    error: faulty && answer instanceof SizingError ? answer.message : undefined,
    onChange: value => {
      form.set({ [name]: value });
      echo();
    }
  };
}

export function TextField(props: IFieldProps & { placeholder?: string }): React.ReactElement {
  return <TextInput {...props} {...useField(props.name)} />;
}

export function SelectField({
  onPick,
  ...props
}: React.PropsWithChildren<
  IFieldProps & { onPick?: (value: string) => void }
>): React.ReactElement {
  const field = useField(props.name);
  return <Select {...props} {...field} onChange={onPick ?? field.onChange} />;
}

export function CheckField(props: Pick<IFieldProps, 'name' | 'label'>): React.ReactElement {
  const { value, onChange } = useField(props.name);
  return (
    <Check {...props} checked={value === 'true'} onChange={checked => onChange(String(checked))} />
  );
}
