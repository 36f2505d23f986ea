import { HTMLSelect } from '@jupyterlab/ui-components';
import * as React from 'react';
import { Labelled, type ILabelledProps } from './Labelled';

export interface IInputProps extends ILabelledProps {
  name?: string;
  value: string;
  onChange: (value: string) => void;
}

/** A `wide` one takes several lines. */
export function TextInput({
  name,
  value,
  onChange,
  placeholder,
  ...labelled
}: IInputProps & { placeholder?: string }): React.ReactElement {
  const shared = {
    name,
    value,
    placeholder,
    spellCheck: false,
    autoComplete: 'off',
    onChange: (event: { target: { value: string } }) => onChange(event.target.value)
  };
  return (
    <Labelled {...labelled}>
      {control =>
        labelled.wide ? (
          <textarea {...control} {...shared} rows={3} />
        ) : (
          <input {...control} {...shared} type="text" />
        )
      }
    </Labelled>
  );
}

export function Select({
  name,
  value,
  onChange,
  children,
  ...labelled
}: React.PropsWithChildren<IInputProps>): React.ReactElement {
  return (
    <Labelled {...labelled}>
      {control => (
        <HTMLSelect
          {...control}
          name={name}
          value={value}
          onChange={event => onChange(event.target.value)}
        >
          {children}
        </HTMLSelect>
      )}
    </Labelled>
  );
}

export function Check({
  name,
  label,
  checked,
  onChange
}: {
  name?: string;
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): React.ReactElement {
  return (
    <label className="jp-SparkSizing-check">
      <input
        type="checkbox"
        name={name}
        checked={checked}
        onChange={event => onChange(event.target.checked)}
      />
      {label}
    </label>
  );
}
