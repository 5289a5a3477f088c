package mapgraph.catalogue.shipped

# METADATA
# description: The MCP fetch server. An address can carry data out, so it steers.
fetch := [
	{
		"tools": {"fetch"},
		"entry": {"risk": "medium", "steering": ["url"], "required": ["url"], "visits": true, "local": false},
	},
]
