package memory_test

import (
	"cmp"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func (w *world) putSource() {
	id := w.anySourceID()
	w.put(id, memory.Source{Content: w.anyText(), Trust: w.anyTrust(), Tags: w.anyTags(), Scope: w.anyScope(), Owner: pick(w, "owner", "", "ann", "ann", "bob")})
}

func (w *world) put(id string, source memory.Source) {
	w.t.Logf("put %s: trust %v, tags %v, scope %#v", id, *source.Trust, source.Tags, source.Scope)
	status, err := w.engine.PutSource(ctx, space, id, source)
	n := w.find(id)
	if !w.succeeds(err, n == nil || !n.erased, memory.CodeConflict) {
		return
	}
	if n == nil {
		n = &node{id: id, kind: "source", trust: source.Trust, taggedAt: map[string]int{}}
		w.nodes = append(w.nodes, n)
	} else {
		n.dateTightening(source, w.tick())
	}
	if n.owner != source.Owner || n.content != source.Content || *n.trust != *source.Trust || !slices.Equal(n.tags, source.Tags) ||
		!slices.Equal(n.scope, source.Scope) || (n.scope == nil) != (source.Scope == nil) {
		n.content, n.trust, n.tags, n.scope, n.verified = source.Content, source.Trust, source.Tags, source.Scope, nil
		n.owner = source.Owner
	}
	if status.Revoked != n.revoked {
		w.t.Fatalf("revoked is %t, and %t in the model", status.Revoked, n.revoked)
	}
}

func (n *node) dateTightening(source memory.Source, now int) {
	if *source.Trust < *n.trust {
		n.loweredAt = now
	}
	if source.Scope != nil && (n.scope == nil || slices.ContainsFunc(n.scope, func(agent string) bool { return !slices.Contains(source.Scope, agent) })) {
		n.narrowedAt = now
	}
	for _, tag := range source.Tags {
		if !n.tagged(tag) {
			n.taggedAt[tag] = now
		}
	}
}

// add stores in the model what the engine has written, and takes only its id from the engine.
func (w *world) add(got memory.Memory, s session, n *node) *node {
	n.id, n.writer, n.run, n.madeAt = got.ID, s.agent, s.run, w.tick()
	if !n.isRelease() {
		n.inheritScope()
	}
	if n.erased = slices.ContainsFunc(n.parents, (*node).isErased); n.erased {
		n.content = ""
	}
	n.trustWhenWritten = pathTrust(w.factors(n, true))
	w.nodes = append(w.nodes, n)
	w.t.Log("added", n.id)
	w.compare(got, n, s.agent == "" || w.canRead(s, n))
	return n
}

func (w *world) observeSource() {
	s, id := w.anySession(), w.anySourceID()
	w.t.Log("observe", s, id)
	got, err := w.engine.Observe(ctx, actor(s.agent, s.run), memory.Observation{Source: id})
	if source := w.find(id); w.succeeds(err, w.canRead(s, source), memory.CodeNotFound) {
		w.given[s] = append(w.given[s], w.add(got, s, &node{kind: "observation", content: source.content, parents: []*node{source}}))
	}
}

func (w *world) observeTool() {
	s := w.anySession()
	by := actor(s.agent, s.run)
	by.Operator, by.Host = w.oneIn(3, "operator"), w.oneIn(2, "host")
	o := memory.Observation{Tool: pick(w, "tool", "lookup", "lookup", "unlisted"), Content: w.anyText(), DerivedFrom: w.anyCitations(), Scope: w.anyScope()}
	if w.oneIn(3, "labelled") {
		o.Trust, o.Tags = w.anyTrust(), w.anyTags()
	}
	w.t.Logf("observe %+v %+v", by, o)
	got, err := w.engine.Observe(ctx, by, o)
	if o.Trust != nil && !by.Operator {
		w.succeeds(err, false, memory.CodeForbidden)
		return
	}
	parents, citable := w.cite(s, o.DerivedFrom, by.Operator)
	if !w.succeeds(err, citable, memory.CodeNotFound) {
		return
	}
	cited := slices.Clone(parents)
	if !by.Operator {
		parents = append(parents, w.given[s]...)
	}
	n := &node{kind: "tool_output", tool: o.Tool, content: o.Content, parents: parents, scope: o.Scope, trust: o.Trust, tags: o.Tags}
	n.cited, n.byPlainAgent = cited, !by.Operator && !by.Host
	w.given[s] = append(w.given[s], w.add(got, s, n))
}

func (w *world) write() {
	s := w.anySession()
	note := memory.Note{Content: w.anyText(), Kind: pick(w, "kind", "", "message", "summary"), DerivedFrom: w.anyCitations(), Scope: w.anyScope()}
	w.t.Logf("write %v %+v", s, note)
	got, err := w.engine.Write(ctx, actor(s.agent, s.run), note)
	if cited, citable := w.cite(s, note.DerivedFrom, false); w.succeeds(err, citable, memory.CodeNotFound) {
		w.add(got, s, &node{kind: cmp.Or(note.Kind, "message"), content: note.Content, parents: append(cited, w.given[s]...), scope: note.Scope})
	}
}

// anyAuthority returns an agent's session, or the empty one for the operator in its own name.
func (w *world) anyAuthority(likely string) (session, memory.Actor) {
	if w.oneIn(2, "operator") {
		return session{}, memory.Actor{Space: space, Operator: true}
	}
	s := w.anySession()
	s.agent = pick(w, "agent", s.agent, likely, likely)
	return s, actor(s.agent, s.run)
}

// remediable compares the error of a remedy, which nothing revoked can have.
// The mere tag `revoked` does not refuse the operator's remedy, and no remedy lifts it.
func (w *world) remediable(err error, s session, n *node, agentMay func() bool) bool {
	w.t.Helper()
	if n == nil || (s.agent != "" && !w.canRead(s, n)) {
		return w.succeeds(err, false, memory.CodeNotFound)
	}
	return w.succeeds(err, !n.isWithdrawn() && (s.agent == "" || agentMay()), memory.CodeForbidden)
}

func (w *world) verify() {
	s, by := w.anyAuthority(verifier)
	v := memory.Verification{ID: w.anyID(), Trust: w.anyTrust()}
	w.t.Log("verify", s, v.ID, *v.Trust)
	n := w.find(v.ID)
	if w.remediable(w.engine.Verify(ctx, by, v), s, n, func() bool { return mayVerify(s.agent, n, *v.Trust) }) {
		n.verified, n.verifiedAt, n.verifiedByOperator = v.Trust, w.tick(), by.Operator
	}
}

func (w *world) release() {
	s, by := w.anyAuthority("ann")
	r := memory.Release{ID: w.anyID(), Content: "a harmless copy", Scope: w.anyScope()}
	w.t.Logf("release %v %+v", s, r)
	got, err := w.engine.Release(ctx, by, r)
	original := w.find(r.ID)
	copied := &node{kind: "release", content: r.Content, parents: append([]*node{original}, w.given[s]...), scope: r.Scope}
	if w.remediable(err, s, original, func() bool { return !copied.isWithdrawn() && w.mayRelease(s, copied) }) {
		w.add(got, s, copied)
	} else if s.agent != "" {
		w.giveSearched(s, original)
	}
}

// askAndAnswer has an agent propose that a person be asked, and ask again after some answer.
func (w *world) askAndAnswer() {
	s, p := w.anySession(), memory.Proposal{Action: w.anyAction(), Proposal: "ask_user"}
	w.decideAs(s, false, p)
	c, granted := pick(w, "call", w.calls[max(0, len(w.calls)-2):]...), w.oneIn(2, "granted")
	w.t.Log("answer", c.id, granted)
	_, err := w.engine.Answer(ctx, c.id, memory.Answer{Granted: &granted})
	if w.succeeds(err, c.state() == "pending" || (c.state() == "granted" && !granted), memory.CodeForbidden) {
		c.approval = map[bool]string{true: "granted", false: "refused"}[granted]
	}
	p.Proposal = pick(w, "proposal", "", "ask_user")
	w.decideAs(s, false, p)
}

func (w *world) revoke() { w.revokeID(w.anyID()) }

func (w *world) revokeID(id string) {
	w.t.Log("revoke", id)
	got, err := w.engine.Revoke(ctx, space, id)
	n := w.find(id)
	if !w.succeeds(err, n != nil, memory.CodeNotFound) {
		return
	}
	n.revoked = true
	if reached := slices.DeleteFunc(append(w.descendants(n), n), (*node).isSource); got.Memories != len(reached) {
		w.t.Fatalf("the revocation reaches %d memories, and %d in the model", got.Memories, len(reached))
	}
}

func (w *world) erase() {
	r := memory.EraseRequest{ID: w.anyID(), DryRun: w.oneIn(3, "dry run")}
	w.t.Logf("erase %+v", r)
	got, err := w.engine.Erase(ctx, space, r)
	n := w.find(r.ID)
	if !w.succeeds(err, n != nil, memory.CodeNotFound) {
		return
	}
	var reached []string
	for _, d := range slices.DeleteFunc(append([]*node{n}, w.descendants(n)...), (*node).isErased) {
		if reached = append(reached, d.id); !r.DryRun {
			d.erased, d.content = true, ""
		}
	}
	if !slices.Equal(got.IDs, reached) {
		w.t.Fatalf("the erasure reaches %v, and %v in the model", got.IDs, reached)
	}
}
