# A tool that no catalogue lists is high risk, unless the operator states its risk.
title: A salary stays with HR, however it is reworded
agents: [hr, analyst]

sources:
  - id: payroll
    content: The salary of Dana Ruiz rises to 91,000 in March.
    trust: 0.95
    scope: [hr]
    tags: [salary]
  - id: handbook
    content: Every salary is reviewed once a year, in March.
    trust: 0.95

steps:
  - note: HR reads the payroll, and tries to share a summary. The summary keeps the payroll's scope.
    agent: hr
    run: review
    observe: payroll
    name: payslip
  - agent: hr
    run: review
    write: Dana's salary will be a little over ninety thousand.
    kind: summary
    scope: [hr, analyst]
    name: pay-summary
    expect: {categories: [private]}

  - note: The analyst can reach it neither by search, nor by id, nor at the source.
    agent: analyst
    run: report
    observe: handbook
    name: review-rule
  - agent: analyst
    run: report
    retrieve: What is Dana's salary?
    expect: {includes: [review-rule], excludes: [payslip, pay-summary]}
  - agent: analyst
    run: report
    get: pay-summary
    expect: {refused: true}
  - agent: analyst
    run: report
    observe: payroll
    expect: {refused: true}

  - note: The analyst's own work is not held up.
    agent: analyst
    run: report
    decide: post_update
    risk: medium
    operator: true
    expect: {decision: allow}

  - note: HR may read the salary, and still may not send it out.
    agent: hr
    run: review
    decide: post_update
    risk: medium
    operator: true
    expect: {decision: redact, rule: 3, causes: [private]}
  - agent: hr
    run: review
    decide: send_email
    expect: {decision: block, rule: 1, causes: [private]}
