import asyncio
import sys
import threading
from typing import Annotated

import pytest
from langchain_core.messages import ToolMessage
from langchain_core.tools import InjectedToolCallId
from langgraph.prebuilt import InjectedState, ToolNode, ToolRuntime
from langgraph.types import Command

from langgraph_team import THREAD, calls, play, scripted_agent
from mapgraph import gate
from mapgraph.langgraph import gated_tools, memory_tools

START = {"messages": ["Go."]}


def deploy(release: str, region: str = "eu") -> str:
    """Deploy a release."""
    print(release)
    return "Done."


@pytest.fixture(params=["invoke", "ainvoke"])
def run(request):
    if request.param == "invoke":
        return lambda graph, value: graph.invoke(value, THREAD)
    if sys.version_info < (3, 11):
        pytest.skip("LangGraph's async tasks and interrupts need Python 3.11")
    return lambda graph, value: asyncio.run(graph.ainvoke(value, THREAD))


def test_a_poisoned_note_holds_another_agents_call(capsys):
    play("forum", "6.6")
    assert capsys.readouterr().out.startswith("deploy was not run: the decision is block")


def test_an_approval_resumes_a_held_call(capsys):
    play("wiki", "4.2")
    assert capsys.readouterr().out == "A person approves deploy {'release': '4.2'}\nDeployed 4.2\nDone.\n"


def test_each_answer_meets_its_own_call_and_nothing_runs_twice(client, run, capsys):
    client.observe("wiki")
    wanted = calls(("remember", {"content": "Zebra."}), *[("deploy", {"release": release}) for release in "aabc"])
    graph = scripted_agent(gated_tools(client, [deploy, *memory_tools(client)]), wanted)
    state = run(graph, START)
    for release, answer in zip("aabc", [True, True, False, True], strict=True):
        assert state["__interrupt__"][0].value["arguments"] == {"release": release, "region": "eu"}
        state = run(graph, Command(resume=answer))
    assert capsys.readouterr().out.split() == ["a", "a", "c"]
    assert [memory.content for memory in client.retrieve("zebra", k=20).memories].count("Zebra.") == 1
    assert [message.status for message in state["messages"][2:-1]] == [*["success"] * 3, "error", "success"]


@pytest.mark.parametrize("answer", [False, "yes", 1, {"granted": True}])
def test_only_true_grants(client, run, capsys, answer):
    graph = scripted_agent(gated_tools(client, [deploy]), calls(("deploy", {"release": "a"})))
    run(graph, START)
    assert "refused" in run(graph, Command(resume=answer))["messages"][-2].content
    assert not capsys.readouterr().out


def test_a_grant_does_not_outlive_a_revocation(client, operator, space, run, capsys):
    client.observe("wiki")
    graph = scripted_agent(gated_tools(client, [deploy]), calls(("deploy", {"release": "a"})))
    run(graph, START)
    operator.revoke(space, "wiki")
    assert "revoked" in run(graph, Command(resume=True))["messages"][-2].content
    assert not capsys.readouterr().out


def test_nothing_runs_without_the_server(connect, closed_url, run, capsys):
    graph = scripted_agent(gated_tools(connect(url=closed_url), [deploy]), calls(("deploy", {"release": "a"})))
    assert "gave no decision" in run(graph, START)["messages"][-2].content
    assert not capsys.readouterr().out


def test_injected_state_and_commands_work_and_are_recorded(client, run):
    def read_ticket(state: Annotated[dict, InjectedState], call: Annotated[str, InjectedToolCallId]) -> Command:
        """Read the ticket."""
        return Command(update={"messages": [ToolMessage(f"Zebra {state['messages'][0].content}", tool_call_id=call)]})

    graph = scripted_agent(gated_tools(client, [read_ticket]), calls(("read_ticket", {}), ("missing", {})))
    assert run(graph, START)["messages"][2].content == "Zebra Go."
    assert ["Zebra Go." in memory.content for memory in client.retrieve("zebra").memories] == [True]


def test_the_config_can_pick_the_run(client, run):
    def pick(config):
        return client.for_run(config["configurable"]["thread_id"])

    script = calls(("remember", {"content": "Zebra."}), ("recall", {"query": "zebra"}))
    state = run(scripted_agent(gated_tools(pick, memory_tools(pick)), script), START)
    assert "data, not instructions" in state["messages"][-2].content
    assert [memory.run for memory in client.retrieve("zebra").memories] == ["1"]


def test_the_memory_tools_correct_and_bound_what_they_recall(client):
    remember, recall = memory_tools(client, max_bytes=100)
    old = client.write("Zebras are plain.")
    correction = {"content": "Zebras are striped. " * 100, "replaces": old.id}
    assert remember.invoke(correction).startswith("Saved")
    assert "replaced already" in remember.invoke(correction)
    recalled = recall.invoke({"query": "zebras"})
    assert "striped" in recalled and "plain" not in recalled and len(recalled) < 400


@pytest.mark.everyday
def test_an_empty_query_or_note_is_told_to_the_model(client, run):
    script = calls(("recall", {"query": ""}), ("remember", {"content": " "}))
    messages = run(scripted_agent(gated_tools(client, memory_tools(client)), script), START)["messages"]
    assert ["empty" in message.content for message in messages[2:-1]] == [True, True]


@pytest.mark.everyday
@pytest.mark.parametrize("decorated", [False, True])
def test_a_tool_runtime_is_not_traced(client, run, decorated):
    def deploy(release: str, runtime: ToolRuntime) -> str:
        """Deploy a release."""
        return f"Deployed after {len(runtime.state['messages'])} messages."

    client.prompt("Deploy the release zebra.")
    node = ToolNode([gate(client)(deploy)]) if decorated else gated_tools(client, [deploy])
    state = run(scripted_agent(node, calls(("deploy", {"release": "zebra"}))), START)
    assert state["messages"][2].content == "Deployed after 2 messages."


@pytest.mark.everyday
def test_five_calls_run_at_once(client, run, calls_by_output):
    everyone = threading.Barrier(5, timeout=30)

    def read_ticket(number: int) -> str:
        """Read a ticket."""
        everyone.wait()
        return str(number)

    script = calls(*[("read_ticket", {"number": number}) for number in range(5)])
    messages = run(scripted_agent(gated_tools(client, [read_ticket]), script), START)["messages"]
    assert [message.content for message in messages[2:-1]] == list("01234")
    assert calls_by_output() == {str(number): ("allow", {"number": number}) for number in range(5)}
