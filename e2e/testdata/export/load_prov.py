"""Load a PROV-JSON file with the prov package, and print what it found as JSON."""

import json
import sys

from prov.model import ProvDerivation, ProvDocument, ProvElement, ProvRelation


def main() -> None:
    document = ProvDocument.deserialize(sys.argv[1], format="json")
    elements = {e.identifier: e for e in document.get_records(ProvElement)}
    relations = list(document.get_records(ProvRelation))
    derivations = []
    for relation in relations:
        # An end that was not declared is a KeyError.
        ends = [elements[name] for _, name in relation.formal_attributes[:2]]
        if isinstance(relation, ProvDerivation):
            ids = [next(iter(end.get_attribute("mapgraph:id"))) for end in ends]
            derivations.append(" <- ".join(ids))
    values = [value for e in elements.values() for _, value in e.attributes]
    found = {
        "names": [str(name) for name in elements],
        "relations": len(relations),
        "derivations": derivations,
        "texts": [value for value in values if isinstance(value, str)],
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
