package lineage.earlier_test

import data.mapgraph.graph
import data.mapgraph.testing

_after(before, args, options) := [found.count, found.total] if {
	facts := testing.gate_input({}, {
		"agent": "clerk",
		"action": {"type": "refund", "args": args},
		"earlier": [{"type": "refund", "args": before}],
	})
	query := object.union({"of": "run", "same": ["customer"], "sum": "sum"}, options)
	found := graph.earlier(query) with input as facts
}

_plain := {"customer": "ann@a.io", "sum": 5}

_padded := object.union(_plain, {
	"Customer": 1, "CUstomer": 2, "CUStomer": 3, "CUSTomer": 4, "CUSTOmer": 5, "CUSTOMer": 6,
	"CUSTOMEr": 7, "CUSTOMER": 8, "cUSTOMER": 9, "cuSTOMER": 10, "cusTOMER": 11, "custOMER": 12,
	"custoMER": 13, "customER": 14, "customeR": 15, "cUstomer": 16,
})

test_a_limit_counts_every_spelling[name] if {
	some name, args in {
		"capitals": {"CUSTOMER": "ann@a.io", "SUM": 5},
		"Unicode": {"cuſtomer": "ＡＮＮ@a.io", "ｓum": 5},
		"two sums": {"customer": "ann@a.io", "sum": 1, "Sum": 4},
		"two customers": {"customer": "bob@a.io", "Customer": "ann@a.io", "sum": 5},
		"very many customers": _padded,
		"lists and texts": {"customer": ["Ann <ann@a.io>", "ann@a.io"], "sum": ["5.0"]},
	}

	_after(_plain, args, {}) == [1, 10]
	_after(args, _plain, {}) == [1, 10]
	_after(args, _plain, {"same": [], "where": {"customer": "mailto:ann@a.io"}}) == [1, 10]
}

test_a_limit_leaves_another_customer_alone if {
	_after(_plain, {"customer": "bob@a.io", "Customer": "cy@a.io", "sum": 5}, {}) == [0, 5]
}

test_strictly_only_the_same_value_counts if {
	strict := {"strict": true}

	_after(_plain, {"customer": ["ann@a.io"], "sum": 5}, strict) == [1, 10]
	_after(_plain, {"customer": "änn@a.io", "sum": 5}, strict) == [0, 5]
	_after(_plain, {"customer": "ann@a.io", "Customer": "bob@a.io", "sum": 5}, strict) == [0, 5]
}
