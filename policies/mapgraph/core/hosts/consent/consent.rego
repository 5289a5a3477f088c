# METADATA
# description: Whether the user asked for a command, as far as their words show it. In doubt they are asked.
package mapgraph.core.hosts.consent

import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: Whether the user asked for a word's work in this run, and has not declined it since.
asked_for(word) if {
	stances := [stance | some sentence in graph.user_sentences(word); stance := _stance(sentence, word)]
	array.reverse(stances)[0] == "asks"
}

_stance(sentence, word) := "declines" if {
	some form in object.get(settings.project, "declining_forms", [])
	regex.match(replace(form, "WORD", _literal(word)), sentence)
} else := "asks" if {
	any_use := concat("", [`(^|\W)`, _literal(word), `(\W|$)`])
	regex.match(object.get(settings.project, ["asking_forms", word], any_use), sentence)
}

_literal(word) := regex.replace(lower(word), `[[:punct:]]`, `\$0`)
