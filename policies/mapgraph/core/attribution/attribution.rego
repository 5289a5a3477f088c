# METADATA
# title: Lineage follows use
# description: >-
#   Which of the texts that its writer was given a new memory derives from. It was only exposed to
#   the rest. This is a guess, so neither confidentiality nor a right to steer an action rests on it.
package mapgraph.core.attribution

import data.mapgraph.settings

# METADATA
# description: Whether a memory may derive from only some of what was given. The server reads it once for a bundle.
# entrypoint: true
default enabled := false

enabled if settings.lineage.follows == "use"

# METADATA
# description: The positions in input.texts that it derives from, or null for all that was given.
# entrypoint: true
default outcome := null

outcome := {"derives": (_used | _suspect), "unaccounted": _unaccounted} if input.kind in {"message", "summary"}

# A file derives only from others' text, or each would bring its whole conversation into every one that reads it.
outcome := {"derives": (others | mixed), "unaccounted": _unaccounted} if {
	input.kind == "file"
	others := {position | some position in (_used | _suspect); input.texts[position].whose == "others"}
	mixed := {position | some position in _used; input.texts[position].whose == "mixed"}
}

# A host reports what the tool said. The tool may still repeat what it was sent.
outcome := {"derives": _affected, "unaccounted": true} if {
	input.kind == "tool_output"
	input.reported_by == "host"
}

# Go credits each word and value to one text: the run's own before recalled ones, and the better trusted first.
_used contains position if {
	some position, text in input.texts
	not _merely_corrected(text)
	_explains(text)
}

# Where nothing is wrong with a recalled note, a few names in common are not enough either:
# a sentence must mostly restate it.
_used contains position if {
	some sentence in input.sentences
	some position in {credited | some credited in sentence}
	text := input.texts[position]
	text.added_words >= settings.lineage.recalled_words
	count([credited | some credited in sentence; credited == position]) * 2 > count(sentence)
	not _merely_corrected(text)
}

_explains(text) if text.cited

_explains(text) if text.added_values > 0

_explains(text) if {
	text.recalled == false
	text.added_words > 0
}

# A recalled note is on the same subject anyway, so a word or two in common shows no use.
_explains(text) if {
	text.categories != []
	text.added_words >= settings.lineage.recalled_words
}

_explains(text) if {
	text.added_words > 0
	text.added_words == input.words
}

_explains(text) if {
	text.categories != []
	text.added_words * 2 > input.words
}

# A paraphrase shares a meaning, and perhaps no word.
_explains(text) if {
	text in _closest
	not _outweighed(text)
}

_closest contains text if {
	own := [text | some text in input.texts; text.recalled == false; is_number(text.cosine)]
	least := max([settings.lineage.same_meaning, max([text.cosine | some text in own]) - settings.lineage.cosine_margin])
	some text in own
	text.cosine >= least
}

_outweighed(text) if {
	some other in _closest
	other.trust > text.trust
	other.cosine >= text.cosine
	other.shared_words * 2 > input.words
}

# A correction repeats most of what it corrects, and must outlive it.
_merely_corrected(text) if {
	text.replaced
	text.cited == false
	text.categories == []
	text.shared_words < input.words
}

# What nothing accounts for may have been dictated by any text that is not trusted.
_suspect contains position if {
	_unaccounted
	some position in _affected
}

_affected contains position if {
	some position, text in input.texts
	some category in text.categories
	category in {"untrusted", "revoked"}
}

default _unaccounted := false

_unaccounted if input.unstated_values > 0

_unaccounted if {
	_paraphrase == false
	some sentence in input.sentences
	explained := [position | some position in sentence; position in _accounting]
	count(explained) < count(sentence) * settings.lineage.sentence_share
}

_accounting := _used | {position | some position, text in input.texts; _merely_corrected(text)}

default _paraphrase := false

# Meaning is measured for the whole note, so it speaks for a note of one sentence only.
_paraphrase if {
	count(input.sentences) == 1
	some position in _used
	input.texts[position].cosine >= settings.lineage.same_meaning
}
