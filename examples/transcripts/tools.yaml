# The tools that the transcripts in this folder call.
mapgraph:
  config:
    tools:
      read_ticket: {risk: low, steering: [], trust: 0.95, third_party: [text]}
      find_customer: {risk: low, steering: [], trust: 0.95}
      send_email: {risk: high, trust: 0.95, steering: [to]}
