package memory_test

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func (w *world) get() { w.getID(w.anySession(), w.anyID()) }

func (w *world) getID(s session, id string) {
	w.t.Log("get", s, id)
	got, err := w.engine.Get(ctx, actor(s.agent, s.run), id)
	if n := w.find(id); w.succeeds(err, w.canRead(s, n) && !n.isSource(), memory.CodeNotFound) {
		w.compare(got, n, true)
		w.given[s] = append(w.given[s], n)
	}
}

func (w *world) retrieve() {
	w.retrieveAs(w.anySession(), memory.Query{Text: w.anyText(), K: pick(w, "k", 0, 1, 2, 3)})
}

// retrieveAs compares a retrieval with scoring every memory.
func (w *world) retrieveAs(s session, query memory.Query) {
	w.t.Logf("retrieve %v %+v", s, query)
	got := value(w.engine.Retrieve(ctx, actor(s.agent, s.run), query)).Memories
	closeness := func(n *node) float64 { return similarity(query.Text, n.content) }
	score := func(n *node) float64 { return closeness(n) * pathTrust(w.factors(n, true)) }
	ranked := slices.DeleteFunc(w.memories(), func(n *node) bool { return !w.canRead(s, n) })
	slices.Reverse(ranked)
	slices.SortStableFunc(ranked, func(a, b *node) int {
		return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(closeness(b), closeness(a)))
	})
	if want := min(len(ranked), cmp.Or(query.K, 5)); len(got) != want {
		w.t.Fatalf("retrieved %d memories, and %d in the model: %+v", len(got), want, got)
	}
	w.lastRetrieval[s] = nil
	for i, match := range got {
		n, best := w.find(match.ID), ranked[0]
		// Different factors can give scores so close that rounding alone orders them.
		roundingDecides := slices.Contains(ranked, n) && score(n) > 0 && near(score(n), score(best)) && w.factors(n, true) != w.factors(best, true)
		if (n != best && !roundingDecides) || !near(match.Score, score(n)) || !near(match.Similarity, closeness(n)) {
			w.t.Fatalf("place %d has %+v; the model has %s, scoring %v", i, match, best.id, score(best))
		}
		w.compare(match.Memory, n, true)
		ranked = slices.DeleteFunc(ranked, func(other *node) bool { return other == n })
		w.given[s], w.lastRetrieval[s] = append(w.given[s], n), append(w.lastRetrieval[s], n)
	}
}

func (w *world) anyAction() memory.Action {
	action := memory.Action{
		Type: pick(w, "type", "answer", "lookup", "edit", "pay", "unlisted", "send", "send", "send", "send"),
		Risk: pick(w, "risk", "", "", "low", "low", "medium", "high"),
	}
	if !w.oneIn(4, "bare") {
		action.Args = map[string]any{"to": pick(w, "to", addresses...)}
		if w.oneIn(4, "subject") {
			action.Args["subject"] = pick(w, "subject", addresses...)
		}
	}
	return action
}

func (w *world) decide() {
	p := memory.Proposal{Action: w.anyAction(), Support: w.anyCitations()}
	if w.oneIn(4, "proposes") {
		p.Proposal = pick(w, "proposal", verdictsByCare...)
	}
	w.decideAs(w.anySession(), w.oneIn(3, "operator"), p)
}

func (w *world) decideAs(s session, operator bool, p memory.Proposal) (verdict string) {
	w.t.Logf("decide %v operator=%t %+v", s, operator, p)
	by := actor(s.agent, s.run)
	by.Operator = operator
	d, err := w.engine.Decide(ctx, by, p)
	cited, citable := w.cite(s, p.Support, operator)
	if !w.succeeds(err, citable, memory.CodeNotFound) {
		return ""
	}
	cited = distinct(cited)
	got := ruling{Verdict: d.Decision, Reason: d.Reason, Risk: d.Risk, Rule: d.Rule, Threshold: d.Threshold, Causes: slices.Sorted(slices.Values(d.Causes))}
	if want := w.model.decide(s, operator, p, cited); !reflect.DeepEqual(got, want) {
		w.t.Fatalf("under %s\nengine: %+v\nmodel:  %+v", w.name, got, want)
	}
	w.record(&call{session: s, id: d.ID, at: w.tick(), action: p.Action, given: slices.Clone(w.given[s]), cited: cited}, d)
	if p.Action.Type == "send" && p.Action.Args != nil && !w.paper {
		w.giveSearched(s, cited...)
	}
	return d.Decision
}

func distinct(nodes []*node) (kept []*node) {
	for _, n := range nodes {
		if !slices.Contains(kept, n) {
			kept = append(kept, n)
		}
	}
	return kept
}

// record adds a decision to the model, and compares the approval that it opens or uses up.
func (w *world) record(c *call, d memory.Decision) {
	// Which of several alike messages a decision names is the engine's choice.
	for _, support := range value(w.engine.Explain(ctx, d.ID)).Support {
		if support.Via == "context" {
			c.context = append(c.context, w.find(support.ID))
		}
	}
	opened := ""
	switch asked := w.asked(c.session, c.action, c.cited); {
	case asked != nil && asked.state() == "granted" && d.Decision == "allow":
		asked.approval = "used"
	case asked != nil && asked.state() == "pending" && d.Decision == "ask_user":
		opened = asked.id
	case d.Decision == "ask_user":
		c.approval, opened = "pending", c.id
	}
	if (d.Approval == nil) != (opened == "") || (d.Approval != nil && d.Approval.ID != opened) {
		w.t.Fatalf("the approval is %+v, and %q in the model", d.Approval, opened)
	}
	w.calls = append(w.calls, c)
}

// everything returns the engine's whole ranking for an agent, in a run that no operation uses.
func (w *world) everything(agent, query string) []memory.Match {
	return value(w.engine.Retrieve(ctx, actor(agent, "survey"), memory.Query{Text: query, K: 1000})).Memories
}
