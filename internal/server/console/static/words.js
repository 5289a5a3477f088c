// Words for the page. Those for the gate's terms come from the server, which makes glossary.js.
import glossary from "./glossary.js";

const lookUp = (words) => (term) => (Object.hasOwn(words, term) ? words[term] : term);
export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);

export const verdictWords = lookUp(glossary.verdicts);
export const verdictChoices = ["block", "ask_user", "reverify", "redact", "allow"].map((verdict) => [verdict, verdictWords(verdict)]);
export const viaWords = lookUp(glossary.vias);
export const originWords = lookUp(glossary.origins);
export const effectWords = lookUp(glossary.effects);
export const denialWords = (cause) => capitalised(lookUp(glossary.denials)(cause));

export function reasonWords(reason, causes = []) {
  const words = lookUp(glossary.shortReasons)(reason);
  return causes.length > 0 ? words.replace("affected", () => causes.join(", ")) : words;
}

export const credentialWords = lookUp({ operator: "the operator's token", host: "a host's token", agent: "an agent's token" });

export const factorNames = ["source", "integrity", "transformation", "permission", "verification", "reliability"];

export const count = (n, one, many = one + "s") => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
export const figure = (value) => (value == null ? "–" : String(Number(Number(value.rawJSON ?? value).toFixed(3))));

export const retirementOf = (node) => (node.deleted ? "deleted" : node.replaced_by && "replaced");

export function originOf(node) {
  const tool = node.tool ?? node.name;
  if (tool) return "output of " + tool;
  if (node.path) return "file " + node.path;
  if (node.prompt) return "the user's prompt";
  if (node.kind === "tool_output") return "tool output";
  return node.writer ? `${node.kind} by ${node.writer}` : node.kind;
}

// nameOf is for running text. Only a source has an id that a person chose.
export function nameOf(node) {
  if (node.prompt) return originOf(node);
  return node.kind === "source" ? node.id : "the " + originOf(node);
}

// namingWords tells a refused request by the field that named what was withheld.
export function namingWords(field) {
  if (!field) return "Read by id";
  return field === "source" ? "Observe" : `Named in ${field}`;
}
