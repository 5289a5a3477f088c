"""For Pydantic AI: a capability that asks the gate. Needs the `pydantic-ai` extra."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_ai import RunContext
from pydantic_ai.capabilities import AbstractCapability
from pydantic_ai.exceptions import ApprovalRequired, CallDeferred, ToolFailed
from pydantic_ai.messages import (
    ModelMessage,
    ModelResponse,
    StructuredContent,
    SystemPromptPart,
    TextContent,
    ToolReturn,
    UserContent,
    UserPromptPart,
)
from pydantic_ai.toolsets import AbstractToolset, ToolsetTool, WrapperToolset

from ._agent import AnyClient
from ._errors import GateError
from ._gate import Ask
from ._host import Host
from ._modes import off_loop
from ._text import to_json

__all__ = ["Gate"]


class Gate(AbstractCapability[Any]):
    """Records the user's words and the tools' results, and runs a call only on `allow`."""

    def __init__(
        self,
        client: AnyClient | Callable[[RunContext[Any]], AnyClient],
        *,
        ask: Ask | None = None,
        prompts: bool = True,
    ) -> None:
        self._host = Host(client, ask, prompts)

    async def before_run(self, ctx: RunContext[Any]) -> None:
        prompts = _unanswered_prompts(ctx.messages) if ctx.prompt is None else [ctx.prompt]
        await self._host.hear(off_loop, ctx, "\n".join(text for prompt in prompts for text in _words(prompt)))

    def get_wrapper_toolset(self, toolset: AbstractToolset[Any]) -> AbstractToolset[Any]:
        # A toolset sees the arguments after every hook that may change them.
        return _GatedToolset(toolset, self._host)


@dataclass
class _GatedToolset(WrapperToolset[Any]):
    host: Host[RunContext[Any]]

    async def call_tool(
        self, name: str, tool_args: dict[str, Any], ctx: RunContext[Any], tool: ToolsetTool[Any]
    ) -> Any:
        try:
            return await self.host.call(
                off_loop,
                ctx,
                name,
                _as_the_model_named_them(tool_args, tool),
                properties=tool.tool_def.parameters_json_schema.get("properties", {}),
                execute=lambda: self.wrapped.call_tool(name, tool_args, ctx, tool),
                shown=_shown,
                signals=(ApprovalRequired, CallDeferred),
            )
        except GateError as error:
            # Unlike ModelRetry, this does not end the run when it is raised again.
            raise ToolFailed(str(error)) from error


def _unanswered_prompts(history: Sequence[ModelMessage]) -> list[str | Sequence[UserContent]]:
    """The request that ends a history, which is how the UI adapters pass it.

    A tool's content takes the same form, so a request that follows a tool call is not the user's.
    """
    if not history or (len(history) > 1 and (not isinstance(history[-2], ModelResponse) or history[-2].tool_calls)):
        return []
    parts = history[-1].parts
    if not all(isinstance(part, SystemPromptPart | UserPromptPart) for part in parts):
        return []
    return [part.content for part in parts if isinstance(part, UserPromptPart)]


def _words(prompt: str | Sequence[UserContent]) -> Iterator[str]:
    for part in [prompt] if isinstance(prompt, str) else prompt:
        if isinstance(part, str):
            yield part
        # Structured content is the application's data, and not what the user wrote.
        elif isinstance(part, TextContent) and not isinstance(part, StructuredContent):
            yield part.content


def _as_the_model_named_them(arguments: dict[str, Any], tool: ToolsetTool[Any]) -> dict[str, Any]:
    """A tool whose one parameter is an object shows the model that object's fields, and so does the catalogue."""
    if len(arguments) == 1 and not arguments.keys() & tool.tool_def.parameters_json_schema.get("properties", {}):
        [fields] = arguments.values()
        if not isinstance(fields, dict) and isinstance(plain := to_json(fields), dict):
            return plain
    return arguments


def _shown(result: object) -> list[object]:
    return [result.return_value, result.content] if isinstance(result, ToolReturn) else [result]
