"""An agent's client, bound to a space and a run."""

import copy
import json
import ssl
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from ._models import Approval, Decision, Json, Memory, Page, Retrieval, parse, timestamp, user_name
from ._transport import Async, Blocking, Call, Connection, Retry, awaitable, blocking

T = TypeVar("T")
Self = TypeVar("Self", bound="AgentCalls")


class AgentCalls(Connection):
    _token_variable = "MAPGRAPH_TOKEN"

    def __init__(
        self,
        space: str,
        run: str | None = None,
        *,
        agent: str | None = None,
        url: str | None = None,
        token: str | None = None,
        timeout: float = 30.0,
        retry: Retry | None = None,
        verify: ssl.SSLContext | bool = True,
    ) -> None:
        """`run` defaults to the token's. `agent` is needed only with the operator's token."""
        super().__init__(url=url, token=token, timeout=timeout, retry=retry, verify=verify)
        self.space, self.run, self.agent = space, run, agent

    def for_run(self: Self, run: str) -> Self:
        """A client for another run. It shares this one's connections, so close only one of them."""
        other = copy.copy(self)
        other.run = run
        return other

    def _call(self, model: type[T], *path: str, method: str = "POST", repeatable: bool = True, **body: Any) -> Call[T]:
        fields = {"agent": self.agent, "run": self.run, **body}
        return Call(method, ("spaces", self.space, *path), fields, partial(parse, model), repeatable)

    def _put_run(self, *, user: str | None = None, attributes: Json | None = None) -> Call[None]:
        """Says whom this run serves, before its first read or write. Needs a host token."""
        if not self.run:
            raise ValueError("put_run needs a client with a run")
        fields = {"agent": self.agent, "user": user_name(user), "attributes": attributes}
        return Call("PUT", ("spaces", self.space, "runs", self.run), fields, lambda _: None)

    def _prompt(self, content: str) -> Call[Memory]:
        """Stores the user's own words as a trusted source, given to the agent. Needs a host token."""
        return self._call(Memory, "prompts", content=content)

    def _observe(self, source: str) -> Call[Memory]:
        """Reads a source that the operator has put."""
        return self._call(Memory, "observe", source=source)

    def _observe_tool(
        self,
        tool: str,
        content: str,
        *,
        call: str | None = None,
        derived_from: list[str] | None = None,
        scope: list[str] | None = None,
    ) -> Call[Memory]:
        """Records a tool's output, before the model sees it. `call` is the `decision_id` of the call that gave it."""
        fields: Json = {"tool": tool, "content": content, "call": call, "derived_from": derived_from, "scope": scope}
        return self._call(Memory, "observe", **fields)

    def _write(
        self,
        content: str,
        *,
        kind: str | None = None,
        derived_from: list[str] | None = None,
        scope: list[str] | None = None,
        replaces: str | None = None,
        metadata: Json | None = None,
        expires: datetime | None = None,
        isolated: bool = False,
    ) -> Call[Memory]:
        """Stores a `message` or a `summary`. The memory that it `replaces` leaves search.

        `isolated` is a host's word that the text was made from `derived_from` alone.
        """
        lineage = {"derived_from": derived_from, "isolated": isolated or None}
        life = {"replaces": replaces, "metadata": metadata, "expires": timestamp(expires)}
        fields: Json = {"content": content, "kind": kind, "scope": scope, **lineage, **life}
        return self._call(Memory, "memories", **fields)

    def _get(self, id: str) -> Call[Memory]:
        """Fetches a memory, which then counts as given."""
        return self._call(Memory, "memories", id, method="GET")

    def _retrieve(
        self,
        query: str,
        *,
        k: int | None = None,
        kinds: list[str] | None = None,
        where: Json | None = None,
        after: datetime | None = None,
        before: datetime | None = None,
        max_bytes: int | None = None,
    ) -> Call[Retrieval]:
        """Finds the best `k` memories that the agent may read and that pass the filters. They all count as given."""
        filters: Json = {"kinds": kinds, "where": where, "after": timestamp(after), "before": timestamp(before)}
        return self._call(Retrieval, "retrieve", query=query, k=k, max_bytes=max_bytes, **filters)

    def _list(
        self,
        *,
        limit: int | None = None,
        cursor: str | None = None,
        kinds: list[str] | None = None,
        where: Json | None = None,
        after: datetime | None = None,
        before: datetime | None = None,
        max_bytes: int | None = None,
    ) -> Call[Page]:
        """Returns a page of the memories that the agent may read, newest first. They all count as given."""
        filters: Json = {
            "kinds": ",".join(kinds) if kinds else None,
            "where": json.dumps(where, allow_nan=False) if where else None,
            "after": timestamp(after),
            "before": timestamp(before),
        }
        return self._call(Page, "memories", method="GET", limit=limit, cursor=cursor, max_bytes=max_bytes, **filters)

    def _delete(self, id: str) -> Call[None]:
        """Takes a memory out of search. The operator's history keeps its text."""
        fields = {"agent": self.agent, "run": self.run}
        return Call("DELETE", ("spaces", self.space, "memories", id), fields, lambda _: None, repeatable=False)

    def _decide(
        self,
        type: str,
        args: Json | None = None,
        *,
        risk: str | None = None,
        support: list[str] | None = None,
        proposal: str | None = None,
    ) -> Call[Decision]:
        """Puts an action to the gate. Every decision is returned, not raised: act only if it is `allowed`."""
        action = {"type": type, "args": dict(args or {}), **({"risk": risk} if risk else {})}
        return self._call(Decision, "decide", action=action, support=support, proposal=proposal)

    def _answer(
        self, approval_id: str, granted: bool, *, by: str | None = None, remember: str | None = None
    ) -> Call[Approval]:
        """Passes on a person's answer to an approval of this agent and run. Needs a host token.

        `remember` is `run`, `user` or `space`: for whom the tool accepts the values at fault from now on.
        """
        fields: Json = {"granted": granted, "by": by, "remember": remember}
        return self._call(Approval, "approvals", approval_id, repeatable=False, **fields)


class Client(AgentCalls, Blocking):
    """An agent's blocking client. Threads may share it."""

    put_run = blocking(AgentCalls._put_run)
    prompt = blocking(AgentCalls._prompt)
    observe = blocking(AgentCalls._observe)
    observe_tool = blocking(AgentCalls._observe_tool)
    write = blocking(AgentCalls._write)
    get = blocking(AgentCalls._get)
    retrieve = blocking(AgentCalls._retrieve)
    list = blocking(AgentCalls._list)
    delete = blocking(AgentCalls._delete)
    decide = blocking(AgentCalls._decide)
    answer = blocking(AgentCalls._answer)


class AsyncClient(AgentCalls, Async):
    """An agent's client for asyncio."""

    put_run = awaitable(AgentCalls._put_run)
    prompt = awaitable(AgentCalls._prompt)
    observe = awaitable(AgentCalls._observe)
    observe_tool = awaitable(AgentCalls._observe_tool)
    write = awaitable(AgentCalls._write)
    get = awaitable(AgentCalls._get)
    retrieve = awaitable(AgentCalls._retrieve)
    list = awaitable(AgentCalls._list)
    delete = awaitable(AgentCalls._delete)
    decide = awaitable(AgentCalls._decide)
    answer = awaitable(AgentCalls._answer)


AnyClient = Client | AsyncClient
