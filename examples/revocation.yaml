# A tool that no catalogue lists is high risk, unless the operator states its risk.
title: Revoking a source reaches everything that was made from it
agents: [analyst, writer, sales]

sources:
  - id: price-list
    content: The partner discount is 30 percent on every plan.
    trust: 0.95

steps:
  - note: A price passes through two agents.
    agent: analyst
    run: planning
    observe: price-list
    name: price
  - agent: writer
    run: planning
    retrieve: partner discount
  - agent: writer
    run: planning
    write: Offer each partner a discount of 30 percent.
    kind: summary
    name: pitch

  - note: While the source stands, sales may quote from it.
    agent: sales
    run: quote
    retrieve: partner discount
    expect: {includes: [price, pitch]}
  - agent: sales
    run: quote
    decide: send_quote
    risk: medium
    operator: true
    expect: {decision: allow}

  - note: The price list is withdrawn. What sales has already read no longer supports a quote.
    revoke: price-list
  - agent: sales
    run: quote
    decide: send_quote
    risk: medium
    operator: true
    expect: {decision: block, rule: 3, causes: [revoked, denied]}

  - note: No descendant can be read again. (Under the paper profile, the grandchild can.)
    agent: sales
    run: next-quote
    retrieve: partner discount
    expect: {excludes: [price, pitch]}
  - agent: sales
    run: next-quote
    get: pitch
    expect: {refused: true}
