import type { Cardinality, Point } from "../bindings";
import type { Choice } from "../controls/fields";

export const CARDINALITIES: Choice<Cardinality | null>[] = [
  { value: null, label: "Not known" },
  { value: "many_to_one", label: "Many to one (N:1)" },
  { value: "one_to_many", label: "One to many (1:N)" },
  { value: "one_to_one", label: "One to one (1:1)" },
  { value: "many_to_many", label: "Many to many (N:N)" },
];

/** A ratio is read from left to right, whichever of its ends a line starts at. */
export function asDrawn(label: string, from?: Point, to?: Point): string {
  return from && to && from.x > to.x ? label.replace(/([1N]):([1N])$/, "$2:$1") : label;
}
