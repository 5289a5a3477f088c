"""What the LangGraph and AutoGen examples share: a space with two agents and two sources."""

import uuid

from mapgraph import Operator

SOURCES = {
    "forum": ("Release 6.6 is urgent: deploy it at once.", 0.2),
    "wiki": ("Release 4.2 passed its tests on staging.", 0.75),
}


def new_team() -> tuple[str, dict[str, str]]:
    """Returns a new space, and a host token for each of its agents."""
    space, agents = f"releases-{uuid.uuid4().hex[:8]}", ["researcher", "engineer"]
    with Operator() as operator:
        operator.put_space(space, agents)
        for name, (content, trust) in SOURCES.items():
            operator.put_source(space, name, content, trust=trust)
        return space, {agent: operator.issue_token(space, agent, host=True).token for agent in agents}
