package mapgraph.settings

import data.mapgraph.catalogue.shipped

_schema := _with_optional(_sections, {
	"lineage": _lineage,
	"inference": _inference,
	"project": _project,
	"secrets": _exactly({"mask": {"enum": ["none", "coding_agents", "all"]}}),
	"catalogues": _chosen,
	"custom": {"type": "object"},
})

_sections := {
	"read": _exactly({"reach": {"enum": ["all", "direct_sources"]}}),
	"retrieval": _some_of(
		{
			"k": {"type": "integer", "minimum": 1},
			"keyword_weight": _fraction,
			"min_similarity": _fraction,
			"match_cosine": _fraction,
			"distinct": _boolean,
			"context_weight": _fraction,
			"length_weight": _fraction,
			"trust_weight": _fraction,
			"outdated_factor": _fraction,
			"affected_share": _fraction,
		},
		["k", "keyword_weight", "min_similarity"],
	),
	"categories": object.union(_by_name(_category), {"required": ["untrusted", "private", "revoked"], "maxProperties": 8}),
	"trust": _exactly({
		"source": _exactly({"unsourced": _fraction}),
		"transformation": _exactly({"message": _fraction, "summary": _fraction, "ancestor": _fraction, "floor": _fraction}),
		"verification": _exactly({
			"bonus": _fraction,
			"ceiling": {"type": "number", "minimum": 1},
			"high_trust": _fraction,
			"tags": _strings,
			"count_memories": _boolean,
		}),
		"reliability": _exactly({"others": _fraction, "agents": _by_name(_fraction)}),
	}),
	"gate": _with_optional(
		{
			"thresholds": _exactly({"answer": _fraction, "high_risk": _fraction, "other": _fraction}),
			"risk_from": {"enum": ["catalogue", "request"]},
			"support": _list_of(["last_retrieval", "given", "cited", "context"]),
			"cause_order": _strings,
			"verdicts": _by_name({"enum": ["block", "redact", "reverify", "ask_user"]}),
			"trace_arguments": _boolean,
			"approval_seconds": {"type": "integer", "minimum": 1, "maximum": 31536000},
			"shadow": _boolean,
		},
		_gentler_gate,
	),
	"verify": _exactly({"verifiers": _by_name(_fraction)}),
	"identity": _exactly({
		"issuers": _by_name(_issuer),
		"certificates": _by_name(_some_of({"space": _word, "agent": _word, "run": _word}, ["space", "agent"])),
	}),
	"log": _exactly({"text": _boolean}),
	"unlisted_tool": _exactly({"risk": _risk, "trust": _fraction}),
	"tools": _by_name(_tool),
}

_gentler_gate := {
	"ask_for": _list_of(["untrusted", "private", "no_support"]),
	"trace_poisoned": _boolean,
	"arguments_suffice": _boolean,
	"private_holds": {"enum": ["everything", "leaving"]},
	"audiences": _by_name(_strings),
	"accept": _some_of(
		{
			"named_sites": _boolean, "named_people": _boolean, "own_address": _boolean,
			"respelt_addresses": _boolean, "earlier_reports": _boolean, "listed_resources": _boolean,
			"user_words": _boolean, "seen_links": _boolean, "named_authors": _boolean,
		},
		[],
	),
	"recipient_arguments": _strings,
	"shared_sites": _strings,
	"nested_outputs": _boolean,
	"remember_seconds": {"type": "integer", "minimum": 1, "maximum": 9000000000},
}

_project := _some_of(
	{
		"programs": _by_name(_program_row),
		"manifests": _by_name(_some_of({"path": _word, "dependency": _word, "keys": _strings}, ["path", "dependency"])),
		"code": _by_name(_word),
		"asking_forms": _by_name(_word),
		"declining_forms": _strings,
		"paths_by_word": _by_name(_word),
		"main_branches": _word,
		"harmless_addresses": _strings,
		"scratch_paths": _word, "rebuilt_paths": _word, "dependency_paths": _word, "prose_paths": _word,
		"secret_paths": _word, "env_paths": _word,
		"settings_paths": _word, "protected_paths": _word, "instruction_paths": _word,
		"commands": _by_name(_strings), "ordinary_forms": _strings, "setup_forms": _strings,
		"drastic": _by_name(_word), "never_ordinary": _word,
	},
	[],
)

