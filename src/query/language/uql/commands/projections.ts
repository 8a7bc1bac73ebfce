import type { ProjectionSpelling } from "../../../../model/algebra/command.js";
import { settingsOf } from "../algorithms.js";
import { optionalText, textOf } from "../arguments.js";
import { argument, ONE_ARGUMENT, OPTIONAL_ARGUMENT } from "../chain.js";
import type { Subject, Subjects, Verbs } from "./subject.js";

const DROP: Subject = {
  ...ONE_ARGUMENT,
  build: (method) => ({ kind: "dropProjection", name: textOf(argument(method)) }),
};

export const PROJECTION_VERBS: Verbs = {
  show: {
    projection: showing("projection"),
    algo: { ...OPTIONAL_ARGUMENT, build: (method) => ({ kind: "showAlgorithms", name: optionalText(method) }) },
    hdc: { ...OPTIONAL_ARGUMENT, build: (method) => ({ kind: "showAlgorithms", server: optionalText(method) }) },
  },
  create: { projection: creating("projection") },
  drop: { projection: DROP },
};

/** What follows `hdc.graph`. */
export const HDC_SUBJECTS: Subjects = { show: showing("hdc"), create: creating("hdc"), drop: DROP };

function showing(spelling: ProjectionSpelling): Subject {
  return {
    ...OPTIONAL_ARGUMENT,
    build: (method) => ({ kind: "showProjections", spelling, name: optionalText(method) }),
  };
}

function creating(spelling: ProjectionSpelling): Subject {
  return {
    takes: [1, 2],
    modifiers: { to: ONE_ARGUMENT },
    build: (method, modifiers) => ({
      kind: "createProjection",
      spelling,
      name: textOf(argument(method)),
      options: settingsOf(method, 1),
      server: optionalText(modifiers.get("to")),
    }),
  };
}
