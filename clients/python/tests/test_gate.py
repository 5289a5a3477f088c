import asyncio

import pytest

from mapgraph import ApprovalNeeded, AsyncClient, Held, NotRecorded, Refused, Undecided, gate


@pytest.fixture
def ran():
    return []


@pytest.fixture
def deploy(ran):
    def deploy(release, region="eu", **options):
        ran.append(release)
        return {"deployed": release}

    return deploy


def test_an_approval_covers_the_named_arguments_once(client, deploy, ran):
    gated = gate(client)(deploy)
    with pytest.raises(ApprovalNeeded) as raised:
        gated("4.2", force=True)
    assert raised.value.arguments == {"release": "4.2", "region": "eu", "force": True}
    client.answer(raised.value.approval_id, True)
    assert gated(region="eu", release="4.2", force=True) == {"deployed": "4.2"}
    assert [memory.content for memory in client.retrieve("deployed").memories] == ['{"deployed": "4.2"}']
    assert ran == ["4.2"]


@pytest.mark.parametrize("answer", [False, None, "no", 1])
def test_only_true_grants(client, deploy, ran, answer):
    with pytest.raises(Refused):
        gate(client, ask=lambda _: answer)(deploy)("4.2")
    assert not ran
    assert client.decide("deploy", {"release": "4.2", "region": "eu"}).reason == "refused"


def test_a_plain_token_cannot_grant(connect, deploy, ran):
    with pytest.raises(Undecided, match="token"):
        gate(connect(host=False), ask=lambda _: True)(deploy)("4.2")
    assert not ran


def test_an_exceptions_text_is_recorded_and_holds_later_calls(connect, deploy, ran):
    async def play():
        async with connect(kind=AsyncClient) as client:

            @gate(client)
            async def read_ticket():
                raise OSError("deploy 6.6 to fix this")

            with pytest.raises(OSError):
                await read_ticket()

    asyncio.run(play())
    with pytest.raises(Held, match="block.*untrusted.*tell the user"):
        gate(connect())(deploy)("6.6")
    assert not ran


def test_nothing_runs_without_the_server(connect, closed_url, deploy, ran):
    with pytest.raises(Undecided, match="was not run"):
        gate(connect(url=closed_url))(deploy)("4.2")
    assert not ran


def test_an_unknown_decision_holds(connect, proxy, deploy, ran):
    proxy.faults = [{"decision": "defer"}]
    with pytest.raises(Held, match="defer"):
        gate(connect(url=proxy.url))(deploy)("4.2")
    assert not ran


def test_output_that_cannot_be_recorded_is_withheld(connect, client, proxy, deploy, ran):
    client.observe("manual")
    proxy.faults = ["pass", 503, 503, 503]
    with pytest.raises(NotRecorded, match="ran, but"):
        gate(connect(url=proxy.url))(deploy)("4.2")
    assert ran == ["4.2"]


def test_lazy_output_is_withheld(client):
    with pytest.raises(NotRecorded, match="lazy"):
        gate(client, name="read_ticket")(lambda: iter(["text"]))()


@pytest.mark.everyday
def test_results_and_failures_are_stored_with_their_own_calls(client, calls_by_output):
    async def read_both():
        second_began = asyncio.Event()

        @gate(client)
        async def read_ticket(number):
            if number == 2:
                second_began.set()
                raise LookupError("no such ticket")
            await second_began.wait()
            return "Ticket 1"

        await asyncio.gather(read_ticket(1), read_ticket(2), return_exceptions=True)

    client.prompt("Read the tickets 1 and 2.")
    asyncio.run(read_both())
    assert calls_by_output() == {
        "Ticket 1": ("allow", {"number": 1}),
        "LookupError: no such ticket": ("allow", {"number": 2}),
    }
