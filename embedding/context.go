package embedding

// The weights of a row's neighbours. What comes before a row says more about it than what
// follows, as a question does about its answer.
const (
	previousShare = 0.35
	nextShare     = 0.15
	groupShare    = 0.5
)

const (
	// none stands for a missing row, group or slot.
	none = -1
	// unknown is a similarity that has not been worked out.
	unknown = -1.0
	// roundingSlack keeps a ceiling above the value that it bounds, however both are rounded.
	roundingSlack = 1e-12
)

// groups says which rows belong together.
type groups struct {
	ofRow  []int32
	byName map[string]int32
}

func (g *groups) addRow(name string) {
	if name == "" {
		g.ofRow = append(g.ofRow, none)
		return
	}
	group, known := g.byName[name]
	if !known {
		if g.byName == nil {
			g.byName = map[string]int32{}
		}
		group = int32(len(g.byName))
		g.byName[name] = group
	}
	g.ofRow = append(g.ofRow, group)
}

func (g *groups) bytes() int64 {
	const nameSize = 40
	return int64(cap(g.ofRow))*4 + int64(len(g.byName))*nameSize
}

// chains links the admitted rows of each group, for one search.
type chains struct {
	links  []link  // by row
	groups []chain // by group
}

type link struct{ previous, next int32 }

type chain struct {
	last          int32
	ceiling, best float64 // of its rows' similarities
}

// linkGroups passes over the rows that are not admitted, as if they had never been added.
func (s *search) linkGroups() {
	c := &s.chains
	c.links = resized(c.links, len(s.admit))
	c.groups = resized(c.groups, len(s.index.groups.byName))
	for i := range c.groups {
		c.groups[i] = chain{last: none, best: unknown}
	}
	for _, admitted := range s.rows {
		row := int(admitted)
		if !s.hasContext(row) {
			continue
		}
		group := s.chainOf(row)
		c.links[row] = link{previous: group.last, next: none}
		if group.last != none {
			c.links[group.last].next = admitted
		}
		group.last = admitted
		group.ceiling = max(group.ceiling, s.ceilings[row])
	}
}

func (s *search) hasContext(row int) bool {
	return s.ContextWeight > 0 && s.index.groups.ofRow[row] != none
}

func (s *search) chainOf(row int) *chain { return &s.chains.groups[s.index.groups.ofRow[row]] }

// lift closes a part of the gap between a row's similarity and each better one around it. It never
// falls as an argument rises, so ceilings on the arguments give a ceiling on the result.
func (s *search) lift(own, previous, next, best float64) float64 {
	gaps := previousShare*max(previous-own, 0) + nextShare*max(next-own, 0) + groupShare*(best-own)
	return own + s.ContextWeight*gaps
}

// relevance is a row's similarity, lifted by its context.
func (s *search) relevance(row int, similarity float64) float64 {
	if !s.hasContext(row) {
		return similarity
	}
	around := s.chains.links[row]
	return s.lift(similarity, s.similarityOf(around.previous), s.similarityOf(around.next), s.bestOf(s.chainOf(row)))
}

func (s *search) relevanceCeiling(row int) float64 {
	if !s.hasContext(row) {
		return s.ceilings[row]
	}
	around := s.chains.links[row]
	return s.lift(s.ceilings[row], s.ceilingOf(around.previous), s.ceilingOf(around.next), s.chainOf(row).ceiling) + roundingSlack
}

func (s *search) similarityOf(neighbour int32) float64 {
	if neighbour == none {
		return 0
	}
	return s.similarity(int(neighbour))
}

func (s *search) ceilingOf(neighbour int32) float64 {
	if neighbour == none {
		return 0
	}
	return s.ceilings[neighbour]
}

// bestOf finds a group's best similarity, once, from the rows whose ceiling could hold it.
func (s *search) bestOf(group *chain) float64 {
	if group.best != unknown {
		return group.best
	}
	for row := group.last; row != none; row = s.chains.links[row].previous {
		if s.ceilings[row] > group.best {
			group.best = max(group.best, s.similarity(int(row)))
		}
	}
	return group.best
}
