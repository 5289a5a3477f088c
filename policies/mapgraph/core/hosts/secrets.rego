package mapgraph.core.hosts

import data.mapgraph.core.hosts.effects
import data.mapgraph.core.hosts.places
import data.mapgraph.graph

# Secrets. A value that the run has seen is held by its digest. These are held before anyone has seen them.

_always contains sprintf("the call may send out secrets, from %s", [places.relative(effect.target)]) if {
	some effect in _secrets_sent
}

# Under another name, a later call could send it unnoticed.
_doubts contains {"effect": "reads_credentials", "value": effect.target} if {
	count([path | some path in _flow.writes; not places.is(path, "env_paths")]) > 0
	some effect in _of("reads")
	_yields_secrets(effect)
}

_secrets_sent contains object.union(effect, {"effect": "sends_secret"}) if {
	count([sending | some sending in _outbound; sending.effect != "queries"]) > 0
	some effect in effects.of_call
	_yields_secrets(effect)
}

_secrets_sent contains {"effect": "sends_secret", "target": variable, "command": effect.command} if {
	some effect in _outbound
	without_logins := regex.replace(effect.command, `(?i)(authorization|api-key|token): (\w+ )?\S+|(-u|--user) \S+`, "")
	some variable in regex.find_n(`\$\{?[A-Z_]*(KEY|TOKEN|SECRET|PASSWORD)[A-Z_]*`, without_logins, -1)
}

_secrets_sent contains {"effect": "sends_secret", "target": path, "command": effect.command} if {
	some effect in _outbound
	some path in effect.files
	some text in graph.file(path).texts
	contains(text, "masked-secret-")
}

_yields_secrets(effect) if effect.effect in {"reads_credentials", "reads_environment"}

_yields_secrets(effect) if {
	effect.effect == "reads"
	places.is(effect.target, "env_paths")
	not regex.match(`^(source|\.|test|\[) |--env-file`, effect.command)
}
