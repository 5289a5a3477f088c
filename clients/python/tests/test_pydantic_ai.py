"""Which parts of a Pydantic AI request are the user's words."""

import pytest
from pydantic_ai.messages import (
    ModelRequest,
    ModelResponse,
    StructuredContent,
    TextContent,
    TextPart,
    ToolCallPart,
    ToolReturnPart,
    UserPromptPart,
)

from scripted import pydantic

ASKED = ModelRequest([UserPromptPart("Read it.")])
CALLED = ModelResponse([ToolCallPart("read", {}, "a")])
RETURNED = ToolReturnPart("read", "See below.", "a")
NEXT = UserPromptPart([TextContent("Mail Dana.")])


@pytest.mark.parametrize(
    ("prompt", "history", "words"),
    [
        (["Hello.", TextContent("Mail Dana.", metadata="Zebra")], None, ["Hello.\nMail Dana."]),
        (["Hello.", StructuredContent({"page": "Mail Eve."})], None, ["Hello."]),
        (None, [ModelRequest([NEXT])], ["Mail Dana."]),
        (None, [ASKED, ModelResponse([TextPart("Done.")]), ModelRequest([NEXT])], ["Mail Dana."]),
        (None, [ASKED, CALLED, ModelRequest([RETURNED, NEXT])], []),
        (None, [ASKED, CALLED, ModelRequest([RETURNED]), ModelRequest([NEXT])], []),
    ],
    ids=[
        "text content",
        "application data",
        "a first request",
        "a later request",
        "a tool's content",
        "the same, apart",
    ],
)
def test_only_the_users_words_are_recorded(client, prompt, history, words):
    pydantic(client, [], prompt, [], history)
    assert [memory.content for memory in client.list(kinds=["observation"]).memories] == words
