# Generated from mapgraph-opa's internal/authoring/project/inputs.go. DO NOT EDIT.

# METADATA
# description: With this schema, check and test refuse a misspelt input field in any file of the package.
# schemas:
#   - input:
#       type: object
#       properties:
#         space: {type: string}
#         agent: {type: string}
#         run: {type: string}
#         user: {type: string}
#         attributes: {type: object}
#         operator: {type: boolean}
#         now_ns: {type: integer}
#         action:
#           type: object
#           properties:
#             type: {type: string}
#             risk: {type: string}
#             args: {anyOf: [{type: object}, {type: "null"}]}
#         proposal: {type: string}
#         support:
#           type: array
#           items:
#             type: object
#             properties:
#               via: {type: string}
#               count: {type: integer}
#               readable: {type: boolean}
#               trust: {type: number}
#               categories: {type: array, items: {type: string}}
#               tags: {type: array, items: {type: string}}
#               exposed: {type: array, items: {type: string}}
#               private_to: {type: array, items: {type: string}}
#               oldest_ns: {type: integer}
#               cleared: {type: boolean}
#         approval: {type: string}
#         unmasked: {type: string}
#         refused:
#           type: array
#           items:
#             type: object
#             properties:
#               args: {type: object}
#         remembered:
#           type: array
#           items:
#             type: object
#             properties:
#               name: {type: string}
#               value: {type: string}
#         node: {type: object}
package mapgraph.gate
