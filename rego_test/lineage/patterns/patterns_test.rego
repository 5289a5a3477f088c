package lineage.patterns_test

import data.mapgraph.core.patterns

test_fits[name] if {
	some name, [kind, canonical, pattern, root] in {
		"a domain": ["mail", "ann@corp.com", "*@Corp.com", ""],
		"a site": ["link", "wiki.corp.com/a?b", "https://www.wiki.corp.com/**", ""],
		"a folder": ["path", "/srv/app/a", "/srv/app/**", ""],
		"the root": ["path", "/srv/app/a", "./**", "/srv/app/"],
		"no root": ["path", "docs/a", "./**", ""],
		"a page": ["link", "corp.com/prices", "https://www.Corp.com/prices/", ""],
		"a page with a query": ["link", "corp.com/a?to=/", "https://corp.com/a/?to=/", ""],
		"a file": ["path", "/srv/app/notes.md", "./notes.md", "/srv/app"],
		"a domain in Unicode": ["mail", "ann@xn--bcher-kva.example", "*@Bücher.example", ""],
		"a default port": ["link", "corp.com/a", "HTTPS://corp.com:443/**", ""],
		"an encoded page": ["link", "corp.com/%C3%BC", "corp.com/ü", ""],
		"an untidy folder": ["path", "C:/app/a", `C:\app//./**`, ""],
		"every folder": ["path", "/a", "/**", ""],
		"a value": ["", "general", "General", ""],
	}

	patterns.fits(kind, canonical, pattern, root) with input.node as {}
}

test_does_not_fit[name] if {
	some name, [kind, canonical, pattern, root] in {
		"two addresses": ["", "eve@evil.com,ann@corp.com", "*@corp.com", ""],
		"a longer host": ["link", "corp.com.evil.com/a", "https://corp.com/**", ""],
		"a climbing link": ["link", "corp.com/wiki/../admin", "https://corp.com/wiki/**", ""],
		"a page below a page": ["link", "corp.com/prices/old", "https://corp.com/prices", ""],
		"a page with more": ["link", "corp.com/prices?data=1", "https://corp.com/prices", ""],
		"a link that climbs last": ["link", "corp.com/wiki/..?a", "https://corp.com/wiki/**", ""],
		"an encoded climb": ["link", "corp.com/wiki/a%2F..%2F..%2Fadmin", "https://corp.com/wiki/**", ""],
		"a page in another case": ["link", "short.ly/abc", "short.ly/AbC", ""],
		"a file in another case": ["path", "/srv/A", "/srv/a", ""],
		"a look-alike": ["", "admİn", "admin", ""],
		"a path that may climb": ["path", "/srv/app/x/../../etc", "./**", "/srv/app"],
		"a file elsewhere": ["path", "/srv/notes.md", "./notes.md", "/srv/app"],
		"a sibling folder": ["path", "/srv/apple", "/srv/app/**", ""],
		"a climbing path": ["path", "../a", "./**", ""],
		"an uncleaned path": ["", "/srv/app/../a", "/srv/app/**", ""],
	}

	not patterns.fits(kind, canonical, pattern, root) with input.node as {}
}
