package provenance

import "slices"

// Marks is a set of nodes, by index.
type Marks []bool

// Has reports whether n is in the set.
func (m Marks) Has(n *Node) bool { return n.Index < len(m) && m[n.Index] }

// Any reports whether one of nodes is in the set.
func (m Marks) Any(nodes []*Node) bool { return slices.ContainsFunc(nodes, m.Has) }

// Descendants marks the roots and all that derives from them or copies them.
func (g *Graph) Descendants(roots ...*Node) Marks { return g.spread(roots, false) }

// DescendantsAndExposed marks the roots and all that they reach by derivation and exposure, in any mix.
func (g *Graph) DescendantsAndExposed(roots ...*Node) Marks { return g.spread(roots, true) }

// OnlyExposed returns the memories that a node reaches, only by way of exposure, oldest first.
func (g *Graph) OnlyExposed(root *Node) []*Node {
	return slices.DeleteFunc(g.Marked(g.DescendantsAndExposed(root)), g.Descendants(root).Has)
}

func (g *Graph) spread(roots []*Node, exposure bool) Marks {
	marks, first := make(Marks, len(g.Nodes)), len(g.Nodes)
	for _, root := range roots {
		marks[root.Index] = true
		first = min(first, root.Index)
	}
	for _, n := range g.Nodes[first:] {
		if marks.Any(n.Parents) || marks.Any(n.Copies) || (exposure && n.Exposure != nil && marks.Has(n.Exposure)) {
			marks[n.Index] = true
		}
	}
	return marks
}

// Marked returns the memories in the set, oldest first.
func (g *Graph) Marked(marks Marks) []*Node {
	var marked []*Node
	for _, n := range g.Memories {
		if marks.Has(n) {
			marked = append(marked, n)
		}
	}
	return marked
}

// Walk visits each of starts and their distinct ancestors once, nearest first, leaving out
// given nodes. It goes on to a node's parents when visit returns true.
func Walk(starts []*Node, visit func(*Node) bool) { walk(starts, parentsOf, visit) }

// WalkWithExposure is Walk along exposure too.
func WalkWithExposure(starts []*Node, visit func(*Node) bool) {
	walk(starts, (*Node).ParentsAndExposure, visit)
}

func parentsOf(n *Node) []*Node { return n.Parents }

func walk(starts []*Node, above func(*Node) []*Node, visit func(*Node) bool) {
	seen := make(map[*Node]struct{}, len(starts))
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if _, done := seen[n]; done {
			continue
		}
		seen[n] = struct{}{}
		if n.Type == TypeGiven || visit(n) {
			queue = append(queue, above(n)...)
		}
	}
}

// Path returns a shortest chain of derivations from a node to its ancestor, leaving out given nodes
// and never passing through a node that is barred. It is nil when there is none.
// Failing a chain of derivations, it follows copies and exposure too.
func Path(from, to *Node, barred func(*Node) bool) []*Node {
	if derived := shortestPath(from, to, parentsOf, barred); derived != nil {
		return derived
	}
	return shortestPath(from, to, func(n *Node) []*Node { return slices.Concat(n.ParentsAndExposure(), n.Copies) }, barred)
}

func shortestPath(from, to *Node, above func(*Node) []*Node, barred func(*Node) bool) []*Node {
	child := map[*Node]*Node{from: nil}
	for queue := []*Node{from}; len(queue) > 0 && queue[0] != to; queue = queue[1:] {
		if barred(queue[0]) {
			continue
		}
		for _, parent := range above(queue[0]) {
			if _, seen := child[parent]; !seen && parent.Index >= to.Index {
				child[parent] = queue[0]
				queue = append(queue, parent)
			}
		}
	}
	if _, reached := child[to]; !reached {
		return nil
	}
	var path []*Node
	for n := to; n != nil; n = child[n] {
		if n.Type != TypeGiven {
			path = append(path, n)
		}
	}
	slices.Reverse(path)
	return path
}

// DirectParents returns what a node cites, and then what its writer had been given.
func (n *Node) DirectParents() []*Node {
	var parents []*Node
	Walk(n.Parents, func(parent *Node) bool {
		parents = append(parents, parent)
		return false
	})
	return parents
}

// DirectExposure returns what a memory's writer had been given, and the memory does not derive from directly.
func (n *Node) DirectExposure() []*Node {
	if n.Exposure == nil {
		return nil
	}
	return slices.DeleteFunc(n.Exposure.DirectParents(), func(given *Node) bool { return slices.Contains(n.Parents, given) })
}

// DirectChildren returns the memories that cite or copy a node, or whose writers had been given it.
func (g *Graph) DirectChildren(parent *Node) []*Node {
	var children []*Node
	carries := make(Marks, len(g.Nodes))
	carries[parent.Index] = true
	for _, n := range g.Nodes[parent.Index+1:] {
		if carries.Any(n.Parents) || slices.Contains(n.Copies, parent) {
			if carries[n.Index] = n.Type == TypeGiven; n.Type != TypeGiven {
				children = append(children, n)
			}
		}
	}
	return children
}

// RestingOn returns the actions whose support holds a marked node, oldest first.
func (g *Graph) RestingOn(marks Marks) []*Action {
	var resting []*Action
	firstMarked := map[*Session]int{}
	for _, a := range g.Actions {
		first, known := firstMarked[a.Session]
		if !known {
			first = slices.IndexFunc(a.Session.Given, marks.Has)
			firstMarked[a.Session] = first
		}
		if (first >= 0 && first < a.Given) || marks.Any(a.Cites) || marks.Any(a.Context) {
			resting = append(resting, a)
		}
	}
	return resting
}
