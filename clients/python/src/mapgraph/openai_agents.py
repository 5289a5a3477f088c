"""For the OpenAI Agents SDK: an agent whose tools ask the gate. Needs the `openai-agents` extra."""

import copy
import json
from collections.abc import Callable
from typing import Any, TypeVar

from agents import Agent, CustomTool, FunctionTool, GuardrailFunctionOutput, InputGuardrail, RunContextWrapper, Tool
from agents.sandbox import SandboxAgent
from agents.sandbox.capabilities import Memory
from agents.tool import _DEFAULT_FAILURE_HANDLED_ATTR, _invoke_function_tool_with_metadata
from agents.tool_context import ToolContext

from ._agent import AnyClient
from ._errors import GateError
from ._gate import Ask
from ._host import Host
from ._modes import off_loop

__all__ = ["gated_agent"]

T = TypeVar("T")
_Host = Host[RunContextWrapper[Any]]


def gated_agent(
    client: AnyClient | Callable[[RunContextWrapper[T]], AnyClient],
    agent: Agent[T],
    *,
    ask: Ask | None = None,
    prompts: bool = True,
) -> Agent[T]:
    """A copy that records the user's words and the tools' results, and runs a call only on `allow`.

    The agents that it hands off to are gated too. Whatever could act past the gate raises a TypeError.
    """
    return _gated_agent(Host(client, ask, prompts), agent, {})


def _gated_agent(host: _Host, agent: Agent[Any], copies: dict[int, Agent[Any]]) -> Agent[Any]:
    if id(agent) in copies:
        return copies[id(agent)]
    if agent.mcp_servers:
        raise TypeError(f"the MCP servers of {agent.name} cannot be gated here; put them behind the MCP gateway")
    if isinstance(agent, SandboxAgent) and any(isinstance(each, Memory) for each in agent.capabilities):
        raise TypeError(f"the Memory capability of {agent.name} cannot be gated: it runs and reads agents of its own")
    gated = copies[id(agent)] = agent.clone(
        tools=[_gated_tool(host, tool) for tool in agent.tools],
        input_guardrails=[*agent.input_guardrails, _listener(host)],
        handoffs=[],
    )
    gated.__class__ = _gating_late_tools(host, type(agent))
    for target in agent.handoffs:
        if not isinstance(target, Agent):
            raise TypeError(f"the handoff to {target.agent_name} cannot be gated; list that agent itself in handoffs")
        gated.handoffs.append(_gated_agent(host, target, copies))
    return gated


def _gating_late_tools(host: _Host, kind: type[Agent[Any]]) -> type[Agent[Any]]:
    """A subclass that gates the tools which an agent gains as it runs, such as a sandbox's shell.

    The runner works on clones of an agent, and those keep nothing but its class and its fields.
    """

    async def get_all_tools(self: Agent[Any], run_context: RunContextWrapper[Any]) -> list[Tool]:
        return [_gated_tool(host, tool) for tool in await kind.get_all_tools(self, run_context)]

    return type(kind.__name__, (kind,), {"get_all_tools": get_all_tools})


def _listener(host: _Host) -> InputGuardrail[Any]:
    async def record_prompt(context: RunContextWrapper[Any], _: Agent[Any], given: Any) -> GuardrailFunctionOutput:
        await host.hear(off_loop, context, _last_words(given))
        return GuardrailFunctionOutput(output_info=None, tripwire_triggered=False)

    return InputGuardrail(record_prompt, run_in_parallel=False)


def _last_words(given: str | list[Any]) -> str:
    if isinstance(given, str):
        return given
    if not given or given[-1].get("role") != "user":
        return ""
    content = given[-1]["content"]
    if isinstance(content, str):
        return content
    return "\n".join(part["text"] for part in content if part.get("type") == "input_text")


def _gated_tool(host: _Host, tool: Tool) -> Tool:
    if not isinstance(tool, FunctionTool | CustomTool):
        raise TypeError(f"{tool.name} is not a function tool or a custom tool, so its calls cannot be gated")
    hosts = getattr(tool.on_invoke_tool, "gated_by", ())
    if any(other is host for other in hosts):
        return tool
    gated = _gated_function(host, tool) if isinstance(tool, FunctionTool) else _gated_custom(host, tool)
    vars(gated.on_invoke_tool)["gated_by"] = (*hosts, host)
    return gated


def _gated_function(host: _Host, tool: FunctionTool) -> FunctionTool:
    async def execute(context: ToolContext[Any], text: str) -> Any:
        result = await _invoke_function_tool_with_metadata(function_tool=tool, context=context, arguments=text)
        return _as_error(context, result.output) if result.is_sdk_generated_error else result.output

    async def invoke(context: ToolContext[Any], text: str) -> Any:
        try:
            arguments = json.loads(text or "{}")
        except ValueError:
            arguments = None
        if not isinstance(arguments, dict):
            return _as_error(context, f"{tool.name} was not run: its arguments must be a JSON object.")
        try:
            return await host.call(
                off_loop,
                context,
                tool.qualified_name,
                arguments,
                properties=tool.params_json_schema.get("properties", {}),
                execute=lambda: execute(context, text),
            )
        except GateError as error:
            return _as_error(context, str(error))

    gated = copy.copy(tool)
    gated.on_invoke_tool = invoke
    # The time-out stays on the inner tool, so that the wait for a person does not count.
    gated.timeout_seconds = None
    return gated


def _as_error(context: ToolContext[Any], message: str) -> str:
    """Tells the SDK that the message need not fit the tool's output schema. It has no public way to say so."""
    setattr(context, _DEFAULT_FAILURE_HANDLED_ATTR, True)
    return message


def _gated_custom(host: _Host, tool: CustomTool) -> CustomTool:
    async def invoke(context: ToolContext[Any], text: str) -> Any:
        try:
            return await host.call(
                off_loop,
                context,
                tool.name,
                {"input": text},
                properties={},
                execute=lambda: off_loop(tool.on_invoke_tool, context, text),
            )
        except GateError as error:
            return str(error)

    gated = copy.copy(tool)
    gated.on_invoke_tool = invoke
    return gated
