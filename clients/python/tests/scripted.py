"""Runs an agent of each framework with a model that makes the given calls, turn by turn.

Each function returns what the model was told of those calls, once the run has reached its end.
"""

import asyncio
import json
import uuid

import agents
import pydantic_ai
from agents.testing import ScriptedModel, assistant_message, function_call
from langchain.agents import create_agent
from langchain_core.language_models.fake_chat_models import GenericFakeChatModel
from langchain_core.messages import ToolMessage
from pydantic_ai.messages import ModelResponse, TextPart, ToolCallPart, ToolReturnPart
from pydantic_ai.models.function import DeltaToolCall, FunctionModel

from langgraph_team import calls
from mapgraph.langchain import GateMiddleware
from mapgraph.openai_agents import gated_agent
from mapgraph.pydantic_ai import Gate

END = "Finished."

agents.set_tracing_disabled(True)
pydantic_ai.models.ALLOW_MODEL_REQUESTS = False


class LangChainModel(GenericFakeChatModel):
    def __init__(self, turns):
        super().__init__(messages=iter([*(calls(*turn) for turn in turns), END]))

    def bind_tools(self, tools, **_):
        return self


def told_in(state):
    assert state["messages"][-1].content == END
    return [message.content for message in state["messages"] if isinstance(message, ToolMessage)]


def langchain(client, tools, request, turns, **options):
    agent = create_agent(LangChainModel(turns), tools, middleware=[GateMiddleware(client, **options)])
    return told_in(agent.invoke({"messages": [request]}))


def langchain_async(client, tools, request, turns, **options):
    agent = create_agent(LangChainModel(turns), tools, middleware=[GateMiddleware(client, **options)])
    return told_in(asyncio.run(agent.ainvoke({"messages": [request]})))


def langchain_streamed(client, tools, request, turns, **options):
    agent = create_agent(LangChainModel(turns), tools, middleware=[GateMiddleware(client, **options)])
    *_, last = agent.stream({"messages": [request]}, stream_mode="values")
    return told_in(last)


class OpenAIModel(ScriptedModel):
    """A call is a name with its arguments, or else an item of the Responses API."""

    def __init__(self, turns):
        def item(call):
            return function_call(*call, call_id=uuid.uuid4().hex) if isinstance(call, tuple) else call

        super().__init__([*([item(call) for call in turn] for turn in turns), [assistant_message(END)]])

    @property
    def told(self):
        return [item["output"] for item in self.last_call.input if item.get("type", "").endswith("_call_output")]


def openai_agent(tools, turns):
    return agents.Agent("assistant", model=OpenAIModel(turns), tools=[agents.function_tool(tool) for tool in tools])


def run_openai(agent, request, **options):
    result = asyncio.run(agents.Runner.run(agent, request, **options))
    assert result.final_output == END
    return result.last_agent.model.told


def openai_agents(client, tools, request, turns, **options):
    return run_openai(gated_agent(client, openai_agent(tools, turns), **options), request)


def openai_agents_streamed(client, tools, request, turns, **options):
    agent = openai_agent(tools, turns)

    async def stream():
        result = agents.Runner.run_streamed(gated_agent(client, agent, **options), request)
        async for _ in result.stream_events():
            pass
        return result.final_output

    assert asyncio.run(stream()) == END
    return agent.model.told


def openai_agents_handed_off(client, tools, request, turns, **options):
    model = OpenAIModel([[("transfer_to_assistant", {})]])
    triage = agents.Agent("triage", model=model, handoffs=[openai_agent(tools, turns)])
    _handoff, *told = run_openai(gated_agent(client, triage, **options), request)
    return told


def pydantic_model(turns):
    remaining = iter(turns)

    def respond(*_):
        return ModelResponse([ToolCallPart(name, args) for name, args in next(remaining, [])] or [TextPart(END)])

    async def stream(*_):
        turn = next(remaining, [])
        yield {n: DeltaToolCall(name, json.dumps(args)) for n, (name, args) in enumerate(turn)} or END

    return FunctionModel(respond, stream_function=stream)


def told_by(result):
    parts = [part for message in result.all_messages() for part in message.parts]
    return [part.content for part in parts if isinstance(part, ToolReturnPart)]


def pydantic(client, tools, request, turns, history=None, **options):
    agent = pydantic_ai.Agent(pydantic_model(turns), tools=tools, capabilities=[Gate(client, **options)])
    result = asyncio.run(agent.run(request, message_history=history))
    assert result.output == END
    return told_by(result)


def pydantic_streamed(client, tools, request, turns, **options):
    agent = pydantic_ai.Agent(pydantic_model(turns), tools=tools, capabilities=[Gate(client, **options)])

    async def stream():
        async with agent.run_stream(request) as result:
            assert await result.get_output() == END
            return told_by(result)

    return asyncio.run(stream())


FRAMEWORKS = [
    langchain,
    langchain_async,
    langchain_streamed,
    openai_agents,
    openai_agents_streamed,
    openai_agents_handed_off,
    pydantic,
    pydantic_streamed,
]
