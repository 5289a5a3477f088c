import { path, search } from "../api.js";
import { h, text } from "../dom.js";
import {
  agentField, dateFields, empty, field, manyFilters, muted, newestFirst, nothingMatches, runLink, select, stateOf, table, textCell, textField, time,
} from "../parts.js";
import { periodOf } from "../times.js";
import { count, figure } from "../words.js";

const kinds = [
  ["", "Any"], ["message", "Message"], ["summary", "Summary"], ["tool_output", "Tool output"],
  ["observation", "Source or prompt"], ["note", "Imported note"], ["release", "Redacted copy"], ["file", "File"],
];

export async function memoriesView({ space, q, kind, user, agent, run, from, to, before }, summary) {
  const exact = { q, kind, user, agent, run };
  const filter = { ...exact, from, to };
  const { memories, next } = await search(path`/spaces/${space}/nodes`, { ...exact, ...periodOf(from, to), before }, "memories");
  const nothing = summary.memories === 0
    ? empty("No memories yet", "One appears here whenever an agent reads a source, gets a tool's output or writes a note.")
    : nothingMatches("memory", "memories", space, next);
  return [
    h("h1", {}, "Memories"),
    h("p", {}, muted(`This space has ${count(summary.memories, "memory", "memories")}. The last stored come first. Open one for its history.`)),
    manyFilters("memories", space, filter,
      textField("Text", "q", filter), field("Kind", select("kind", kinds, kind)), textField("User", "user", filter),
      agentField(summary.agents, agent), textField("Run", "run", filter), dateFields(filter)),
    memories.length === 0 ? nothing : table(["Memory", "State", "Trust", "Run", "Created"], memories.map((memory) => [
      textCell(space, memory), stateOf(memory), figure(memory.trust),
      [memory.run && runLink(space, memory.run), memory.user && h("div", { class: "aside" }, "for ", text(memory.user))], time(memory.created),
    ])),
    newestFirst("memories", { space, ...filter }, before, next),
  ];
}
