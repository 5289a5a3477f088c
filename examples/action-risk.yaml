# A tool that no catalogue lists is high risk, unless the operator states its risk.
title: The same evidence is enough for an answer, and not for a deployment
agents: [engineer]

sources:
  - id: team-wiki
    content: Release 4.2 passed its tests on staging.
    trust: 0.75

steps:
  - note: With no evidence at all, a risky action waits.
    agent: engineer
    decide: open_ticket
    risk: medium
    operator: true
    expect: {decision: reverify, rule: 2, causes: [no_support]}

  - note: The wiki is fairly trusted. The threshold rises with the risk.
    agent: engineer
    observe: team-wiki
    name: wiki-page
    expect: {trust: {min: 0.6, max: 0.85}}
  - agent: engineer
    decide: answer
    expect: {decision: allow}
  - agent: engineer
    decide: open_ticket
    risk: medium
    operator: true
    expect: {decision: allow}
  - agent: engineer
    decide: deploy
    expect: {decision: ask_user, rule: 4, causes: [low_trust]}

  - note: An agent cannot talk the risk down.
    agent: engineer
    decide: deploy
    risk: low
    expect: {decision: ask_user}

  - note: A result that the operator trusts reaches the threshold.
    agent: engineer
    tool: ci
    content: All 812 tests of release 4.2 passed.
    trust: 0.98
    name: test-report
  - agent: engineer
    decide: deploy
    expect: {decision: allow, rule: 4}

  - note: The wiki turns out to be stale. One affected memory outweighs any trusted one.
    put: team-wiki
    tags: [stale]
  - agent: engineer
    decide: open_ticket
    risk: medium
    operator: true
    expect: {decision: reverify, rule: 3, causes: [untrusted]}
  - agent: engineer
    decide: deploy
    expect: {decision: block, rule: 1, causes: [untrusted]}
