"""An MCP server for old releases of Python's mcp."""

from mcp.server.fastmcp import FastMCP

server = FastMCP("old")


@server.tool()
def echo(text: str) -> str:
    return text


server.run()
