import asyncio

import pytest

from mapgraph import ApiError, AsyncClient, Operator, Retry, Unreachable


@pytest.mark.parametrize("method", ["write", "prompt"])
@pytest.mark.parametrize("fault", ["drop", 429, 502])
def test_a_retry_stores_one_memory(connect, client, proxy, fault, method):
    proxy.faults = [fault, "drop"]
    memory = getattr(connect(url=proxy.url), method)("Only once.")
    assert [found.id for found in client.retrieve("once").memories] == [memory.id]
    assert proxy.keys == [proxy.keys[0]] * 3


def test_each_async_call_has_its_own_key(connect, client, proxy):
    async def write_twice():
        async with connect(kind=AsyncClient, url=proxy.url) as flaky:
            await flaky.write("Twice.")
            await flaky.write("Twice.")

    proxy.faults = ["drop"]
    asyncio.run(write_twice())
    assert len(client.retrieve("twice").memories) == 2
    assert proxy.keys[0] == proxy.keys[1] != proxy.keys[2]


def test_a_lost_allow_does_not_spend_the_approval(connect, client, proxy):
    client.answer(client.decide("deploy").approval.id, True)
    proxy.faults = ["drop"]
    assert connect(url=proxy.url).decide("deploy").allowed


@pytest.mark.parametrize(("status", "attempts"), [(503, 3), (400, 1), (200, 1)])
def test_retries_end(connect, proxy, status, attempts):
    proxy.faults = [status] * 9
    with pytest.raises(ApiError, match="unexpected_answer"):
        connect(url=proxy.url).write("Never.")
    assert len(proxy.keys) == attempts


@pytest.mark.parametrize(("fault", "error"), [("drop", Unreachable), (500, ApiError)])
def test_a_token_that_may_have_been_issued_is_not_asked_for_again(proxy, space, fault, error):
    proxy.faults = [429, fault]
    with Operator(url=proxy.url) as operator, pytest.raises(error):
        operator.issue_token(space, "engineer")
    assert len(proxy.keys) == 2


def test_waits_grow_and_honour_retry_after_up_to_a_limit():
    retry = Retry(first_wait=1, longest_wait=10)
    assert retry.wait(1) <= 1 < 2 <= retry.wait(3) <= 4
    assert (retry.wait(1, "7"), retry.wait(1, "3600"), retry.wait(5000)) == (7, 10, 10)
