import { get, path } from "../api.js";
import { decisionTable } from "../calls.js";
import { fill, h, text } from "../dom.js";
import { badges, facts, failure, listed, muted, nodeLink, runLink, section, stateOf, table, textCell, time } from "../parts.js";
import { stepList, stepPager } from "../steps.js";
import { count, factorNames, figure, originOf } from "../words.js";
import { neighbourhood } from "./neighbourhood.js";
import { remedies } from "./remedies.js";

const largeTypeLetters = 300;

export async function nodeView({ space, id, offset }) {
  if (!id) throw new Error("The address names no source or memory.");
  const [around, history] = await Promise.all([get(path`/spaces/${space}/nodes/${id}`), get(path`/spaces/${space}/timeline`, { node: id, offset })]);
  const { node } = around;
  const { content = "" } = node;
  return [
    // An attacker's words must not pass for the console's own, so they stand in a box below the title.
    h("h1", { class: "origin-of" }, text(originOf(node)), " ", stateOf(node)),
    h("blockquote", { tabindex: 0, class: content.length > largeTypeLetters && "long" }, node.erased ? muted("The text was erased.") : text(content)),
    labels(space, node),
    remedies(space, node),
    section("History", stepList(space, history, { about: id }), stepPager("node", { space, id }, history)),
    section("Neighbourhood", neighbourhood(space, around)),
    around.exposed_to && reached("Only exposed to", around.exposed_to_count, around.exposed_to, memoryTable(space)),
    reachOf(space, id),
  ];
}

// The reach walks all descendants, so the page does not wait for it.
function reachOf(space, id) {
  const holder = h("div", { class: "reach", "aria-busy": "true" }, section("Reach", muted("Following what derives from it…")));
  get(path`/spaces/${space}/reach/${id}`)
    .then((reach) => reachSections(space, reach), failure)
    .then((content) => fill(holder, content).removeAttribute("aria-busy"));
  return holder;
}

function reachSections(space, reach) {
  return [
    reach.files && reached("Files that it got into", reach.file_count, reach.files, (files) => table(["Path", "Id"],
      files.map((file) => [file.path ? text(file.path) : muted("The path was erased."), nodeLink(space, file.id)]))),
    reached("Actions that rested on it", reach.action_count, reach.actions, (actions) => decisionTable(space, actions)),
    reached("Readers", reach.reader_count, reach.readers, (readers) => table(["Agent", "Run", "Was given"],
      readers.map((reader) => [text(reader.agent), runLink(space, reader.run), count(reader.count, "memory", "memories")]))),
    reached("Memories that it reaches", reach.memory_count, reach.memories, memoryTable(space)),
    reach.exposed && reached("Memories only exposed to it", reach.exposed_count, reach.exposed, memoryTable(space)),
  ];
}

const memoryTable = (space) => (memories) => table(["Memory", "Trust", "State"],
  memories.map((memory) => [textCell(space, memory), figure(memory.trust), stateOf(memory)]));

function labels(space, node) {
  const readers = node.scope?.length > 0 ? listed(node.scope.map(text)) : "no agent";
  return facts([
    ["Id", h("code", {}, text(node.id))],
    ["Trust", figure(node.trust)],
    ["Tags", node.tags && badges(node.tags)],
    ["Scope", node.scope ? readers : "all agents"],
    ["Owner", node.owner && text(node.owner)],
    ["User", node.user && text(node.user)],
    ["Metadata", node.metadata && h("code", {}, text(JSON.stringify(node.metadata)))],
    ["Replaced by", node.replaced_by && nodeLink(space, node.replaced_by)],
    ["Exposed to", node.exposed && badges(node.exposed, "held")],
    ["Unaccounted", node.unaccounted && "It says something that nothing given explains"],
    ["Run", node.run && runLink(space, node.run)],
    ["Created", node.created && time(node.created)],
    ["Expires", node.expires && time(node.expires)],
    ["Factors", node.factors && factorNames.map((name) => `${name} ${figure(node.factors[name])}`).join(" × ")],
  ]);
}

function reached(title, total, items, draw) {
  return section([title, " ", muted(total.toLocaleString("en"))],
    total === 0 ? h("p", {}, muted("None so far.")) : draw(items),
    total > items.length && h("p", {}, muted(`${items.length} of them are listed.`)));
}
