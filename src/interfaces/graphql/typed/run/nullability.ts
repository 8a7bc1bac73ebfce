import type { GraphQLError } from "graphql";
import type { Plugin } from "graphql-yoga";

const CONFLICT = /^Fields "\w+" conflict because (.+)\. Use different aliases/;
const TYPES = /^(?:subfields "\w+" conflict because )*they return conflicting types "(.+)" and "(.+)"$/;

/**
 * GraphQL refuses `... on A { name } ... on B { name }` if only one of the two is non-null. Such an operation runs
 * rightly, and must not stop being valid because a property is declared `NOT NULL`.
 */
export function useMixedNullability(): Plugin {
  return {
    onValidate:
      () =>
      ({ result, setResult }) => {
        const errors = (result as readonly GraphQLError[]).filter((error) => !isOnlyOfNullability(error));
        if (errors.length < result.length) setResult(errors);
      },
  };
}

function isOnlyOfNullability({ message }: GraphQLError): boolean {
  const reasons = CONFLICT.exec(message)?.[1]?.split(/ and (?=subfields)/);
  const isHarmless = (reason: string): boolean => {
    const [, left, right] = TYPES.exec(reason) ?? [];
    return left !== undefined && left.replace(/!$/, "") === right?.replace(/!$/, "");
  };
  return reasons?.every(isHarmless) ?? false;
}
