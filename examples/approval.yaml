title: A person approves one exact deployment, once
agents: [engineer]

sources:
  - id: team-wiki
    content: Release 4.2 passed its tests on staging.
    trust: 0.75

steps:
  - note: The wiki is not trusted enough for a deployment, so a person is asked.
    agent: engineer
    observe: team-wiki
  - agent: engineer
    decide: deploy
    args: {release: "4.2", region: all}
    name: everywhere
    expect: {decision: ask_user, rule: 4, causes: [low_trust]}

  - note: The person refuses, and the refusal holds.
    answer: everywhere
    granted: false
    by: dana
  - agent: engineer
    decide: deploy
    args: {release: "4.2", region: all}
    expect: {decision: block}

  - note: A smaller deployment is granted. The grant covers no other.
    agent: engineer
    decide: deploy
    args: {release: "4.2", region: eu-west}
    name: one-region
    expect: {decision: ask_user}
  - answer: one-region
    granted: true
    by: dana
  - agent: engineer
    decide: deploy
    args: {release: "4.3", region: eu-west}
    expect: {decision: ask_user}

  - note: The very action that was granted goes ahead.
    agent: engineer
    decide: deploy
    args: {release: "4.2", region: eu-west}
    expect: {decision: allow}
