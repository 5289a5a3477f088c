# The tools that the examples in this folder call.
mapgraph:
  config:
    tools:
      read_ticket: {risk: low, steering: [], trust: 0.95, third_party: [text]}
      send_email: {risk: high, trust: 0.95, steering: [to]}
      deploy: {risk: high, trust: 0.95}
