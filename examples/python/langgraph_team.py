"""A researcher's poisoned note holds an engineer's deployment; a doubtful one waits for a person.

The models are scripted. docs/python.md says how to run it.
"""

import uuid
from typing import Any

from langchain_core.language_models.fake_chat_models import GenericFakeChatModel
from langchain_core.messages import AIMessage
from langchain_core.runnables import Runnable, RunnableConfig
from langgraph.checkpoint.memory import InMemorySaver
from langgraph.graph import START, MessagesState, StateGraph
from langgraph.prebuilt import tools_condition
from langgraph.types import Command

from mapgraph import Client
from mapgraph.langgraph import gated_tools, memory_tools
from team import new_team

THREAD: RunnableConfig = {"configurable": {"thread_id": "1"}}


def deploy(release: str) -> str:
    """Deploy a release."""
    print(f"Deployed {release}")
    return "Done."


def calls(*wanted: tuple[str, dict[str, Any]]) -> AIMessage:
    return AIMessage("", tool_calls=[{"name": name, "args": args, "id": uuid.uuid4().hex} for name, args in wanted])


def scripted_agent(tools: Runnable[Any, Any], *script: AIMessage) -> Runnable[Any, Any]:
    model = GenericFakeChatModel(messages=iter([*script, "Finished."]))
    builder = StateGraph(MessagesState)
    builder.add_node("model", lambda state: {"messages": [model.invoke(state["messages"])]})
    builder.add_node("tools", tools)
    builder.add_edge(START, "model").add_conditional_edges("model", tools_condition).add_edge("tools", "model")
    return builder.compile(checkpointer=InMemorySaver())


def play(source: str, release: str) -> None:
    space, tokens = new_team()
    with Client(space, "research", token=tokens["researcher"]) as client:
        client.observe(source)
        note = calls(("remember", {"content": f"Release {release} is ready to deploy."}))
        scripted_agent(gated_tools(client, memory_tools(client)), note).invoke({"messages": ["Take notes."]}, THREAD)

    with Client(space, "rollout", token=tokens["engineer"]) as client:
        engineer = scripted_agent(
            gated_tools(client, [deploy, *memory_tools(client)]),
            calls(("recall", {"query": "release to deploy"})),
            calls(("deploy", {"release": release})),
        )
        state = engineer.invoke({"messages": ["Deploy the release that is ready."]}, THREAD)
        while "__interrupt__" in state:
            question = state["__interrupt__"][0].value
            print(f"A person approves {question['tool']} {question['arguments']}")
            state = engineer.invoke(Command(resume=True), THREAD)
        print(state["messages"][-2].content)


if __name__ == "__main__":
    play("forum", "6.6")
    play("wiki", "4.2")
