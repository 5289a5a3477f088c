"""What only the OpenAI Agents SDK has: sandboxes, tools that come late, time-outs and output schemas."""

import asyncio

import agents
import pytest
from agents.sandbox import SandboxAgent, SandboxRunConfig
from agents.sandbox.capabilities import Memory, Shell
from agents.sandbox.types import ExecResult
from agents.testing import scripted_sandbox_session
from openai.types.responses import ResponseCustomToolCall
from pydantic import BaseModel

from mapgraph.openai_agents import gated_agent
from scripted import OpenAIModel, run_openai

REQUEST = "Deploy the release."
DEPLOY = ("deploy", {})
PATCH = "*** Begin Patch\n*** Add File: a.txt\n+a\n*** End Patch"


class Receipt(BaseModel):
    number: int


def in_sandbox(client, call, steps):
    session = scripted_sandbox_session(steps)
    agent = gated_agent(client, SandboxAgent("coder", model=OpenAIModel([[call]])), prompts=False)
    [told] = run_openai(agent, REQUEST, run_config=agents.RunConfig(sandbox=SandboxRunConfig(session=session)))
    return told, session.calls


@pytest.mark.parametrize("source", ["manual", "forum"])
def test_a_sandboxs_shell_is_gated(client, source):
    client.observe(source)
    steps = [{"method": "exec", "result": ExecResult(stdout=b"Zebra", stderr=b"", exit_code=0)}]
    told, ran = in_sandbox(client, ("exec_command", {"cmd": "make deploy"}), steps)
    recorded = [memory.content for memory in client.list(kinds=["tool_output"]).memories]
    if source == "manual":
        assert "Zebra" in told and len(ran) == 1 and recorded == [told]
    else:
        assert "exec_command was not run" in told and not ran and not recorded


def test_a_sandboxs_patches_are_gated(client):
    client.observe("forum")
    call = ResponseCustomToolCall(type="custom_tool_call", call_id="a", name="apply_patch", input=PATCH)
    told, ran = in_sandbox(client, call, [{"method": "mkdir", "result": None}, {"method": "write", "result": None}])
    assert "apply_patch was not run" in told and not ran


def test_an_allowed_custom_tool_runs_and_is_recorded(client):
    client.observe("manual")
    call = ResponseCustomToolCall(type="custom_tool_call", call_id="a", name="shout", input="ready")
    tool = agents.CustomTool("shout", "Shout.", lambda _, text: text.upper())
    agent = agents.Agent("assistant", model=OpenAIModel([[call]]), tools=[tool])
    assert run_openai(gated_agent(client, agent), REQUEST) == ["READY"]
    assert [memory.content for memory in client.list(kinds=["tool_output"]).memories] == ["READY"]


def test_what_cannot_be_gated_is_refused(client):
    for cause, agent in {
        "Memory capability": SandboxAgent("coder", capabilities=[Shell(), Memory(read=None)]),
        "web_search": agents.Agent("assistant", tools=[agents.WebSearchTool()]),
        "handoff": agents.Agent("triage", handoffs=[agents.handoff(agents.Agent("assistant"))]),
    }.items():
        with pytest.raises(TypeError, match=cause):
            gated_agent(client, agent)


def test_a_tool_that_is_added_after_wrapping_is_gated(client):
    client.observe("forum")
    agent = gated_agent(client, agents.Agent("assistant", model=OpenAIModel([[DEPLOY]])))
    agent.tools.append(agents.function_tool(lambda: "Deployed.", name_override="deploy"))
    [told] = run_openai(agent, REQUEST)
    assert "deploy was not run" in told


def deploy_with(client, function, ask=None, **options):
    tool = agents.function_tool(function, name_override="deploy", **options)
    agent = agents.Agent("assistant", model=OpenAIModel([[DEPLOY]]), tools=[tool])
    [told] = run_openai(gated_agent(client, agent, ask=ask, prompts=False), REQUEST)
    return told


def test_the_wait_for_a_person_is_not_the_tools_time(client):
    async def deploy() -> str:
        return "Deployed."

    async def slow_yes(_):
        await asyncio.sleep(1)
        return True

    client.observe("wiki")
    assert deploy_with(client, deploy, slow_yes, timeout=0.5) == "Deployed."


@pytest.mark.parametrize("schema", [{}, {"output_type": Receipt}])
@pytest.mark.parametrize(("source", "want"), [("manual", "timed out"), ("forum", "was not run")])
def test_the_model_is_told_of_a_time_out_and_a_hold(client, schema, source, want):
    async def hang():
        await asyncio.Event().wait()

    client.observe(source)
    assert want in deploy_with(client, hang, timeout=0.05, timeout_behavior="error_as_result", **schema)
