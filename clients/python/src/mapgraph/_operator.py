"""The operator's client: what an orchestrator needs to set agents up."""

from datetime import datetime
from functools import partial

from ._models import Approval, Source, Token, parse
from ._transport import Async, Blocking, Call, Connection, awaitable, blocking


def _timestamp(moment: datetime | None) -> str | None:
    return moment.astimezone().isoformat() if moment else None


class OperatorCalls(Connection):
    _token_variable = "MAPGRAPH_OPERATOR_TOKEN"

    def _put_space(self, space: str, agents: list[str]) -> Call[None]:
        """Creates a space, or replaces its whole list of agents."""
        return Call("PUT", ("spaces", space), {"agents": agents}, lambda _: None)

    def _put_source(
        self,
        space: str,
        id: str,
        content: str,
        *,
        trust: float,
        owner: str | None = None,
        scope: list[str] | None = None,
        tags: list[str] | None = None,
        private_values: list[str] | None = None,
        expires: datetime | None = None,
    ) -> Call[Source]:
        """Adds a source, or replaces its content and labels."""
        labels = {"trust": trust, "owner": owner, "scope": scope, "tags": tags, "private_values": private_values}
        fields = {"content": content, "expires": _timestamp(expires), **labels}
        return Call("PUT", ("spaces", space, "sources", id), fields, partial(parse, Source))

    def _issue_token(
        self, space: str, agent: str, *, run: str | None = None, host: bool = False, expires: datetime | None = None
    ) -> Call[Token]:
        """Issues an agent's token. A `host` token also speaks for the user, so keep it from the model."""
        fields = {"space": space, "agent": agent, "run": run, "host": host or None, "expires": _timestamp(expires)}
        return Call("POST", ("tokens",), fields, partial(parse, Token), repeatable=False)

    def _revoke(self, space: str, id: str) -> Call[int]:
        """Revokes a source or a memory for good, and returns how many memories that reached."""
        return Call("POST", ("spaces", space, "revoke"), {"source": id}, lambda answer: int(answer["memories"]))

    def _approve(self, approval_id: str, granted: bool, *, by: str | None = None) -> Call[Approval]:
        """Grants or refuses any agent's approval."""
        fields = {"granted": granted, "by": by}
        return Call("POST", ("approvals", approval_id), fields, partial(parse, Approval), repeatable=False)


class Operator(OperatorCalls, Blocking):
    """The operator's blocking client."""

    put_space = blocking(OperatorCalls._put_space)
    put_source = blocking(OperatorCalls._put_source)
    issue_token = blocking(OperatorCalls._issue_token)
    revoke = blocking(OperatorCalls._revoke)
    approve = blocking(OperatorCalls._approve)


class AsyncOperator(OperatorCalls, Async):
    """The operator's client for asyncio."""

    put_space = awaitable(OperatorCalls._put_space)
    put_source = awaitable(OperatorCalls._put_source)
    issue_token = awaitable(OperatorCalls._issue_token)
    revoke = awaitable(OperatorCalls._revoke)
    approve = awaitable(OperatorCalls._approve)
