// Shows an action's arguments in full, and where the traced ones came from.
import { h, text } from "./dom.js";
import { badges, muted, namedLink, table } from "./parts.js";
import { capitalised, effectWords, originWords } from "./words.js";

// As JSON, "7" differs from 7, and space at the end of a string can be seen.
const exact = (value) => h("code", { dir: "ltr" }, text(JSON.stringify(value, null, 2)));

function origin(space, traced, whole, known) {
  return h("div", {},
    traced.at_fault && badges(["at fault"], "bad"),
    traced.effect && [text(effectWords(traced.effect)), " "],
    traced.value !== whole && traced.value !== JSON.stringify(whole) && [exact(traced.value), " "],
    originWords(traced.origin), traced.from && [", in ", namedLink(space, traced.from, known)],
    traced.passage && h("figure", { class: "passage" }, h("blockquote", {}, text(traced.passage)),
      traced.written_by && h("figcaption", { class: "muted" }, "Written by ", text(traced.written_by))));
}

export const inferredEntry = (entry) => entry && h("details", {},
  h("summary", {}, "No catalogue lists this tool, so its entry was inferred"), exact(entry));

export function argumentTable(space, action, traced = [], known) {
  const args = new Map(Object.entries(action.args ?? {}));
  const holderOf = ({ name }) => (args.has(name) ? name : name.split(/[.[]/)[0]);
  const names = [...new Set([...args.keys(), ...traced.map(holderOf)])];
  if (names.length === 0) return h("p", {}, muted("There are no arguments, or they were erased."));
  return table(["Argument", "Value", "Origin"], names.map((name) => {
    const origins = traced.filter((t) => holderOf(t) === name).map((t) => origin(space, t, args.get(name), known));
    return [text(name), args.has(name) && exact(args.get(name)), origins.length > 0 ? origins : muted("not traced")];
  }));
}

export const effectTable = (effects) => table(["Effect", "Target", "Command"], effects.map(({ effect, target, command, registry }) => [
  text(capitalised(effectWords(effect))), [target && exact(target), registry && [" from ", exact(registry)]], command && exact(command),
]));

export const holds = (messages = []) => messages.map((message) => h("p", {}, h("strong", {}, "Hold: "), text(message)));
