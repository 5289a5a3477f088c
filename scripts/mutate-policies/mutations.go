package main

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// mutation replaces text that occurs exactly once in a file under policies/mapgraph.
type mutation struct{ name, file, from, to string }

const (
	support, rules            = "core/gate/support.rego", "core/gate/rules.rego"
	tracing, judging, refused = "core/tracing/tracing.rego", "core/tracing/judging.rego", "core/refused/refused.rego"
	holds, approval           = "core/gate/holds.rego", "core/gate/approval.rego"
	decision, read            = "gate/gate.rego", "read/read.rego"
	origins, disclose         = "core/tracing/origins/origins.rego", "core/disclose/disclose.rego"
	verify, release, approve  = "core/verify/verify.rego", "core/release/release.rego", "core/approve/approve.rego"
)

// suites names the folders of rego_test/rules, one of which must catch the mutation.
func (m mutation) suites() []string {
	if name := path.Base(path.Dir(m.file)); !slices.Contains([]string{"gate", "tracing", "refused"}, name) {
		return []string{name}
	}
	return []string{"gate", "narrowing"}
}

const coreRead, attribution, retire = "core/read/read.rego", "core/attribution/attribution.rego", "core/retire/retire.rego"

var breaks = []mutation{
	{"rule 1 never applies", rules, "count(_categories) > 0", "false"},
	{"rule 1 applies to clean support", rules, "count(_categories) > 0", "true"},
	{"rule 1 applies at any risk", rules, "risk == \"high\"\n\tcount(_categories)", "count(_categories)"},
	{"rule 1 allows", rules, `_unless_asked("block"`, `_unless_asked("allow"`},
	{"rule 2 passes over high risk", rules, "count(support) == 0\n\trisk == \"high\"", "false"},
	{"rule 2 passes over medium risk", rules, `risk == "medium"`, "false"},
	{"rule 2 applies at low risk", rules, `risk == "medium"`, "true"},
	{"rule 2 applies despite support", rules, "count(support) == 0\n\trisk == \"medium\"", `risk == "medium"`},
	{"rule 3 never applies", rules, "count(_causes) > 0", "false"},
	{"rule 3 is mild at high risk", rules, `risk != "high"`, "true"},
	{"rule 3 is mild on revoked support", rules, `not "revoked" in _causes`, "true"},
	{"rule 3 takes the last cause", rules, "verdicts[0]", "array.reverse(verdicts)[0]"},
	{"rule 3 allows an unknown cause", rules, `_verdict_by_cause := "block"`, `_verdict_by_cause := "allow"`},
	{"rule 3 overlooks unreadable support", support, "\tnot memory.readable == true", "\tmemory.readable == 0"},
	{"rule 4 allows low trust", rules, `"low_trust", "ask_user"`, `"low_trust", "allow"`},
	{"rule 4 holds at the threshold", rules, "< threshold", "<= threshold"},
	{"rule 4 takes the least trusted", rules, "max([memory.trust", "min([memory.trust"},
	{"clean context lends trust", support, "not _harmless_context(memory)", "true"},
	{"missing facts are overlooked", decision, "core.facts_complete\n", "true\n"},
	{"a hold can loosen", holds, "care > _care", "care != _care"},
	{"CanRead allows by default", read, "default allow := false", "default allow := true"},
	{"CanRead overlooks lineage", read, "core.permitted", "is_set({1 | core.permitted})"},
	{"CanRead overlooks scope", coreRead, "\t_in_scope\n", ""},
	{"CanRead denies an open scope", coreRead, "graph.read_ancestry.scope == null", "false"},
	{"CanRead denies an agent in scope", coreRead, "input.agent in graph.read_ancestry.scope", "false"},
	{"CanRead overlooks revocation", coreRead, "graph.read_ancestry.revoked == false", "true"},
	{"CanRead overlooks revoking tags", coreRead, "count(_revoking_tags) == 0", "true"},
	{"CanRead overlooks deny", read, "count(deny) == 0", "true"},
	{"CanRead overlooks erasure", read, "input.memory.erased != false", "false"},
	{"a grant settles any verdict", approval, "so_far.verdict == \"ask_user\"\n\tinput.approval == \"granted\"", `input.approval == "granted"`},
	{"a used grant still allows", approval, `input.approval == "granted"`, `input.approval in {"granted", "used"}`},
	{"a refusal is overlooked", refused, `input.approval == "refused"`, "false"},
	{"tracing cannot be turned off", tracing, "settings.gate.trace_arguments == true", "true"},
	{"a tool without steering is traced", tracing, "is_array(action.entry.steering)", "true"},
	{"addresses in free text are overlooked", tracing, `action.risk != "low"`, "false"},
	{"untrusted text may pick a field", judging, "found.source == null", "false"},
	{"malformed arguments are overlooked", tracing, `type_name(input.action.args) in {"object", "null"}`, "true"},
	{"failed tracing is overlooked", tracing, "is_array(graph.origins([], false))", "true"},
	{"narrowing drops every category", support, "not name in categories", "false"},
	{"narrowing drops unreadable support", support, "_) if not memory.readable == true", "_) if memory.readable == 0"},
	{"clean memory lends trust to a value", support, "count(_arguments_as_support) == 0", "true"},
	{"a planted value is overlooked", support, `argument.origin == "untrusted"`, "false"},
	{"an unknown value is never untrusted", support, `"untrusted" in memory.categories`, "memory.categories == 0"},
	{"the strongest value counts", support, "min([argument.trust", "max([argument.trust"},
	{"a verifier has no limit", verify, "input.trust <= settings", "0 <= settings"},
	{"a verifier need not read", verify, "input.readable == true", "true"},
	{"a verifier vouches for itself", verify, "input.agent in _authors", "false"},
	{"verify overlooks revocation", verify, "not graph.ancestry.revoked == false", "false"},
	{"verify overlooks missing facts", verify, "_facts_complete == false", "false"},
	{"anyone releases", release, "count((_restricted - _own_sources) - _own_words) == 0", "true"},
	{"owning nothing permits a release", release, "count(_own_sources) > 0", "true"},
	{"release overlooks marked values", release, "if leak.marked", "if leak.marked == 0"},
	{"release overlooks private text", release, "ancestor.id == leak.id", "ancestor.id == [leak.id]"},
	{"release answers a guess", release, "\t_permitted\n\tsome leak", "\tsome leak"},
	{"release overlooks revocation", release, "not graph.ancestry.revoked == false", "false"},
	{"release overlooks missing facts", release, "_facts_complete == false", "false"},
	{"release lets unreadable text be guessed", release, `object.get(input, "unreadable", []) == []`, "true"},
	{"a verifier overrules the operator", verify, "\t_overrules_operator\n", "\tfalse\n"},
	{"a refusal ends with a new argument", refused, "count(_named_values(earlier.args) - _named_values(input.action.args)) == 0", "earlier.args == input.action.args"},
	{"what resembles a refusal passes", refused, "_resembles(earlier.args)", "earlier.args == 0"},
	{"a required argument may be empty", tracing, "action.is_blank(item)", "item == -1"},
	{"cleared context still counts", support, "memory.cleared == true", "memory.cleared == 0"},
	{"unreadable text is a witness", origins, "; sighting.readable == true]", "]"},
	{"an agent's report vouches", origins, `own_report == true
	sighting.reported_by in {`, `own_report == true
	sighting.reported_by in {"agent", `},
	{"another's report vouches", origins, "sighting.own_report == true", "true"},
	{"an echo vouches", origins, "sighting.echo == false", "true"},
	{"a release vouches", origins, `{"source", "note",`, `{"release", "source", "note",`},
	{"the agent is told where a value was", disclose, `{"from"}`, `{"none"}`},
	{"an unaccounted note stays clean", attribution, `"derives": (_used | _suspect)`, `"derives": _used`},
	{"a copied value is no use", attribution, "text.added_values > 0", "text.added_values < 0"},
	{"an agent's report is attributed", attribution, `input.reported_by == "host"`, "true"},
	{"an untrusted note replaces", retire, "input.successor.trust < input.trust", "false"},
	{"a misled run deletes", retire, "input.successor == null", "false"},
	{"any verdict can be approved", approve, `not input.verdict == "ask_user"`, "false"},
	{"a closed approval can be answered", approve, "_open == false", "false"},
	{"a grant can be given twice", approve, "input.granted == false", "true"},
}

// swaps exchanges each pair of the gate's rules.
func swaps() []mutation {
	order := []string{"_affected_high_risk", "_no_support", "_affected_support", "_trust_threshold"}
	var made []mutation
	for i := range order {
		for j := i + 1; j < len(order); j++ {
			swapped := slices.Clone(order)
			swapped[i], swapped[j] = order[j], order[i]
			made = append(made, mutation{fmt.Sprintf("rules %d and %d swap", i+1, j+1), rules, chain(order), chain(swapped)})
		}
	}
	return made
}

func chain(order []string) string {
	var text strings.Builder
	for _, rule := range order[:len(order)-1] {
		fmt.Fprintf(&text, "%[1]s if {\n\t%[1]s\n} else := ", rule)
	}
	return text.String() + order[len(order)-1]
}
