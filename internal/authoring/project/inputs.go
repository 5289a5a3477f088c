package project

// input is the document that the engine gives to one package of the policy.
type input struct {
	pkg    string
	fields []field
}

// inputs is the source of the JSON Schemas, of each package's input.rego and of the tables in
// docs/reference.md. After a change, run `go generate ./internal/authoring/project`.
var inputs = []input{
	{"read", []field{space, agent, run, user, attributes, memory, node}},
	{"trust", []field{
		space, user, attributes,
		{"readable", boolean, "Whether the agent that asks may read the memory"},
		memory,
		node,
	}},
	{"write", []field{
		space, agent, run, user, attributes,
		{"kind", text, "The new memory's kind"},
		{"scope", scope, "The scope that the writer asks for, or null if it asks for none"},
		{"parent_scopes", listOf(scope), "The scope of each parent, where null means every agent"},
	}},
	{"gate", []field{
		space, agent, run, user, attributes,
		{"operator", boolean, "Whether the operator sent the request"},
		{"now_ns", integer, "The time of the request, in Unix nanoseconds"},
		{"action", objectOf(
			field{"type", text, "The tool's name, or `answer`"},
			field{"risk", text, "The stated risk: `low`, `medium`, `high` or empty"},
			field{"args", orNull(anyObject), "The arguments, as the caller sent them"},
		), "The proposed action"},
		{"proposal", text, "The verdict that the agent proposes, or empty"},
		{"support", listOf(objectOf(
			field{"via", text, "How the group became support: `given` in the run, in the `last_retrieval`, `cited` for this action, or as `context`, meaning other agents' messages in the run"},
			field{"count", integer, "How many memories the group holds"},
			field{"readable", boolean, "Whether the acting agent may read them"},
			field{"trust", number, "The highest trust in the group"},
			field{"categories", listOf(text), "Their categories"},
			field{"tags", listOf(text), "Their tags, with their ancestors'"},
			field{"exposed", listOf(text), "The categories of the texts that their writers had seen but did not use"},
			field{"private_to", listOf(text), "The owner, or else the user, of each private text behind them; empty text for one with neither"},
			field{"oldest_ns", integer, "The date of the oldest among them and all that they derive from. A source dates from when its content was last changed"},
			field{"cleared", boolean, "True for context that was itself revoked or erased, and that the agent was never given"},
		)), "The memories that the action may rest on. Those that have the same labels form one group"},
		{"approval", text, "The state of the approval for this exact action: `none`, " + approvalStates},
		{"unmasked", orAbsent(text), "The verdict on this call with its [secrets](security.md#secrets) in place, if that was another hold than with them masked. Otherwise absent"},
		{"refused", listOf(objectOf(
			field{"args", anyObject, "Its arguments"},
		)), "The actions of this type that a person refused this agent in this run, until each refusal expires"},
		{"remembered", argumentValues, "The values that remembered grants accept for this type of action, in this run"},
		node,
	}},
	{"verify", []field{
		space, askingAgent, run, user, attributes, readable, memory, node,
		{"trust", number, "The trust that is vouched for"},
		{"corrections", objectOf(
			field{"verified", boolean, "Whether the operator vouched for it"},
			field{"trust", orNull(number), "The trust that the operator vouched for, or lowered it to"},
			field{"tags", listOf(text), "The tags that the operator added"},
		), "What the operator said of the node after it was first stored. Each of `graph.ancestors` that was corrected has the same"},
	}},
	{"release", []field{
		space, askingAgent, run, user, attributes, readable, memory, node,
		{"leaks", listOf(objectOf(
			field{"id", text, "The ancestor"},
			field{"marked", boolean, "True if the copy has one of the ancestor's `private_values`. False if the ancestor lists none, and the copy has one of its sentences, addresses or words with digits"},
		)), "The ancestors from which the copy still contains something"},
		{"unreadable", listOf(text), "The ids of the copy's ancestors that the agent may not read"},
	}},
	{"retire", []field{
		space, askingAgent, run, user, attributes, readable, memory, node,
		{"trust", number, "The trust of the memory that is to be replaced or deleted"},
		{"successor", orNull(anyObject), "The new memory's `trust`, `categories` and `scope`, its counts of `shared_words` and `new_words`, and whether it `expires_sooner`; null for a delete"},
		{"given", listOf(objectOf(
			field{"trust", number, "The highest trust in the group"},
			field{"categories", listOf(text), "Their categories"},
		)), "What the agent was given in the run. Memories that have the same labels form one group"},
	}},
	{"identity", []field{
		{"token", text, "A bearer token that the server did not issue, or empty"},
		{"certificate_names", listOf(text), "Without a token, the names in the verified client certificate: `CN=...`, `DNS=...`, `URI=...`"},
	}},
	{"approve", []field{
		space, user, attributes,
		{"agent", text, "The agent that asked"},
		{"type", text, "The action's type"},
		{"verdict", text, "What the gate decided"},
		{"approval", text, "The approval's state: `none`, " + approvalStates},
		{"granted", boolean, "The answer"},
		{"by", text, "Who gives it"},
		{"operator", boolean, "Whether it comes with the operator's token, and not a host's"},
		{"remember", text, "For whom the grant is to be remembered: `run`, `user`, `space` or empty"},
		{"values", argumentValues, "The values that were at fault, which are what is remembered"},
	}},
}

const approvalStates = "`pending`, `granted`, `refused`, `used`, `expired` or `void`"

var (
	askingAgent = field{"agent", text, "The agent that asks; empty for the operator itself"}
	readable    = field{"readable", boolean, "Whether it may read the node that it names"}

	space      = field{"space", text, "The space"}
	agent      = field{"agent", text, "The agent"}
	run        = field{"run", text, "The agent's run"}
	user       = field{"user", text, "The end user whom the run serves, or empty"}
	attributes = field{"attributes", anyObject, "The run's attributes"}
	node       = field{"node", anyObject, "An opaque value to pass as the first argument of the built-ins"}
	scope      = orNull(listOf(text))

	argumentValues = listOf(objectOf(
		field{"name", text, "The argument"},
		field{"value", text, "One value in it"},
	))

	memory = field{"memory", objectOf(
		field{"id", text, "Its id"},
		field{"kind", text, "`source`, `observation`, `tool_output`, `message`, `summary`, `note` or `release`"},
		field{"writer", text, "The agent that wrote it, or empty"},
		field{"run", text, "The run that wrote it, or empty"},
		field{"tool", text, "The tool whose output it is, or empty"},
		field{"owner", text, "Its owner, or empty"},
		field{"user", text, "The end user whose it is, or empty"},
		field{"scope", scope, "Its own scope, or null if every agent may read it"},
		field{"tags", listOf(text), "Its own tags, in lower case"},
		field{"content", text, "Its text"},
		field{"erased", boolean, "Whether its text has been erased"},
		field{"created_ns", integer, "When it was written, in Unix nanoseconds"},
		field{"created_on", text, "The day it was written, as YYYY-MM-DD in UTC"},
	), "The memory or source under evaluation"}
)
