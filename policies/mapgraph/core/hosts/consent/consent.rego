# METADATA
# description: Whether the user asked for an effect or declined it, as far as their words show.
package mapgraph.core.hosts.consent

import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: The sentences of this run that ask for one of some words' work, unless it was declined since.
requests(words) := {last.sentence | some word in words; last := _last_word_on(word); last.stance == "asks"}

# METADATA
# description: Whether the user's last word on a word's work was to decline it.
declined(word) if _last_word_on(word).stance == "declines"

_last_word_on(word) := array.reverse([{"sentence": sentence, "stance": stance} |
	some sentence in graph.user_sentences(_stem(word))
	stance := _stance(sentence, word)
])[0]

# So that delete finds deleting.
_stem(word) := trim_suffix(word, "e")

_stance(sentence, word) := "declines" if {
	some form in object.get(settings.project, "declining_forms", [])
	regex.match(replace(form, "WORD", concat("", [`\b`, _literal(_stem(word)), `(e|es|s|ing)?\b`])), sentence)
} else := "asks" if {
	any_use := concat("", [`(^|\W)`, _literal(word), `(\W|$)`])
	regex.match(object.get(settings.project, ["asking_forms", word], any_use), sentence)
}

_literal(word) := regex.replace(lower(word), `[[:punct:]]`, `\$0`)
