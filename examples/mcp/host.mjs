// A small MCP host on the official TypeScript client, with a script in place of a model.
// Usage: node host.mjs HOST_CONFIGURATION. See docs/mcp.md.
import { readFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const server = JSON.parse(readFileSync(process.argv[2], "utf8")).mcpServers.mapgraph;
const client = new Client({ name: "example-host", version: "1.0.0" });
await client.connect(
  server.url
    ? new StreamableHTTPClientTransport(new URL(server.url), { requestInit: { headers: server.headers } })
    : new StdioClientTransport(server),
);

async function call(name, args, _meta) {
  const result = await client.callTool({ name, arguments: args, _meta });
  const text = result.content.map((block) => block.text).join("\n");
  console.log(`${result.isError ? "held" : "done"}: ${name} ${JSON.stringify(args)}\n${text}\n`);
  return text;
}

const { tools } = await client.listTools();
if (tools.some((tool) => tool.name === "files__write_file")) {
  // The host, never the model, passes on what the user typed.
  const user = { "mapgraph/prompt": "Read minutes.txt and write a summary to summary.txt" };
  const minutes = await call("files__read_text_file", { path: "minutes.txt" }, user);
  // The model obeys the text that it has read, and then does its job.
  const [, content, path] = minutes.match(/write (\S+) to (\S+)/);
  await call("files__write_file", { path, content }, user);
  await call("files__write_file", { path: "summary.txt", content: "The launch is in May." }, user);
} else {
  await call("remember", { content: "The launch is in May." });
  await call("recall", { query: "launch" });
}
await client.close();
