import { HighlightStyle, StreamLanguage, type StreamParser, syntaxHighlighting } from "@codemirror/language";
import { json, typescript } from "@codemirror/legacy-modes/mode/javascript";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { tags } from "@lezer/highlight";

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.atom, tags.bool], class: "token-keyword" },
  { tag: [tags.typeName, tags.propertyName], class: "token-function" },
  { tag: tags.number, class: "token-number" },
  { tag: [tags.string, tags.special(tags.string)], class: "token-string" },
  { tag: [tags.comment, tags.meta], class: "token-comment" },
]);

const colouring = (parser: StreamParser<unknown>) => [
  StreamLanguage.define(parser),
  syntaxHighlighting(colours),
];

/** SQL is absent: its tokens come from Rust, as marks. */
export const LANGUAGES = { typescript: colouring(typescript), rust: colouring(rust), json: colouring(json) };
