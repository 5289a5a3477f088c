# Generated from mapgraph-opa's internal/authoring/project/regal.yaml.tmpl.
capabilities:
  plus:
    builtins:
      - name: mapgraph.ancestry
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: object}
      - name: mapgraph.canonical
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: object}
      - name: mapgraph.earlier
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: object}
      - name: mapgraph.file
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: any}
      - name: mapgraph.matches
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: array}
      - name: mapgraph.named
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: array}
      - name: mapgraph.origins
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: array}
      - name: mapgraph.path_integrity
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: object}
      - name: mapgraph.secrets
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: array}
      - name: mapgraph.shell
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: object}
      - name: mapgraph.sightings
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: array}
      - name: mapgraph.source_trust
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: number}
      - name: mapgraph.transformation
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: number}
      - name: mapgraph.verification
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: number}
      - name: mapgraph.writer_reliability
        type: function
        decl:
          args: [{type: object}, {type: object}]
          result: {type: number}

rules:
  imports:
    import-shadows-builtin:
      # The package that calls our built-ins is mapgraph.graph. No policy uses OPA's graph.* functions.
      ignore:
        files: ["**/mapgraph/", "*_test.rego"]
    unresolved-reference:
      # These come from bundle data, which Regal does not load.
      except-paths:
        - data.mapgraph.profile
        - data.mapgraph.profile.*
        - data.mapgraph.config
        - data.mapgraph.catalogues
        - data.mapgraph.categories
        - data.mapgraph.inference
        - data.mapgraph.lineage
        - data.mapgraph.retrieval
        - data.mapgraph.tools
        - data.mapgraph.unlisted_tool
  performance:
    with-outside-test-context:
      # Only tests call this package, but it ships with the policies so that authors have it.
      # Regal does not count the suites' own helper functions as tests either.
      ignore:
        files: ["**/mapgraph/testing/", "*_test.rego"]
  style:
    external-reference:
      # The suites' helpers exist to name the rules that they mock.
      ignore:
        files: ["*_test.rego"]
    function-arg-return:
      # Regal drops the arguments declared above, and so takes the last one for a return value.
      except-functions:
        - print
        - walk
        - mapgraph.ancestry
        - mapgraph.canonical
        - mapgraph.earlier
        - mapgraph.file
        - mapgraph.matches
        - mapgraph.named
        - mapgraph.origins
        - mapgraph.path_integrity
        - mapgraph.secrets
        - mapgraph.shell
        - mapgraph.sightings
        - mapgraph.source_trust
        - mapgraph.transformation
        - mapgraph.verification
        - mapgraph.writer_reliability
