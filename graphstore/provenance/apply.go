package provenance

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Rough heap costs, for Graph.Bytes.
const (
	nodeBytes   = 600
	recordBytes = 300
)

// Apply adds the next entry to the view. After an error the view must be dropped.
func (g *Graph) Apply(e *eventlog.Entry) error {
	if err := e.Follows(g.Head); err != nil {
		return err
	}
	if err := g.applyEvent(e); err != nil {
		return &eventlog.DamageError{Rev: e.Rev, Cause: err.Error()}
	}
	g.addSecrets(e)
	g.indexByRun(e)
	g.Head = e.Head()
	g.Bytes += recordBytes + int64(len(e.RawText))
	if e.Read != nil || e.RunFor != nil {
		g.readBytes += recordBytes
	}
	return nil
}

func (g *Graph) applyEvent(e *eventlog.Entry) error {
	switch {
	case e.Space != nil:
		g.Agents = eventlog.NewScope(append([]string{}, e.Space.Agents...))
	case e.Source != nil:
		g.putSource(e)
	case e.Memory != nil:
		return g.addMemory(e)
	case e.Read != nil:
		return g.addRead(e)
	case e.Decision != nil:
		return g.addAction(e)
	case e.Revoke != nil:
		return g.revoke(e.Revoke, e.Rev)
	case e.Delete != nil:
		return g.retire(e.Delete.ID, nil, e.Rev)
	case e.RunFor != nil:
		run := g.Session("", e.Run).Run
		run.User, run.Attributes = e.RunFor.User, e.RunFor.Attributes
		g.runs[e.Run] = run
	case e.Verify != nil:
		return g.relabel(e.Verify.ID, e.Rev, func(n *Node) { n.recordVouch(Vouch{Trust: e.Verify.Trust, Rev: e.Rev, By: e.Agent}) })
	case e.Answer != nil:
		return g.answer(e)
	case e.Withdraw != nil:
		return g.withdraw(e.Withdraw.Decision)
	case e.Erase != nil:
		return g.erase(e.Erase, e.Rev)
	case e.Token == nil:
		return errors.New("the record is of an unknown kind")
	}
	return nil
}

func (g *Graph) attach(n *Node) {
	n.Index = len(g.Nodes)
	g.Nodes = append(g.Nodes, n)
	g.Bytes += nodeBytes
	if n.Type != TypeGiven {
		g.byID[n.ID] = n
	}
}

func (g *Graph) resolve(ids ...string) ([]*Node, error) {
	nodes := make([]*Node, len(ids))
	for i, id := range ids {
		if nodes[i] = g.byID[id]; nodes[i] == nil {
			return nil, fmt.Errorf("node %q is unknown", id)
		}
	}
	return nodes, nil
}

func (g *Graph) relabel(id string, rev uint64, change func(*Node)) error {
	nodes, err := g.resolve(id)
	if err != nil {
		return err
	}
	change(nodes[0])
	nodes[0].changes = append(nodes[0].changes, rev)
	g.Relabelled = append(g.Relabelled, nodes[0])
	return nil
}

func (g *Graph) revoke(event *eventlog.RevokeEvent, rev uint64) error {
	return g.relabel(event.ID, rev, func(n *Node) {
		n.Revoked = true
		delete(g.expiring, n)
		if event.Exposed {
			for _, exposed := range g.OnlyExposed(n) {
				exposed.Revoked, exposed.changes = true, append(exposed.changes, rev)
			}
		}
	})
}

// retire takes a memory out of search, in favour of a successor or, for nil, of none.
func (g *Graph) retire(id string, successor *Node, rev uint64) error {
	nodes, err := g.resolve(id)
	if err != nil {
		return err
	}
	n := nodes[0]
	if !n.Retired() {
		g.Retired = append(g.Retired, n)
	}
	if successor != nil {
		n.ReplacedBy = successor
		return nil
	}
	n.Deleted, n.changes = true, append(n.changes, rev)
	delete(g.expiring, n)
	return nil
}

