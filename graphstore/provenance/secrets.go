package provenance

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/pack"
)

// MaskedSecret is a secret that was masked in one memory or one call.
type MaskedSecret struct {
	eventlog.Secret
	Memory *Node
	Call   *Action
}

// addSecrets is for an entry whose event has been applied.
func (g *Graph) addSecrets(e *eventlog.Entry) {
	if e.Space != nil && g.SecretKey == "" {
		g.SecretKey = e.TextOrEmpty().SecretKey
	}
	for _, secret := range e.KeptSecrets() {
		masked := MaskedSecret{Secret: secret}
		if e.Memory != nil {
			masked.Memory = g.byID[e.Memory.ID]
		} else if e.Decision != nil {
			masked.Call = g.actions[e.Decision.ID]
		} else {
			continue
		}
		g.Secrets = append(g.Secrets, masked)
	}
}

func (g *Graph) dropErasedDigests() {
	for i, s := range g.Secrets {
		if (s.Memory != nil && s.Memory.Erased) || (s.Call != nil && s.Call.Erased) {
			g.Secrets[i].Digest = ""
		}
	}
}

func (g *Graph) serialiseSecrets(c *pack.Codec) {
	pack.String(c, &g.SecretKey)
	pack.Slice(c, &g.Secrets, func(c *pack.Codec, s *MaskedSecret) {
		checksum := int(s.Checksum)
		if pack.Int(c, &checksum); c.Reading() {
			s.Checksum = uint16(checksum)
		}
		pack.Int(c, &s.Length)
		pack.String(c, &s.Digest)
		g.nodeRef(c, &s.Memory)
		if g.actionRef(c, &s.Call); s.Memory == nil && s.Call == nil {
			c.Fail()
		}
	})
}
