import { path, search } from "../api.js";
import { decisionTable } from "../calls.js";
import { h } from "../dom.js";
import { agentField, dateFields, empty, field, manyFilters, muted, newestFirst, nothingMatches, select, textField } from "../parts.js";
import { periodOf } from "../times.js";
import { count, verdictChoices } from "../words.js";

export async function decisionsView({ space, verdict, type, value, user, agent, run, from, to, before }, summary) {
  const exact = { verdict, type, value, user, agent, run };
  const filter = { ...exact, from, to };
  const { decisions, next } = await search(path`/spaces/${space}/decisions`, { ...exact, ...periodOf(from, to), before }, "decisions");
  const nothing = summary.decisions === 0
    ? empty("No decisions yet", "One appears here whenever an agent puts an action to the gate.")
    : nothingMatches("decision", "decisions", space, next);
  return [
    h("h1", {}, "Decisions"),
    h("p", {}, muted(`This space has ${count(summary.decisions, "decision")}. The newest come first.`)),
    manyFilters("decisions", space, filter,
      field("Verdict", select("verdict", [["", "Any"], ["held", "Any held"], ...verdictChoices], verdict)),
      textField("Action", "type", filter), textField("Value", "value", filter), textField("User", "user", filter),
      agentField(summary.agents, agent), textField("Run", "run", filter), dateFields(filter)),
    decisions.length > 0 ? decisionTable(space, decisions) : nothing,
    newestFirst("decisions", { space, ...filter }, before, next),
  ];
}