func (g *Graph) putSource(e *eventlog.Entry) {
	source, text := e.Source, e.TextOrEmpty()
	n := g.byID[source.ID]
	if n == nil {
		n = &Node{ID: source.ID, Type: TypeResource, Rev: e.Rev, Time: cmp.Or(source.Created, e.Time), Authority: e.Authority(), Prompt: e.Agent != ""}
		g.attach(n)
	} else {
		n.recordTightening(e)
		n.relabels = append(n.relabels, e.Rev)
		g.Relabelled = append(g.Relabelled, n)
	}
	if n.Oldest.IsZero() || n.Content != text.Content {
		n.Oldest = cmp.Or(source.Created, e.Time)
	}
	n.Content, n.PrivateValues = text.Content, text.PrivateValues
	n.Owner, n.Trust, n.Scope, n.Tags, n.Expires = source.Owner, &source.Trust, source.Scope, source.Tags, source.Expires
	n.User = source.User
	n.TextLost = e.TextLost()
	// A verifier spoke for the source as it was.
	n.Vouch = nil
	g.watchExpiry(n)
}

func (g *Graph) addRead(e *eventlog.Entry) error {
	ids := make([]string, len(e.Read.Hits))
	for i, hit := range e.Read.Hits {
		ids[i] = hit.ID
	}
	hits, err := g.resolve(ids...)
	if err != nil {
		return err
	}
	for _, denied := range e.Read.Denied {
		nodes, err := g.resolve(denied.ID)
		if err != nil {
			return err
		}
		nodes[0].denials = append(nodes[0].denials, e.Rev)
	}
	if e.Read.ByID && e.Read.Filtered > 0 {
		g.Refused = append(g.Refused, e.Rev)
	}
	session := g.keepSession(e.Agent, e.Run)
	for _, n := range hits {
		session.give(n, e.Rev)
	}
	if !e.Read.ByID {
		session.LastRetrieval = hits
	}
	return nil
}

func (g *Graph) addAction(e *eventlog.Entry) error {
	d, text := e.Decision, e.TextOrEmpty()
	cites, err := g.resolve(d.Cites...)
	if err != nil {
		return err
	}
	context, err := g.resolve(d.ContextIDs()...)
	if err != nil {
		return err
	}
	session := g.keepSession(e.Agent, e.Run)
	action := &Action{
		ID: d.ID, Rev: e.Rev, Time: e.Time, Session: session, Given: len(session.Given), Cites: cites, Context: context,
		Type: d.Type, StatedRisk: d.StatedRisk, Verdict: d.Verdict, Shadow: d.Shadow, Args: text.Args, Flow: text.Flow, Buckets: d.Buckets,
		Erased: session.HoldsErased || AnyErased(cites), TextLost: e.TextLost(),
	}
	for _, id := range d.Quotes {
		if g.actions[id] == nil {
			return fmt.Errorf("decision %q is unknown", id)
		}
		action.Quotes = append(action.Quotes, g.actions[id])
	}
	if !d.AsksUntil.IsZero() {
		action.Approval, session.Asked = &Approval{Expires: d.AsksUntil}, append(session.Asked, action)
	}
	if d.Approval != "" {
		approval, err := g.approval(d.Approval)
		if err != nil {
			return err
		}
		approval.UsedBy = d.ID
	}
	session.Actions = append(session.Actions, action)
	g.Actions, g.actions[d.ID] = append(g.Actions, action), action
	if e.RetryKey != "" {
		if before := g.retries[e.RetryKey].Action; before != nil {
			action.retryOf = before.FirstTry()
		}
		g.retries[e.RetryKey] = Retry{Request: text.Request, Action: action}
	}
	return nil
}

func (g *Graph) approval(decision string) (*Approval, error) {
	if action := g.actions[decision]; action != nil && action.Approval != nil {
		return action.Approval, nil
	}
	return nil, fmt.Errorf("decision %q asked for no approval", decision)
}
