// Revoke, erase and verify. Each shows what it would do before it can be confirmed.
import { get, mayChange, path, post } from "../api.js";
import { fill, h, text } from "../dom.js";
import { field, form } from "../parts.js";
import { refresh } from "../routes.js";
import { count } from "../words.js";

const memories = (n) => count(n, "memory", "memories");
const erased = (reach) => `${count(reach.sources, "source")}, ${memories(reach.memories)} and the arguments of ${count(reach.actions, "action")}`;

const exposedChoice = (verb, total) => total > 0 &&
  h("label", {}, h("input", { name: "exposed", type: "checkbox" }), h("span", {}, `Also ${verb} ${memories(total)} only exposed to it`));

export function remedies(space, node) {
  // To verify a file is how a person says that it has been cleaned.
  const isClearable = node.kind === "file" && !node.deleted;
  if ((node.erased && !isClearable) || !mayChange()) return null;
  const { id, revoked, categories } = node;
  const preview = h("div", { class: "wide" });
  const reachOf = (trust) => get(path`/spaces/${space}/reach/${id}`, { trust });

  function offer(tone, label, question, effect, carryOut, choice) {
    const opener = document.activeElement;
    function cancel() {
      fill(preview);
      opener.focus();
    }
    const panel = h("div", { class: "ruling preview " + tone, role: "group", "aria-label": "Preview", tabindex: -1, onkeydown: (event) => event.key === "Escape" && cancel() },
      h("p", { class: "headline" }, h("span", {}, question)), h("p", {}, effect),
      form(carryOut, choice, h("button", { class: tone === "bad" ? "danger" : "primary" }, label), h("button", { type: "button", onclick: cancel }, "Cancel")));
    fill(preview, panel);
    panel.focus();
  }

  async function previewRevoke() {
    const reach = await reachOf();
    offer("bad", "Revoke for good", ["Revoke ", text(id), "?"],
      `This reaches ${memories(reach.memory_count)}, given to ${count(reach.reader_count, "reader")}, with ${count(reach.action_count, "action")} resting on them. ` +
      "No agent will be able to read them, and it cannot be undone.",
      async ({ exposed }) => {
        const answer = await post(path`/spaces/${space}/revoke`, { source: id, exposed: Boolean(exposed) });
        refresh(`Revoked. It reached ${memories(answer.memories)}.`);
      }, exposedChoice("revoke", reach.exposed_count));
  }

  async function previewErase() {
    const erase = (options) => post(path`/spaces/${space}/erase`, { id, ...options });
    const [derived, all] = await Promise.all([erase({ dry_run: true }), erase({ dry_run: true, exposed: true })]);
    offer("bad", "Erase for good", ["Erase ", text(id), "?"],
      `This removes the text of ${erased(derived)}, from the disk too. It cannot be undone.`,
      async ({ exposed }) => refresh(`Erased ${erased(await erase({ exposed: Boolean(exposed) }))}.`),
      exposedChoice("erase", all.memories - derived.memories));
  }

  async function previewVerify({ trust }) {
    const reach = await reachOf(trust);
    offer("held", "Verify", ["Vouch for ", text(id), ` with trust ${trust}?`],
      `This reaches ${memories(reach.memory_count)}, and takes ${reach.lifted} out of a category. The server does not check your claim.`,
      async () => {
        await post(path`/spaces/${space}/verify`, { id, trust: Number(trust) });
        refresh(`Verified with trust ${trust}.`);
      });
  }

  return h("div", { class: "remedies" },
    !revoked && form(previewRevoke, h("button", {}, "Revoke…")),
    !node.erased && form(previewErase, h("button", {}, "Erase…")),
    (isClearable || (!revoked && !categories?.includes("revoked"))) && form(previewVerify,
      field("Trust", h("input", { name: "trust", type: "number", min: 0, max: 1, step: "any", value: 0.9, required: true })),
      h("button", {}, "Verify…")),
    preview);
}
