package graphstore

import "slices"

// Marks is a set of nodes, by index.
type Marks []bool

// Has reports whether n is in the set.
func (m Marks) Has(n *Node) bool { return n.Index < len(m) && m[n.Index] }

// Any reports whether one of nodes is in the set.
func (m Marks) Any(nodes []*Node) bool { return slices.ContainsFunc(nodes, m.Has) }

// Descendants marks root and all that derives from it.
func (g *Graph) Descendants(root *Node) Marks {
	marks := make(Marks, len(g.Nodes))
	marks[root.Index] = true
	for _, n := range g.Nodes[root.Index+1:] {
		marks[n.Index] = marks.Any(n.Parents)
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
// Messages. It goes on to a node's parents when visit returns true.
func Walk(starts []*Node, visit func(*Node) bool) {
	seen := make(map[*Node]struct{}, len(starts))
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if _, done := seen[n]; done {
			continue
		}
		seen[n] = struct{}{}
		if n.Type == TypeMessage || visit(n) {
			queue = append(queue, n.Parents...)
		}
	}
}

// Path returns a shortest chain of derivations from a node to its ancestor, leaving out Messages
// and never passing through a node that is barred. It is nil when there is none.
func Path(from, to *Node, barred func(*Node) bool) []*Node {
	child := map[*Node]*Node{from: nil}
	for queue := []*Node{from}; len(queue) > 0 && queue[0] != to; queue = queue[1:] {
		if barred(queue[0]) {
			continue
		}
		for _, parent := range queue[0].Parents {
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
		if n.Type != TypeMessage {
			path = append(path, n)
		}
	}
	slices.Reverse(path)
	return path
}
