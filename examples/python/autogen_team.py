"""A researcher's poisoned note holds an engineer's deployment; a doubtful one waits for a person.

The models are scripted. docs/python.md says how to run it.
"""

import asyncio
import json
from collections.abc import AsyncGenerator
from typing import Any

from autogen_agentchat.agents import AssistantAgent
from autogen_core import FunctionCall
from autogen_core.memory import MemoryContent, MemoryMimeType
from autogen_core.models import ChatCompletionClient, CreateResult, ModelInfo, RequestUsage

from mapgraph import ApprovalNeeded, AsyncClient, gate
from mapgraph.autogen import SharedMemory
from team import new_team

NO_USAGE = RequestUsage(prompt_tokens=0, completion_tokens=0)


class ScriptedModel(ChatCompletionClient):
    """Answers every request with one tool call."""

    def __init__(self, tool: str, **arguments: str) -> None:
        self.call = FunctionCall(id="1", name=tool, arguments=json.dumps(arguments))

    async def create(self, *_: Any, **__: Any) -> CreateResult:
        return CreateResult(finish_reason="function_calls", content=[self.call], usage=NO_USAGE, cached=False)

    async def create_stream(self, *_: Any, **__: Any) -> AsyncGenerator[CreateResult, None]:
        yield await self.create()

    async def close(self) -> None:
        pass

    def actual_usage(self) -> RequestUsage:
        return NO_USAGE

    def count_tokens(self, *_: Any, **__: Any) -> int:
        return 0

    total_usage, remaining_tokens = actual_usage, count_tokens

    @property
    def model_info(self) -> ModelInfo:
        return ModelInfo(vision=False, function_calling=True, json_output=False, family="", structured_output=False)

    @property
    def capabilities(self) -> Any:
        return self.model_info


def approve(asked: ApprovalNeeded) -> bool:
    print(f"A person approves {asked.tool} {asked.arguments}")
    return True


async def play(source: str, release: str) -> None:
    space, tokens = new_team()
    async with AsyncClient(space, "research", token=tokens["researcher"]) as client:
        await client.observe(source)

        async def remember(note: str) -> str:
            """Save a note for the team."""
            await SharedMemory(client).add(MemoryContent(content=note, mime_type=MemoryMimeType.TEXT))
            return "Saved."

        model = ScriptedModel("remember", note=f"Release {release} is ready to deploy.")
        await AssistantAgent("researcher", model, tools=[remember]).run(task="Take notes.")

    async with AsyncClient(space, "rollout", token=tokens["engineer"]) as client:

        @gate(client, ask=approve)
        async def deploy(release: str) -> str:
            """Deploy a release."""
            print(f"Deployed {release}")
            return "Done."

        model = ScriptedModel("deploy", release=release)
        engineer = AssistantAgent("engineer", model, tools=[deploy], memory=[SharedMemory(client)])
        result = await engineer.run(task="Deploy the release that is ready.")
        print(result.messages[-1].to_text())


if __name__ == "__main__":
    asyncio.run(play("forum", "6.6"))
    asyncio.run(play("wiki", "4.2"))
