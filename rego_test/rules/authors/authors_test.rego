package rules.authors_test

import data.mapgraph.core.patterns.authors

test_authors if {
	authors.fits("ann@corp.com", "*@corp.com")
	authors.fits("octocat", "Octocat")
	not authors.fits("eve@evil.com, ann@corp.com", "*@corp.com")
	not authors.fits("", "")
}
