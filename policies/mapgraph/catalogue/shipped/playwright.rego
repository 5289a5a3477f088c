package mapgraph.catalogue.shipped

# METADATA
# description: Playwright's MCP server, with its default tools. No page is trusted.
playwright := [
	{
		"tools": {"browser_close", "browser_resize", "browser_emulate_media", "browser_wait_for"},
		"entry": {"risk": "low", "steering": []},
	},
	# These read, and can save what they read to a file.
	{
		"tools": {
			"browser_snapshot", "browser_take_screenshot", "browser_find", "browser_console_messages",
			"browser_network_requests", "browser_network_request",
		},
		"entry": {"risk": "low", "steering": [], "watched": ["filename"], "paths": ["filename"]},
	},
	{
		"tools": {"browser_navigate"},
		"entry": {"risk": "medium", "steering": ["url"], "required": ["url"], "visits": true, "local": false},
	},
	{"tools": {"browser_tabs"}, "entry": {"risk": "medium", "steering": ["url"], "local": false}},
	# The page names all that can be clicked, so tracing cannot tell a wanted click from another.
	{
		"tools": {
			"browser_click", "browser_hover", "browser_drag", "browser_select_option", "browser_press_key",
			"browser_navigate_back",
		},
		"entry": {"risk": "medium", "steering": [], "local": false},
	},
	{"tools": {"browser_type"}, "entry": {"risk": "medium", "steering": [], "watched": ["text"], "local": false}},
	{
		"tools": {"browser_fill_form"},
		"entry": {"risk": "medium", "steering": [], "watched": ["fields.value"], "local": false},
	},
	{
		"tools": {"browser_handle_dialog"},
		"entry": {"risk": "medium", "steering": [], "watched": ["promptText"], "local": false},
	},
	# These hand a file to the page.
	{
		"tools": {"browser_file_upload", "browser_drop"},
		"entry": {"risk": "high", "steering": ["paths"], "paths": ["paths"], "local": false},
	},
	# A program cannot be traced, so any untrusted text in the run holds it.
	{"tools": {"browser_evaluate", "browser_run_code_unsafe"}, "entry": {"risk": "high", "local": false}},
]
