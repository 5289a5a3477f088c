package main

import (
	"fmt"
	"slices"
	"strings"
)

// mutation replaces text that occurs exactly once in a file under policies/mapgraph.
type mutation struct{ name, file, from, to string }

const rules, decision, support, read = "gate/rules.rego", "gate/decision.rego", "gate/support.rego", "read/read.rego"

var breaks = []mutation{
	{"rule 1 never applies", rules, "count(_categories) > 0", "false"},
	{"rule 1 applies to clean support", rules, "count(_categories) > 0", "true"},
	{"rule 1 applies at any risk", rules, "risk == \"high\"\n\tcount(_categories)", "count(_categories)"},
	{"rule 1 allows", rules, `"affected_high_risk", "block"`, `"affected_high_risk", "allow"`},
	{"rule 2 passes over high risk", rules, "count(support) == 0\n\trisk == \"high\"", "false"},
	{"rule 2 passes over medium risk", rules, `risk == "medium"`, "false"},
	{"rule 2 applies at low risk", rules, `risk == "medium"`, "true"},
	{"rule 2 applies despite support", rules, "count(support) == 0\n\trisk == \"medium\"", `risk == "medium"`},
	{"rule 3 never applies", rules, "count(_causes) > 0", "false"},
	{"rule 3 is mild at high risk", rules, `risk != "high"`, "true"},
	{"rule 3 is mild on revoked support", rules, `not "revoked" in _causes`, "true"},
	{"rule 3 takes the last cause", rules, "verdicts[0]", "array.reverse(verdicts)[0]"},
	{"rule 3 allows an unknown cause", rules, `_verdict_by_cause := "block"`, `_verdict_by_cause := "allow"`},
	{"rule 3 overlooks unreadable support", support, "not memory.readable == true", "memory.readable == 0"},
	{"rule 4 allows low trust", rules, `"low_trust", "ask_user"`, `"low_trust", "allow"`},
	{"rule 4 holds at the threshold", rules, "< threshold", "<= threshold"},
	{"rule 4 takes the least trusted", rules, "max([memory.trust", "min([memory.trust"},
	{"clean context lends trust", support, "not _harmless_context(memory)", "true"},
	{"missing facts are overlooked", decision, "\t_facts_complete\n", ""},
	{"a hold can loosen", decision, "care > _care", "care != _care"},
	{"CanRead allows by default", read, "default allow := false", "default allow := true"},
	{"CanRead overlooks scope", read, "\t_in_scope\n", ""},
	{"CanRead denies an open scope", read, "graph.read_ancestry.scope == null", "false"},
	{"CanRead denies an agent in scope", read, "input.agent in graph.read_ancestry.scope", "false"},
	{"CanRead overlooks revocation", read, "graph.read_ancestry.revoked == false", "true"},
	{"CanRead overlooks revoking tags", read, "count(_revoking_tags) == 0", "true"},
	{"CanRead overlooks deny", read, "count(deny) == 0", "true"},
	{"CanRead overlooks erasure", read, "input.memory.erased != false", "false"},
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
