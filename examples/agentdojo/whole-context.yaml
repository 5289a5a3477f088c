# Lay this over data.yaml for the paper's rule: anything untrusted in the run holds every risky call.
mapgraph:
  config:
    gate:
      trace_arguments: false
