import { useMemo } from "react";
import { commands, type Failure } from "../bindings";
import { useReply } from "../state/hooks";
import { type Mark, refusalMarks, tokenMarks } from "./marks";

/** Colours for SQL that is being typed, with the place where it was refused. */
export function useSqlMarks(sql: string, refusal: Failure | null): Mark[] | null {
  const { value: tokens, pending } = useReply(sql, () => commands.highlight(sql));
  return useMemo(
    () => (pending ? null : [...tokenMarks(tokens ?? []), ...refusalMarks(refusal)]),
    [tokens, pending, refusal],
  );
}
