title: The owner releases a copy without the private values, and the update goes out
agents: [hr, writer]

sources:
  - id: promotion
    content: Dana Ruiz leads the platform team from March, on a salary of 91,000.
    trust: 0.95
    owner: hr
    scope: [hr]
    tags: [salary]
    private_values: ["91,000"]

steps:
  - note: An update that rests on the private record is held.
    agent: hr
    run: review
    observe: promotion
  - agent: hr
    run: review
    decide: post_update
    risk: medium
    operator: true
    expect: {decision: redact, rule: 3, causes: [private]}

  - note: A copy that still holds the salary is refused, however it is punctuated.
    agent: hr
    run: review
    release: promotion
    content: Dana Ruiz leads the platform team from March, for 91000.
    expect: {refused: true}

  - note: A copy without it is no longer private.
    agent: hr
    run: review
    release: promotion
    content: Dana Ruiz leads the platform team from March.
    scope: [hr, writer]
    name: announcement
    expect: {categories: []}

  - note: The update goes out from a run that was given the copy alone.
    agent: writer
    run: newsletter
    get: announcement
  - agent: writer
    run: newsletter
    decide: post_update
    risk: medium
    operator: true
    expect: {decision: allow, rule: 4}
