// Draws a timeline: a run's, or the history of a source or memory.
import { answerWords, reasonOf, valuesOf, verdictOf } from "./calls.js";
import { h, shortened, text } from "./dom.js";
import { decisionLink, listed, muted, nodeLink, pager, runLink, stateOf, textLink, time, toneOf } from "./parts.js";
import { href } from "./routes.js";
import { count, credentialWords, figure } from "./words.js";

const pageSize = 100;

const who = (step) => h("strong", {}, step.agent ? text(step.agent) : "The operator");
const callLink = (space, { decision }) => decisionLink(space, decision.decision_id, decision.type);
const isUntrusted = (node) => node.categories?.includes("untrusted");

const writings = { message: " wrote a note", summary: " wrote a summary", note: " had a note imported", release: " released a redacted copy" };

function stored(step, space) {
  const [node] = step.texts;
  if (node.prompt) return [h("strong", {}, "The user"), " said to ", text(step.agent)];
  if (node.kind === "observation") return [who(step), " read the source ", nodeLink(space, step.source)];
  if (node.kind === "tool_output") return [who(step), " got the output of ", h("strong", {}, text(node.name))];
  if (node.kind === "file") return [who(step), " wrote the file ", h("strong", {}, text(node.path ?? "whose path was erased"))];
  return [who(step), writings[node.kind], step.replaces && [", in place of ", h("a", { href: href("node", { space, id: step.replaces }) }, "an earlier one")]];
}

const labelWords = ({ trust, tags, scope }) =>
  [` with trust ${figure(trust)}`, tags && [", tagged ", listed(tags.map(text))], scope && [", for ", scope.length > 0 ? listed(scope.map(text)) : "no agent"]];

function read(step, space) {
  const given = (step.texts?.length ?? 0) + (step.more_texts ?? 0);
  return [who(step), " ", decisionLink(space, step.read_id, "recalled " + count(given, "memory", "memories")), step.withheld && muted(`, with ${step.withheld} withheld`)];
}

// A change may have been aimed at another node, and have reached this one.
const subject = (step, space, about) => (step.texts[0].id === about ? "it" : nodeLink(space, step.texts[0].id));

const headlines = {
  run: () => "The run was given its user or attributes",
  source: (step) => [step.agent ? h("strong", {}, "The host of ", text(step.agent)) : who(step), " added it", labelWords(step.labels)],
  relabel: (step) => [who(step), " relabelled it", labelWords(step.labels)],
  memory: stored,
  read,
  refusal: (step, space) => [who(step), " ", decisionLink(space, step.read_id, "was refused"), " a text, and did not see it"],
  decision: (step, space) => [verdictOf(step.decision), who(step), " proposed ", callLink(space, step)],
  answer: (step, space) => [callLink(space, step), ": ", answerWords(step.answer)],
  withdraw: (step, space) => [who(step), " withdrew the remembered grant for ", callLink(space, step)],
  verify: (step, space, about) => [who(step), " verified ", subject(step, space, about), ` with trust ${figure(step.trust)}`],
  revoke: (step, space, about) => (step.expired ? "It expired, and so is revoked" : [who(step), " revoked ", subject(step, space, about)]),
  delete: (step, space, about) => (step.expired ? "It expired, and left search" : [who(step), " deleted ", subject(step, space, about)]),
  erase: (step) => [who(step), " erased its text"],
};

const bringsText = (step) => step.kind === "memory" || Boolean(step.labels);

function body(step, space, about) {
  const { decision, texts = [] } = step;
  if (step.kind === "decision") return [decision.grounds.reason !== "trusted" && h("div", {}, reasonOf(decision.grounds, decision.verdict)), valuesOf(space, decision.grounds)];
  if (step.labels) return step.content && h("div", { class: "said" }, text(shortened(step.content, 300)));
  return [
    texts.filter((node) => node.id !== about || step.kind === "memory")
      .map((node) => h("div", { class: isUntrusted(node) ? "said bad" : "said" }, textLink(space, node), " ", stateOf(node))),
    step.more_texts && muted("and ", step.more_texts, " more"),
  ];
}

function toneOfStep({ kind, decision, answer, texts = [] }) {
  if (kind === "decision") return toneOf(decision.verdict);
  if (kind === "answer") return answer.granted ? "good" : "bad";
  return (kind === "memory" || kind === "read") && texts.some(isUntrusted) ? "bad" : "";
}

// The operator can act in an agent's name. That is said where it starts, and where it ends.
function changesCredential(steps, i) {
  const byOperator = (step) => step?.credential === "operator";
  const { agent, kind } = steps[i];
  return agent && kind !== "answer" && byOperator(steps[i]) !== byOperator(steps.slice(0, i).findLast((step) => step.agent && step.kind !== "answer"));
}

// stepList marks the step at the revision `sought`. In a history, `about` is the id of its node.
export const stepList = (space, { steps, total, first_untrusted }, { sought, about }) =>
  h("ol", { class: "steps" }, steps.map((step, i) => h("li", { class: toneOfStep(step) + (String(step.revision) === sought ? " sought" : "") },
    step.revision === first_untrusted && h("p", { class: "turning" }, "Untrusted text came in here"),
    h("div", { class: "step" },
      h("div", {}, headlines[step.kind](step, space, about),
        changesCredential(steps, i) && muted(" (with ", credentialWords(step.credential), ")"),
        about && step.run && [muted(" in the run "), runLink(space, step.run, step.revision)]),
      time(step.time)),
    // The only version of a text stands at the top of its page already.
    !(about && bringsText(step) && steps.filter(bringsText).length === 1 && total === steps.length) && body(step, space, about))));

export const stepPager = (view, parameters, { steps, offset, total }) => total > steps.length && pager(
  offset > 0 && ["First", href(view, parameters)],
  offset > 0 && ["Earlier", href(view, { ...parameters, offset: Math.max(0, offset - pageSize) })],
  offset + steps.length < total && ["Later", href(view, { ...parameters, offset: offset + steps.length })],
  offset + steps.length < total && ["Last", href(view, { ...parameters, offset: Math.floor((total - 1) / pageSize) * pageSize })]);
