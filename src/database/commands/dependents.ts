import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { findProperty, findSchema } from "../../model/catalog/lookup.js";
import { fieldsOf } from "../../model/definitions/fields.js";
import { proceduresOf } from "../../model/definitions/procedures.js";
import { rulesOf } from "../../model/definitions/rules.js";
import { schedulesOn } from "../../model/definitions/schedules.js";
import { triggersOf } from "../../model/definitions/triggers.js";
import { HopgateError } from "../../model/errors/error.js";
import { ELEMENT_KINDS } from "../../model/values/element.js";
import { type Mentions, mentionsIn } from "../../query/routines/mentions.js";

interface Routine {
  /** Such as `the trigger "audit"`. */
  readonly title: string;
  readonly body: string;
  /** The schema that a trigger fires for, or that a field belongs to. */
  readonly target?: Pick<SchemaDefinition, "kind"> & { readonly id: number | string };
}

/** A name that an edit takes away. */
interface Loss {
  readonly title: string;
  isUsedBy(mentions: Mentions, routine: Routine): boolean;
}

/** Stored text is never rewritten, so there is a warning for each name that is gone and that some of it still uses. */
export function warningsOfDependents(before: GraphDefinition, after: GraphDefinition): string[] {
  const routines = routinesOf(after);
  const losses = routines.length === 0 ? [] : lossesOf(before, after);
  if (losses.length === 0) return [];
  const read = routines.map((routine) => ({ routine, mentions: mentionsIn(routine.body) }));
  return losses.flatMap((loss) => {
    const users = read.filter(({ routine, mentions }) => loss.isUsedBy(mentions, routine));
    if (users.length === 0) return [];
    const titles = new Intl.ListFormat("en-GB").format(users.map(({ routine }) => routine.title));
    return `${loss.title} is still named by ${titles}. Stored text is not rewritten: replace it, or it may fail.`;
  });
}

/** A property that is gone reads as null, by which a rule might allow everything. So such an edit is refused. */
export function checkRulesKeepTheirNames(before: GraphDefinition, after: GraphDefinition): void {
  const rules = rulesOf(after);
  for (const loss of rules.length === 0 ? [] : lossesOf(before, after)) {
    for (const { name, element, target, using, check = "" } of rules) {
      const routine = { title: `the rule "${name}"`, body: `${using} ${check}`, target: { kind: element, id: target } };
      if (!loss.isUsedBy(mentionsIn(routine.body), routine)) continue;
      const lost = loss.title.replace("former ", "");
      throw new HopgateError("IN_USE", `${lost} is named by ${routine.title}. Replace or drop the rule first.`);
    }
  }
}

function routinesOf(graph: GraphDefinition): Routine[] {
  return [
    ...ELEMENT_KINDS.flatMap((kind) => triggersOf(graph, kind)).map(({ name, body, element, target }) => ({
      title: `the trigger "${name}"`,
      body,
      target: { kind: element, id: target },
    })),
    ...fieldsOf(graph).flatMap(({ name, element, schemaId, source }) =>
      "body" in source
        ? { title: `the field "${name}"`, body: source.body, target: { kind: element, id: schemaId } }
        : [],
    ),
    ...proceduresOf(graph).map(({ name, body }) => ({ title: `the procedure "${name}"`, body })),
    ...schedulesOn(graph).map(({ name, body }) => ({ title: `the scheduled job "${name}"`, body })),
  ];
}

function lossesOf(before: GraphDefinition, after: GraphDefinition): Loss[] {
  const named = (title: string, name: string): Loss => ({
    title: `The former ${title} "${name}"`,
    isUsedBy: ({ others }) => others.has(name),
  });
  const schemas = before.schemas.filter(({ kind, name }) => !findSchema(after, kind, name));
  const indexes = before.indexes.filter(
    ({ type, name }) =>
      (type === "fulltext" || type === "vector") && after.indexes.every((index) => index.name !== name),
  );
  return [
    ...schemas.map(({ kind, name }) => named(`${kind} schema`, name)),
    ...indexes.map(({ name }) => named("index", name)),
    ...before.schemas.flatMap((schema) => lostProperties(schema, after)),
  ];
}

function lostProperties(schema: SchemaDefinition, after: GraphDefinition): Loss[] {
  const now = after.schemas.find(({ kind, id }) => kind === schema.kind && id === schema.id);
  const lost = now === schema ? [] : schema.properties.filter(({ name }) => now && !findProperty(now, name));
  return lost.map(({ name }) => ({
    title: `The former property "${name}" of ${schema.name}`,
    isUsedBy({ properties, others }, { target }) {
      const isAbout = (each: SchemaDefinition): boolean =>
        others.has(each.name) || (target?.kind === each.kind && target.id === each.id);
      const meansAnother = !isAbout(schema) && after.schemas.some((each) => isAbout(each) && findProperty(each, name));
      return properties.has(name) && !meansAnother;
    },
  }));
}
