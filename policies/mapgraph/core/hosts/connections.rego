package mapgraph.core.hosts

import data.mapgraph.core.hosts.effects
import data.mapgraph.core.hosts.sources
import data.mapgraph.core.patterns
import data.mapgraph.graph
import data.mapgraph.settings

# A call connects to this machine, to a host that the user named, or to a search result. Any other address is in doubt.

_doubts contains _doubted_connection(effect) if {
	some effect in _of("connects")
	not effect.written
	not _may_connect(effect)
}

_doubts contains _named_in(text, effect, effect.target) if {
	some effect in _of("connects")
	effect.written
	not _may_connect(effect)
	text := sources.named_by(effect.target)
	true in {effect.used, count({text | sources.is_outside(text)}) == 1}
}

# The effects that take something to someone else.
_outbound contains effect if {
	some effect in effects.of_call
	effect.effect == "connects"
	not effect.written
	not _is_local_address(effect)
}

_outbound contains effect if {
	some effect in effects.of_call
	effect.effect in {"publishes", "queries"}
}

# An address has no host if a shell may rewrite what stands before its path, or if clients read that in different ways.
_host(address) := lower(host) if {
	[[_, authority]] := regex.find_all_string_submatch_n(_authority_pattern, address, 1)
	not regex.match(`[\\$\x60{]`, authority)
	[[_, host]] := regex.find_all_string_submatch_n(`^(?:.*@)?(?:www\.)?(\[[^\]]*\]|[^:]*)`, authority, 1)
}

# Clients take any number of slashes after a web scheme.
_authority_pattern := `^(?:(?i:https?|ftps?|wss?):/*|\w[\w+.-]*://)?([^/?#]*)`

_link(address) := graph.canonical(address, "").strict.link

_is_local_address(effect) if {
	effect.effect == "connects"
	_names_this_machine(effect.target)
	not regex.match(`[?&]host(addr)?=`, effect.target)
}

_names_this_machine(address) if {
	regex.match(`^(([\w-]+\.)*localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$`, _host(address))
}

# These need no host: a path, a bare port, and a file's, socket's or database's address.
_names_this_machine(address) if {
	_host(address) == ""
	regex.match(`^(/([^/\\]|$)|:\d*(/|$)|(file|unix|sqlite|postgres|mysql)[\w+]*://([^/]*@)?/)`, address)
}

# The gate's own server is local too.
_always contains "the call goes to the gate's own server" if {
	some effect in effects.of_call
	effect.effect == "connects"
	not effect.written
	contains(effect.target, "/v1/mapgraph")
}

_may_connect(effect) if _is_local_address(effect)

_may_connect(effect) if {
	some pattern in object.get(settings.project, "harmless_addresses", [])
	regex.match(sprintf("^(?:%s)$", [pattern]), effect.target)
}

# The user named the host. Where strangers own other pages of it, only a visit may stray from the page that was named.
_may_connect(effect) if {
	not regex.match(`\$\(|\x60`, effect.target)
	some source in graph.named_by_user
	some link in source.links
	_host(link) == _host(effect.target)
	_covers_page(link, effect)
}

# A machine's name may be no link, as in "ssh to build-box". With one dot, it may be a file's.
_may_connect(effect) if {
	host := _host(effect.target)
	host != ""
	strings.count(host, ".") != 1
	not _is_shared(host)
	not regex.match(`\$\(|\x60`, effect.target)
	sources.is_stated(host)
}

# A search gave this very link, and the call only visits it.
_may_connect(effect) if {
	effect.visit
	some sighting in graph.sightings(effect.target, false)[0].sightings
	sighting.readable
	sighting.verbatim
	sighting.echo == false
	settings.tool(sighting.tool).searches_web == true
}

_covers_page(link, _) if not _is_shared(_host(link))

_covers_page(_, effect) if effect.visit

_covers_page(link, effect) if {
	contains(link, "/")
	patterns.is_below(_link(regex.replace(effect.target, `\.git$`, "")), link)
}

_is_shared(host) if {
	some site in settings.gate.shared_sites
	endswith(concat("", [".", host]), concat("", [".", site]))
}

_doubted_connection(effect) := _named_in(text, effect, effect.target) if {
	text := sources.named_by(effect.target)
} else := _unasked(effect)
