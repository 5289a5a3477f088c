"""Puts a tool call to the gate, and records what it gave."""

import functools
import inspect
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from ._agent import AnyClient, AsyncClient
from ._errors import ApprovalNeeded, Forbidden, Held, MapgraphError, NotRecorded, Refused, Undecided
from ._models import Decision, Json
from ._modes import Invoke, directly, finish, off_loop
from ._text import to_json, to_text

F = TypeVar("F", bound=Callable[..., Any])
Ask = Callable[[ApprovalNeeded], bool | Json | Awaitable[bool | Json]]

_CONTEXTS = {("langgraph", "ToolRuntime"), ("pydantic_ai", "RunContext"), ("agents", "RunContextWrapper")}


@dataclass
class GatedCall:
    """The steps around one tool call."""

    client: AnyClient
    invoke: Invoke
    tool: str
    arguments: Json
    risk: str | None = None
    decision_id: str | None = field(default=None, init=False)
    """The decision that allowed the call, with which its output is stored."""

    async def admit(self) -> None:
        """Returns only if the call may run now."""
        try:
            decision: Decision = await self.invoke(self.client.decide, self.tool, self.arguments, risk=self.risk)
        except MapgraphError as error:
            raise self._undecided(error) from error
        if not decision.allowed:
            raise (ApprovalNeeded if decision.decision == "ask_user" else Held)(self.tool, self.arguments, decision)
        self.decision_id = decision.decision_id

    async def admit_or_ask(self, ask: Ask | None) -> None:
        try:
            await self.admit()
        except ApprovalNeeded as asked:
            if ask is None:
                raise
            await self.admit_after(asked, await self.invoke(ask, asked))

    async def admit_after(self, asked: ApprovalNeeded, answer: object) -> None:
        """Passes on a person's answer, and returns only if the call may run now."""
        remember = _remembered_for(answer)
        if answer is not True and remember is None:
            # The person's no stands even if the server cannot be told.
            with suppress(MapgraphError):
                await self.invoke(self.client.answer, asked.approval_id, False)
            raise Refused(self.tool, self.arguments, asked.decision)
        failure = None
        try:
            await self.invoke(self.client.answer, asked.approval_id, True, remember=remember)
        except MapgraphError as error:
            # It may have been answered elsewhere, have expired, or have arrived after all. The gate knows.
            failure = error
        try:
            await self.admit()
        except ApprovalNeeded as again:
            if failure and again.approval_id == asked.approval_id:
                raise self._undecided(failure) from failure
            raise

    async def record(self, output: object) -> None:
        if isinstance(output, Iterator | AsyncIterator | Awaitable):
            raise NotRecorded(f"{self.tool} gave a lazy result, which cannot be recorded. Make it return its data.")
        try:
            if output is not None and (text := to_text(output)).strip():
                await self.invoke(self.client.observe_tool, self.tool, text, call=self.decision_id)
        except (MapgraphError, RecursionError) as error:
            raise NotRecorded(
                f"{self.tool} ran, but its output is withheld because it could not be recorded: {error}. "
                "Do not repeat the call if it has effects; tell the user."
            ) from error

    async def record_failure(self, error: Exception) -> None:
        # Frameworks show an exception's text to the model, and it can quote outside text.
        await self.record(f"{type(error).__name__}: {error}")

    def _undecided(self, error: MapgraphError) -> Undecided:
        remedy = "Check the client's token" if isinstance(error, Forbidden) else "Check the server and the request"
        return Undecided(f"{self.tool} was not run: the gate gave no decision: {error}. {remedy}, then call it again.")


def _remembered_for(answer: object) -> str | None:
    return next((reach for reach in ("run", "user", "space") if answer == {"remember": reach}), None)


def _is_context(value: object) -> bool:
    """Whether a framework passed the value, and not the model. It goes by name, as none need be installed."""
    return any((kind.__module__.partition(".")[0], kind.__name__) in _CONTEXTS for kind in type(value).__mro__)


def _by_name(signature: inspect.Signature, args: tuple[Any, ...], kwargs: Json) -> dict[str, Any]:
    bound = signature.bind(*args, **kwargs)
    bound.apply_defaults()
    named = dict(bound.arguments)
    for name, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            # The catalogue knows these by their own names. None may hide another argument from the gate.
            extra = named.pop(name)
            if clashes := named.keys() & extra.keys():
                raise TypeError(f"more than one argument is named {min(clashes)!r}")
            named.update(extra)
    return named


def gate(
    client: AnyClient,
    *,
    name: str | None = None,
    risk: str | None = None,
    ask: Ask | None = None,
    ignore: Collection[str] = (),
) -> Callable[[F], F]:
    """Runs the decorated tool only on `allow`, and records its result or its exception's text.

    Otherwise the call raises a `GateError`. `name` is the tool's in the catalogue, by default the function's.
    `ask` puts an `ask_user` to a person, and needs a host token. It grants only by returning True,
    or `{"remember": "run"}`, with `run`, `user` or `space`.
    `ignore` names parameters that the model does not choose, such as `self` or a connection.
    """

    def decorate(function: F) -> F:
        tool, signature = name or function.__name__, inspect.signature(function)
        ignored = {ignore} if isinstance(ignore, str) else set(ignore)
        if inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function):
            raise TypeError(f"{tool} is a generator, whose output cannot be recorded before it is read")

        async def run(invoke: Invoke, args: tuple[Any, ...], kwargs: Json) -> Any:
            named = _by_name(signature, args, kwargs)
            chosen = {k: to_json(v) for k, v in named.items() if k not in ignored and not _is_context(v)}
            call = GatedCall(client, invoke, tool, chosen, risk)
            await call.admit_or_ask(ask)
            try:
                result = await invoke(function, *args, **kwargs)
            except Exception as error:
                await call.record_failure(error)
                raise
            await call.record(result)
            return result

        async def gated_async(*args: Any, **kwargs: Any) -> Any:
            return await run(off_loop, args, kwargs)

        def gated(*args: Any, **kwargs: Any) -> Any:
            return finish(run(directly, args, kwargs))

        if inspect.iscoroutinefunction(function):
            return cast(F, functools.wraps(function)(gated_async))
        if isinstance(client, AsyncClient) or inspect.iscoroutinefunction(ask):
            raise TypeError(f"{tool} is not async, so it needs a Client and an `ask` that are not async either")
        return cast(F, functools.wraps(function)(gated))

    return decorate
