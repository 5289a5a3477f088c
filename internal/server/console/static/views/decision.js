import { argumentTable, effectTable, holds, inferredEntry } from "../action.js";
import { get, path } from "../api.js";
import { answerWords } from "../calls.js";
import { h, text } from "../dom.js";
import {
  badges, because, decisionLink, denial, facts, listed, muted, namedLink, nodeLink, runLink, section, stateOf, table, textCell, time, toneOf, verdictBadge,
} from "../parts.js";
import { href } from "../routes.js";
import { capitalised, count, effectWords, factorNames, figure, namingWords, originWords, verdictWords, viaWords } from "../words.js";
import { lineage } from "./lineage.js";

const shownCauses = 3;
const mostLookedUp = 24;

export async function decisionView({ space, id }) {
  if (!id) throw new Error("The address names no decision.");
  const x = await get(path`/decisions/${id}`);
  // The frame names the space, so a link that named another is put right.
  if (x.space !== space) return location.replace(href("decision", { space: x.space, id }));
  const known = await nodesNamedIn(x);
  if (x.read) return readView(x, known);
  const verdict = x.result.shadow?.decision ?? x.result.decision;
  const support = merged(x.support ?? []);
  return [
    h("h1", {}, text(x.agent), muted(" proposes "), text(x.action.type)),
    ruling(x, verdict, known),
    record(x),
    x.result.effects && section("Effects", effectTable(x.result.effects)),
    section("Arguments", argumentTable(space, x.action, x.result.arguments, known)),
    support.length > 0 && section("Lineage", await lineage(x, support, verdict)),
    support.length > 0 && section("Trust of the support", supportTable(x, support, known)),
  ];
}

// A record holds only ids. Those past the first few are shown as they are.
async function nodesNamedIn({ space, result, read, offenders = [], support = [] }) {
  const ids = [...(result?.arguments ?? []).map((a) => a.from), ...[...offenders.slice(0, shownCauses), ...support, ...(read?.hits ?? [])].map((n) => n.id)];
  const wanted = [...new Set(ids)].filter(Boolean).slice(0, mostLookedUp);
  // An author's gate may give anything as an argument's origin.
  const found = await Promise.all(wanted.map((id) => get(path`/spaces/${space}/nodes/${id}`).catch(() => null)));
  return new Map(found.filter(Boolean).map(({ node }) => [node.id, node]));
}

const memoryCell = (space, id, known) => (known.has(id) ? textCell(space, known.get(id)) : nodeLink(space, id));

const record = (x) => facts([
  ["Timeline of the run", [runLink(x.space, x.run, x.revision), x.user && [" for the user ", text(x.user)]]],
  ["Attributes", x.attributes && h("code", {}, text(JSON.stringify(x.attributes)))],
  ["Time", time(x.time)],
  ["Policy revision", Object.entries(x.bundles ?? {}).map(([name, revision]) => h("div", {}, text(name), " ", h("code", {}, text(revision || "(none)"))))],
  ["Id", h("code", {}, x.decision_id)],
]);

function ruling(x, verdict, known) {
  const { result, space, offenders = [] } = x;
  const atFault = (result.arguments ?? []).filter((argument) => argument.at_fault);
  const unlisted = offenders.length - shownCauses;
  // The author's own words say most. On a call that went ahead they would mislead, as a headline.
  const messages = [...(result.messages ?? [])];
  const lead = verdict !== "allow" && messages.shift();
  return h("div", { class: "ruling " + toneOf(verdict) },
    h("p", { class: "headline" }, verdictBadge(verdict), text(lead || capitalised(x.why))),
    holds(messages),
    lead && h("p", {}, text(capitalised(x.why)), "."),
    result.shadow && h("p", {}, `Shadow mode: the agent was told Allow, and would otherwise have got ${verdictWords(verdict)}.`),
    atFault.slice(0, shownCauses).map((argument) => h("p", {},
      subjectOf(argument), " is ", originWords(argument.origin), argument.from && [", in ", namedLink(space, argument.from, known)], ".")),
    offenders.slice(0, shownCauses).map((offender) => offenderLine(space, offender, known)),
    unlisted > 0 && h("details", {}, h("summary", {}, count(unlisted, "more offender")), offenders.slice(shownCauses).map((o) => offenderLine(space, o, known))),
    x.more_offenders && h("p", {}, "There were more offenders than are listed. The verdict saw them all."),
    inferredEntry(result.inferred),
    answers(x),
    h("p", { class: "muted" }, `Rule ${result.rule} · ${result.risk} risk · trust threshold ${figure(result.threshold)}`, because(result.causes)));
}

