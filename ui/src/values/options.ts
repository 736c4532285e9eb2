import { commands, type CommonValue, type Input } from "../bindings";
import { search } from "../controls/search";
import { type Reply, useReply } from "../state/hooks";
import { activeDocument } from "../state/tabs";

export const SUGGEST_DELAY_MS = 200;

export type Suggest = (text: string) => Promise<CommonValue[]>;

/** The values to offer that hold `text`: the type's own, a saved query's, or those seen in the data. */
export function useOptions(input: Input, text: string, suggest?: Suggest): Reply<CommonValue[]> {
  const { choices, options_from: query } = input;
  const ask = async () =>
    query ? commands.parameterOptions(activeDocument(), query, text) : ((await suggest?.(text)) ?? []);
  const reply = useReply(JSON.stringify([query, text]), ask, text ? SUGGEST_DELAY_MS : 0);
  if (choices.length === 0) return reply;
  return { value: search(choices, text, String).map((value) => ({ value, hint: "" })), pending: false };
}

/** An option of a saved query may have a name, which says more than its value. */
export function labelOf(value: string, name?: string): string {
  return [value || "(empty)", name].filter(Boolean).join(" · ");
}