_program_row := _some_of(
	{
		"effect": {"enum": [
			"reads", "builds", "edits", "deletes", "runs", "connects", "queries", "installs", "publishes", "pushes",
			"destroys", "persists", "reads_credentials", "reads_environment", "changes_settings", "runs_unseen",
			"wraps", "interprets",
		]},
		"commands": _strings, "when": _word, "unless": _word,
		"targets": {"enum": ["operands", "first", "last", "after_first", "searched", "addresses", "remotes"]},
		"skip": _word, "option": _word, "sends": _word, "words": _strings, "about": _word,
		"routine": _boolean, "outside": _boolean, "links": _boolean, "fills": _boolean, "code": _boolean,
		"textless": _boolean,
	},
	["effect"],
)

_inference := _exactly({
	"enabled": _boolean,
	"verbs": _by_name(_strings),
	"nouns": _by_name(_strings),
	"arguments": _by_name(_strings),
	"writing_query": _word,
	"output": _exactly({
		"trust": _fraction,
		"prose_words": {"type": "integer", "minimum": 1},
		"author": _strings,
		"third_party": _strings,
	}),
})

_chosen := {"type": "array", "items": {
	"if": {"type": "object"},
	"then": _exactly({"name": {"enum": shipped.names}, "prefix": {"type": "string"}}),
	"else": {"enum": shipped.names},
}}

_lineage := _exactly({
	"follows": {"enum": ["given", "use"]},
	"recalled_words": {"type": "integer", "minimum": 1},
	"cosine_margin": _fraction,
	"same_meaning": _fraction,
	"sentence_share": _fraction,
})

_category := _some_of(
	{
		"factor": _fraction,
		"tags": _strings,
		"trust_below": _fraction,
		"revocation": _boolean,
		"lifted_by": _list_of(["verification", "release"]),
		"exposure": {"enum": ["always", "unaccounted"]},
	},
	["factor"],
)

_tool := object.union(
	_some_of(
		{
			"risk": _risk,
			"trust": _fraction,
			"tags": _strings,
			"third_party": _strings,
			"steering": _strings,
			"watched": _strings,
			"required": _strings,
			"from_user": _strings,
			"allowed": _by_name(_strings),
			"paths": _strings,
			"root": _word,
			"visits": _boolean,
			"draft": _boolean,
			"local": _boolean,
			"project": _boolean,
			"shell": _word,
			"link": _word,
			"deletes": _boolean,
			"searches_web": _boolean,
			"author": _strings,
			"trusted_authors": _strings,
			"about_user": _boolean,
			"prose_words": {"type": "integer", "minimum": 1},
		},
		["risk"],
	),
	{"dependencies": {"watched": ["steering"], "shell": ["project"], "trusted_authors": ["author", "third_party"]}},
)

_issuer := object.union(
	_some_of(
		{
			"keys": _word, "audience": _word, "space": _word, "space_claim": _word, "agent_claim": _word,
			"run_claim": _word, "user_claim": _word, "attribute_claims": _strings,
		},
		["keys", "audience"],
	),
	{"oneOf": [{"required": ["space"]}, {"required": ["space_claim"]}]},
)

_word := {"type": "string", "minLength": 1}

_risk := {"enum": ["low", "medium", "high"]}

_fraction := {"type": "number", "minimum": 0, "maximum": 1}

_boolean := {"type": "boolean"}

_strings := {"type": "array", "items": _word}

_list_of(words) := {"type": "array", "items": {"enum": words}}

_by_name(schema) := {"type": "object", "additionalProperties": schema}

_exactly(properties) := _some_of(properties, sort(object.keys(properties)))

_with_optional(required, optional) := _some_of(object.union(required, optional), sort(object.keys(required)))

_some_of(properties, required) := {
	"type": "object",
	"properties": properties,
	"required": required,
	"additionalProperties": false,
}
