package provenance

import (
	"errors"
	"maps"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/pack"
)

// Checkpoint returns the graph as bytes that nothing changes afterwards. It also puts idle runs away.
func (g *Graph) Checkpoint() [][]byte {
	g.packRuns()
	return [][]byte{pack.Encode(g.serialise), g.packed.entries, g.packed.starts}
}

// CheckpointParts is how many parts Checkpoint returns.
const CheckpointParts = 3

// FromCheckpoint returns the graph that Checkpoint was given. It keeps the parts.
func FromCheckpoint(space string, parts [][]byte) (*Graph, error) {
	if len(parts) != CheckpointParts {
		return nil, errors.New("the graph's parts are missing")
	}
	g := NewGraph(space)
	g.packed = packedRuns{entries: parts[1], starts: parts[2]}
	return g, pack.Decode(parts[0], g.serialise)
}

// serialise writes or reads every field of the graph that cannot be derived from the others.
// TestACheckpointCoversEveryField fails when a field is added.
func (g *Graph) serialise(c *pack.Codec) {
	c.Uint(&g.Head.Rev)
	pack.String(c, &g.Head.Hash)
	pack.Slice(c, &g.Agents, pack.Name)
	pack.Int(c, &g.Erasures)
	pack.Int(c, &g.Bytes)
	c.Time(&g.nextExpiry)
	pack.Slice(c, &g.Refused, (*pack.Codec).Uint)
	pack.Map(c, &g.userErased, func(c *pack.Codec, user *string, rev *uint64) {
		pack.String(c, user)
		c.Uint(rev)
	})

	g.serialiseNodes(c)
	g.nodeRefs(c, &g.Retired)
	g.nodeRefs(c, &g.Relabelled)
	expiring := slices.Collect(maps.Keys(g.expiring))
	if g.nodeRefs(c, &expiring); c.Reading() {
		for _, n := range expiring {
			g.expiring[n] = struct{}{}
		}
	}

	// The other runs are saved in g.packed.
	runs := slices.DeleteFunc(slices.Collect(maps.Values(g.runs)), (*Run).canPack)
	pack.Slice(c, &runs, func(c *pack.Codec, run **Run) {
		if pack.Pointer(c, run, g.serialiseRun); c.Reading() && *run != nil {
			g.runs[(*run).Name] = *run
		}
	})
	pack.Slice(c, &g.Actions, func(c *pack.Codec, a **Action) { pack.Pointer(c, a, g.serialiseAction) })
	for _, n := range g.Memories {
		if g.actionRef(c, &n.Call); c.Reading() && n.File != nil && n.Call != nil {
			n.Call.Files = append(n.Call.Files, n)
		}
	}
	pack.Map(c, &g.files, func(c *pack.Codec, key *string, n **Node) {
		pack.String(c, key)
		g.nodeRef(c, n)
	})
	g.serialiseSecrets(c)
	pack.Slice(c, &g.Grants, func(c *pack.Codec, grant **Grant) { pack.Pointer(c, grant, g.serialiseGrant) })
	pack.Map(c, &g.retries, func(c *pack.Codec, key *string, retry *Retry) {
		pack.String(c, key)
		pack.String(c, &retry.Request)
		g.nodeRef(c, &retry.Node)
		g.actionRef(c, &retry.Action)
	})
}

func (g *Graph) serialiseNodes(c *pack.Codec) {
	// All are made first, since a memory points to the later one that replaced it.
	if count := c.Count(len(g.Nodes)); c.Reading() {
		block := make([]Node, count)
		g.Nodes, g.byID = slices.Grow(g.Nodes, count), make(map[string]*Node, count)
		for i := range block {
			block[i].Index = i
			g.Nodes = append(g.Nodes, &block[i])
		}
	}
	for _, n := range g.Nodes {
		if g.serialiseNode(c, n); !c.Reading() || n.Type == TypeGiven {
			continue
		}
		g.byID[n.ID] = n
		if n.Type == TypeMemory {
			n.Row, g.Memories = len(g.Memories), append(g.Memories, n)
		}
	}
}

func (g *Graph) serialiseNode(c *pack.Codec, n *Node) {
	pack.String(c, &n.ID)
	pack.Name(c, &n.Type)
	pack.Name(c, &n.Kind)
	g.nodeRefs(c, &n.Parents)
	pack.Int(c, &n.Cited)
	g.nodeRefs(c, &n.Copies)
	g.nodeRef(c, &n.Exposure)
	g.nodeRef(c, &n.ReplacedBy)
	c.Bools(&n.Unaccounted, &n.Prompt, &n.TextLost, &n.Revoked, &n.Erased, &n.Deleted, &n.Outside)
	pack.Pointer(c, &n.File, func(c *pack.Codec, f *File) {
		pack.String(c, &f.Key)
		pack.Name(c, &f.Path)
	})
	c.Uint(&n.Rev)
	c.Time(&n.Time)
	c.Time(&n.Oldest)
	c.Time(&n.Expires)
	pack.Name(c, &n.Writer)
	pack.Name(c, &n.Run)
	pack.Name(c, &n.Tool)
	pack.Name(c, &n.Owner)
	pack.Name(c, &n.User)
	pack.Name(c, &n.Authority)
	if n.Type == TypeResource || n.Kind == eventlog.KindObservation {
		// An observation shares its source's text.
		pack.Name(c, &n.Content)
	} else {
		pack.String(c, &n.Content)
	}
	pack.Slice(c, &n.PrivateValues, pack.String)
	pack.Bytes(c, &n.Metadata)
	pack.Float(c, &n.Assessed)
	pack.Int(c, &n.Claims)
	pack.Pointer(c, &n.Trust, pack.Float)
	pack.Slice(c, &n.Scope, pack.Name)
	pack.Slice(c, &n.Tags, pack.Name)
	pack.Slice(c, &n.relabels, (*pack.Codec).Uint)
	pack.Slice(c, &n.changes, (*pack.Codec).Uint)
	pack.Slice(c, &n.denials, (*pack.Codec).Uint)
	pack.Pointer(c, &n.Vouch, func(c *pack.Codec, v *Vouch) {
		pack.Float(c, &v.Trust)
		c.Uint(&v.Rev)
		pack.Name(c, &v.By)
	})
	c.Uint(&n.DowngradedAt)
	pack.Pointer(c, &n.Tightened, func(c *pack.Codec, t *Tightened) {
		c.Uint(&t.Trust)
		c.Uint(&t.Scope)
		pack.Map(c, &t.Tags, func(c *pack.Codec, tag *string, rev *uint64) {
			pack.Name(c, tag)
			c.Uint(rev)
		})
	})
}

