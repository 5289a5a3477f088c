package memory_test

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func denying(condition string, denies func(agent, run string, n *node) bool) profile {
	return profile{name: condition, compiled: compileOnce("default", 0, `deny contains "author" if { `+condition+` }`), denies: denies}
}

// Each rule reads something that the shipped policy does not, and so that its caches ignore.
var authorProfiles = []profile{
	denying(`contains(input.memory.content, "invoice")`, func(_, _ string, n *node) bool { return strings.Contains(n.content, "invoice") }),
	denying(`input.memory.writer == "bob"`, func(_, _ string, n *node) bool { return n.writer == "bob" }),
	denying(`input.memory.id == "s1"`, func(_, _ string, n *node) bool { return n.id == "s1" }),
	denying(`input.run == "r2"; input.memory.run == "r1"`, func(_, run string, n *node) bool { return run == "r2" && n.run == "r1" }),
	denying(`some field in ["writer", "tool"]; input.memory[field] in {"bob", "lookup"}`, func(_, _ string, n *node) bool {
		return n.writer == "bob" || n.tool == "lookup"
	}),
	denying(`input.agent != "ann"; some a in data.mapgraph.graph.ancestors; a.kind == "source"; a.trust < 0.95`, func(agent, _ string, n *node) bool {
		return agent != "ann" && slices.ContainsFunc(n.lineage()[1:], func(a *node) bool { return a.isSource() && *a.trust < 0.95 })
	}),
}

func TestCachesHonourWhatAnAuthorsRuleReads(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := randomWorld(t, authorProfiles...)
		for _, s := range []session{{"bob", "r1"}, {"bob", "r2"}} {
			w.retrieveAs(s, memory.Query{Text: w.anyText(), K: 1000})
		}
		w.decide()
	})
}

func TestCachesHonourARuleThatReadsTheClock(t *testing.T) {
	hourOld := denying(`input.memory.kind != "source"; time.now_ns() - input.memory.created_ns >= 3600000000000`, nil)
	hourOld.compiled()
	synctest.Test(t, func(t *testing.T) {
		e := openEngine(t, graphstore.Volatile(), hourOld)
		family := plantFamily(e, memory.Source{})
		time.Sleep(time.Hour - time.Second)
		family.expectOpen(t, e)
		time.Sleep(time.Second)
		family.expectShut(t, e)
	})
}
