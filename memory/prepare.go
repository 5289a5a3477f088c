package memory

import (
	"cmp"
	"context"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// longText is the size from which a text is prepared as it arrives. Most shorter ones are never traced.
const longText = 1 << 10

// prepared is the work on a text that is done before the queue, so that nobody waits for it. Each part
// may be nil, and is then made when it is needed.
type prepared struct {
	traced   *tracing.Prepared
	keywords *embedding.Analysed
}

// prepare works on a new text. n stands in for the node that will hold it.
func (e *Engine) prepare(ctx context.Context, n *provenance.Node) prepared {
	return prepared{e.prepareTracing(ctx, n), e.analyse(n.Content)}
}

func (e *Engine) prepareTracing(ctx context.Context, n *provenance.Node) *tracing.Prepared {
	if len(n.Content) < longText {
		return nil
	}
	p, err := e.Policy(ctx)
	if err != nil {
		return nil
	}
	return p.Prepare(n)
}

func (e *Engine) prepareSource(ctx context.Context, source Source) *tracing.Prepared {
	return e.prepareTracing(ctx, &provenance.Node{Type: provenance.TypeResource, Content: source.Content, Tags: source.Tags})
}

func (e *Engine) analyse(text string) *embedding.Analysed {
	if len(text) < longText {
		return nil
	}
	analysed, err := embedding.Analyse(e.options.Language, text)
	if err != nil {
		// The index meets the same fault, and reports it.
		return nil
	}
	return analysed
}

// addPrepared stores the work that was done on the text of a memory that was just appended.
func (tx *transaction) addPrepared(n *provenance.Node, p prepared) error {
	tx.Corpus.Add(n, p.traced)
	if p.keywords == nil {
		return nil
	}
	return tx.AbortOn(tx.Index.Supply(n.Row, p.keywords))
}

// asAgentWithTexts is asAgent for an operation that searches stored texts. If missing lists any, the operation leaves
// the queue, prepares them while others have their turns, and runs in a later turn. What it still lacks then, it prepares in place.
func (e *Engine) asAgentWithTexts(ctx context.Context, actor Actor, missing func(*transaction) *tracing.Missing, run func(*transaction) error) error {
	// The space must stay in memory between the turns.
	defer e.spaces.Pin(actor.Space)()
	var texts *tracing.Missing
	err := e.asAgent(ctx, actor, func(tx *transaction) error {
		if texts = missing(tx); texts != nil {
			return nil
		}
		return run(tx)
	})
	if err != nil || texts == nil {
		return err
	}
	if err := e.prepareMissing(ctx, actor.Space, texts); err != nil {
		return err
	}
	return e.asAgent(ctx, actor, run)
}

func (e *Engine) prepareMissing(ctx context.Context, name string, texts *tracing.Missing) error {
	for batch := range texts.Prepare {
		// The batch is stored even if the caller has given up, so that its retry does not start from nothing.
		err := e.inSpace(context.WithoutCancel(ctx), name, func(tx *transaction) error {
			tx.Corpus.AddBatch(batch)
			return nil
		})
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// missingForAction lists the texts that the gate may search. It passes over a citation that the agent may not read, so
// that the time taken does not reveal whether it exists. The decision itself then reports that citation.
func (tx *transaction) missingForAction(support []string, args any) *tracing.Missing {
	var cites []*provenance.Node
	for _, id := range support {
		if n := tx.Graph.Node(id); n != nil {
			if readable, _ := tx.reader.CanRead(n); readable || tx.actor.Operator {
				cites = append(cites, n)
			}
		}
	}
	byName, _ := args.(map[string]any)
	return tx.Judge.Tracer().MissingForAction(tx.Graph.Session(tx.actor.Agent, tx.actor.Run), cites, byName)
}

// missingForNote lists the texts that attribution will search for a note's identifiers.
func (tx *transaction) missingForNote(d draft) *tracing.Missing {
	if !d.Inherits || !tx.Judge.Attributes() {
		return nil
	}
	w, err := d.terms()
	if err != nil {
		// The write meets the same error, and reports it.
		return nil
	}
	return tx.Judge.Tracer().MissingForNote(w.identifiers, tx.Graph.Session(tx.actor.Agent, tx.actor.Run).GivenMemories())
}
