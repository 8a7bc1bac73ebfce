import { type ReactNode, useId } from "react";

interface ChoiceProps<Option> {
  readonly label: string;
  readonly look: "tabs" | "segments";
  readonly options: readonly Option[];
  readonly value: Option;
  onChange(option: NoInfer<Option>): void;
}

/** One of a few options. They are radio buttons underneath, which brings the arrow keys. */
export function Choice<Option extends string>({
  label,
  look,
  options,
  value,
  onChange,
}: ChoiceProps<Option>): ReactNode {
  const name = useId();
  return (
    <div className={`choice ${look}`} role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {option}
        </label>
      ))}
    </div>
  );
}