func (g *Graph) serialiseRun(c *pack.Codec, r *Run) {
	pack.String(c, &r.Name)
	pack.String(c, &r.User)
	pack.String(c, &r.Attributes)
	g.nodeRefs(c, &r.Messages)
	pack.Slice(c, &r.Records, (*pack.Codec).Uint)
	pack.Map(c, &r.Sessions, func(c *pack.Codec, agent *string, session **Session) {
		pack.String(c, agent)
		if c.Reading() {
			*session = &Session{Agent: *agent, Run: r}
		}
		s, given := *session, (*session).Given
		if g.nodeRefs(c, &given); c.Reading() {
			for _, n := range given {
				s.give(n, 0)
			}
		}
		for i := range s.GivenAt {
			c.Uint(&s.GivenAt[i])
		}
		g.nodeRefs(c, &s.LastRetrieval)
		g.nodeRef(c, &s.givenNode)
		pack.Int(c, &s.covered)
	})
}

func (g *Graph) serialiseAction(c *pack.Codec, a *Action) {
	var agent, run string
	if !c.Reading() {
		agent, run = a.Session.Agent, a.Session.Run.Name
	}
	pack.Name(c, &agent)
	pack.Name(c, &run)
	pack.String(c, &a.ID)
	c.Uint(&a.Rev)
	c.Time(&a.Time)
	pack.Int(c, &a.Given)
	g.nodeRefs(c, &a.Cites)
	g.nodeRefs(c, &a.Context)
	pack.Name(c, &a.Type)
	pack.Name(c, &a.StatedRisk)
	pack.Name(c, &a.Verdict)
	c.Bools(&a.Shadow, &a.Erased, &a.TextLost)
	pack.Bytes(c, &a.Args)
	pack.Pointer(c, &a.Flow, func(c *pack.Codec, f *eventlog.Flow) {
		c.Bools(&f.Outside)
		pack.Slice(c, &f.Reads, pack.Name)
		pack.Slice(c, &f.Writes, pack.Name)
	})
	pack.Map(c, &a.Buckets, func(c *pack.Codec, name *string, bucket *int) {
		pack.Name(c, name)
		pack.Int(c, bucket)
	})
	g.actionRef(c, &a.retryOf)
	pack.Slice(c, &a.Quotes, g.actionRef)
	pack.Pointer(c, &a.Approval, func(c *pack.Codec, approval *Approval) {
		c.Time(&approval.Expires)
		c.Bools(&approval.Answered, &approval.Granted)
		pack.Name(c, &approval.By)
		c.Uint(&approval.AnswerRev)
		pack.String(c, &approval.UsedBy)
	})
	if !c.Reading() {
		return
	}
	a.Session, g.actions[a.ID] = g.Session(agent, run), a
	a.Session.Actions = append(a.Session.Actions, a)
	if a.Approval != nil {
		a.Session.Asked = append(a.Session.Asked, a)
	}
}

func (g *Graph) serialiseGrant(c *pack.Codec, grant *Grant) {
	g.actionRef(c, &grant.Asked)
	c.Uint(&grant.Rev)
	c.Time(&grant.Time)
	c.Time(&grant.Until)
	pack.Name(c, &grant.By)
	pack.Name(c, &grant.For)
	pack.Slice(c, &grant.Values, func(c *pack.Codec, v *eventlog.ArgumentValue) {
		pack.Name(c, &v.Name)
		pack.String(c, &v.Value)
	})
	g.nodeRefs(c, &grant.From)
	c.Bools(&grant.Withdrawn)
	if grant.Asked == nil || grant.Asked.Approval == nil {
		c.Fail()
	} else if c.Reading() {
		g.indexGrant(grant)
	}
}

func (g *Graph) nodeRef(c *pack.Codec, n **Node) {
	var indexPlusOne uint64
	if *n != nil {
		indexPlusOne = uint64((*n).Index) + 1
	}
	if c.Uint(&indexPlusOne); indexPlusOne > uint64(len(g.Nodes)) {
		c.Fail()
	} else if c.Reading() && indexPlusOne > 0 {
		*n = g.Nodes[indexPlusOne-1]
	}
}

func (g *Graph) nodeRefs(c *pack.Codec, nodes *[]*Node) {
	if pack.Slice(c, nodes, g.nodeRef); c.Reading() && slices.Contains(*nodes, nil) {
		c.Fail()
		*nodes = nil
	}
}

// actionRef is for an action that has been described already.
func (g *Graph) actionRef(c *pack.Codec, a **Action) {
	var id string
	if *a != nil {
		id = (*a).ID
	}
	if pack.String(c, &id); c.Reading() {
		*a = g.actions[id]
	}
}