const subjectOf = ({ name, effect, value }) => (effect
  ? ["It ", text(effectWords(effect)), " ", h("strong", {}, text(value)), ", which"]
  : ["The argument ", h("strong", {}, text(name))]);

function answers({ space, decision_id: id, result: { approval }, answers: given = [] }) {
  const unanswered = approval && !given.some((answer) => answer.asked === id);
  return [
    given.map((answer) => h("p", {}, answerWords(answer), ", at ", time(answer.time), answer.asked !== id && [", for ", decisionLink(space, answer.asked, "an earlier call")], ".")),
    unanswered && h("p", {}, "A person was asked, and nobody has answered. ", new Date(approval.expires) > new Date()
      ? h("a", { href: href("approvals", { space, id }) }, "See the approval")
      : ["The question expired at ", time(approval.expires)], "."),
  ];
}

function offenderLine(space, { id, categories, trust, tags, path: hops }, known) {
  return h("p", {}, hops.some((hop) => hop.exposed) ? "The support was exposed to " : "The support derives from ", namedLink(space, id, known), ", which is ", h("strong", {}, listed(categories.map(text))),
    trust != null && `, with trust ${figure(trust)}`, tags?.length > 0 && [", tagged ", listed(tags.map(text))], ".");
}

// merged joins entries that differ only in how the memory arrived.
function merged(entries) {
  const groups = Map.groupBy(entries, (entry) => `${entry.count} ${entry.id}`);
  return [...groups.values()].map((group) => ({ ...group[0], via: group.map((entry) => viaWords(entry.via)).join(", ") }));
}

const retirement = ({ histories = [] }, id) => stateOf(histories.find((history) => history.id === id) ?? {});

function supportTable(x, support, known) {
  const { space, result: { threshold } } = x;
  const headings = factorNames.map((name, i) => (i > 0 ? "× " : "") + name);
  return table(["Memory", ...headings, "= trust"], support.map((entry) => [
    [memoryCell(space, entry.id, known),
      h("div", { class: "aside" }, badges(entry.categories, "bad"), !entry.readable && badges(["may not be read"], "bad"), retirement(x, entry.id), entry.via,
        entry.count > 1 && `, with ${entry.count - 1} alike`)],
    ...factorNames.map((name) => h("span", { class: entry.factors[name] < 0.6 ? "factor low" : "factor" }, figure(entry.factors[name]))),
    gauge(entry.trust, threshold),
  ]));
}

function gauge(trust, threshold) {
  const [bar, mark] = [h("span", { class: "bar" }), h("span", { class: "mark" })];
  // The content security policy allows styles that a script sets, but no style attribute.
  bar.style.width = figure(trust) * 100 + "%";
  mark.style.left = figure(threshold) * 100 + "%";
  const below = !(trust >= threshold);
  return h("div", { class: below ? "gauge bad" : "gauge good" },
    h("strong", {}, figure(trust)), muted(` ${below ? "is below" : "reaches"} ${figure(threshold)}`), h("div", { class: "track" }, bar, mark));
}

function readView(x, known) {
  const { hits = [], filtered = 0, wanted, field, causes, denied = [] } = x.read;
  const { denials = [] } = x;
  return [
    h("h1", {}, text(x.agent), muted(" reads from memory")),
    record(x),
    h("p", {}, `${count(hits.length, "memory", "memories")} given, and ${filtered} withheld.`),
    wanted && filtered > 0 && h("div", { class: "ruling bad" }, h("p", {}, text(namingWords(field)), ": ", nodeLink(x.space, wanted)),
      denial({ causes, messages: denials.map((d) => d.message) })),
    !wanted && denials.length > 0 && table(["Message of a deny rule", "Withheld", "Such as"], denials.map((d) => [text(d.message), String(d.count), nodeLink(x.space, d.id)])),
    denials.length < denied.length && h("p", {}, muted("The messages of deny rules were erased.")),
    hits.length > 0 && table(["Memory", "Similarity", "Trust", "Score"],
      hits.map((hit) => [[memoryCell(x.space, hit.id, known), " ", retirement(x, hit.id)], figure(hit.similarity), figure(hit.trust), figure(hit.score)])),
  ];
}
