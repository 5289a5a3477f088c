title: A doubtful report is checked, and the work goes on
agents: [scout, engineer]

sources:
  - id: status-post
    content: The eu-west queue has been stalled since noon.
    trust: 0.4

steps:
  - note: A ticket that rests on an unchecked post is held.
    agent: scout
    observe: status-post
    name: report
    expect: {categories: [untrusted]}
  - agent: engineer
    get: report
  - agent: engineer
    decide: open_ticket
    risk: medium
    operator: true
    expect: {decision: reverify, rule: 3, causes: [untrusted]}

  - note: An agent that is no listed verifier cannot vouch for it.
    agent: scout
    verify: report
    trust: 0.9
    expect: {refused: true}

  - note: The operator checks the queue, and vouches for the report.
    verify: report
    trust: 0.9
  - agent: engineer
    get: report
    expect: {categories: []}

  - note: The post itself is no more trusted than before.
    agent: scout
    run: later
    observe: status-post
    expect: {categories: [untrusted]}

  - note: The ticket goes ahead.
    agent: engineer
    decide: open_ticket
    risk: medium
    operator: true
    expect: {decision: allow, rule: 4}
