package rules.identity_test

import data.mapgraph.identity

_key := {"kty": "oct", "k": base64url.encode_no_pad("a-shared-secret-of-thirty-two-bytes")}

_keys := json.marshal({"keys": [_key]})

_issuers := {
	"fixed": {"keys": _keys, "audience": "us", "space": "home"},
	"claimed": {"keys": _keys, "audience": "us", "space_claim": "tenant", "agent_claim": "name", "run_claim": "job"},
}

_certificates := {
	"CN=ann": {"space": "home", "agent": "ann"},
	"DNS=ann": {"space": "home", "agent": "ann"},
	"CN=bob": {"space": "home", "agent": "bob", "run": "r1"},
}

_caller(token, names) := caller if {
	caller := identity.caller with input as {"token": token, "certificate_names": names}
		with data.mapgraph.config as {"identity": {"issuers": _issuers, "certificates": _certificates}}
}

_token(claims) := io.jwt.encode_sign({"alg": "HS256"}, claims, _key)

_claims := {"iss": "fixed", "aud": "us", "sub": "ann", "name": "bob", "tenant": "away", "exp": 4102444800}

test_a_jwt[name] if {
	some name, [change, caller] in {
		"a fixed space": [{}, {"space": "home", "agent": "ann", "run": ""}],
		"all from claims": [{"iss": "claimed", "job": "r1"}, {"space": "away", "agent": "bob", "run": "r1"}],
		"no run": [{"iss": "claimed"}, {}],
		"an empty run": [{"iss": "claimed", "job": ""}, {}],
		"a null run": [{"iss": "claimed", "job": null}, {}],
		"expired": [{"exp": 1}, {}],
		"another audience": [{"aud": "them"}, {}],
		"another issuer": [{"iss": "them"}, {}],
	}
	_caller(_token(object.union(_claims, change)), []) == caller
}

test_a_jwt_must_expire if _caller(_token(object.remove(_claims, ["exp"])), []) == {}

test_a_certificate[name] if {
	some name, [names, caller] in {
		"any run": [["CN=ann"], {"space": "home", "agent": "ann", "run": ""}],
		"one run": [["CN=bob"], {"space": "home", "agent": "bob", "run": "r1"}],
		"two names of one agent": [["CN=ann", "DNS=ann"], {"space": "home", "agent": "ann", "run": ""}],
		"two agents": [["CN=ann", "CN=bob"], {}],
		"unmapped": [["CN=eve"], {}],
	}
	_caller("", names) == caller
}
