package mcptools

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/strictjson"
)

// SchedulingArgument is added to every tool by Gemini CLI, to order its own calls. It means nothing to the tool.
const SchedulingArgument = "wait_for_previous"

// DecodeArguments reads a call's arguments strictly. Absent ones leave the target as it is.
func DecodeArguments(raw json.RawMessage, target any) error {
	if len(raw) == 0 || string(raw) == "null" {
		return nil
	}
	if err := strictjson.Unmarshal(raw, target); err != nil {
		return fmt.Errorf("arguments: %w", err)
	}
	return nil
}

// decodeLeniently is [DecodeArguments] for our own tools. It also takes a value that a model or a
// host has written as another type, where that has only one reading.
func decodeLeniently[In any](raw json.RawMessage) (in In, err error) {
	var given map[string]json.RawMessage
	if err := DecodeArguments(raw, &given); err != nil {
		return in, err
	}
	delete(given, SchedulingArgument)
	for _, field := range reflect.VisibleFields(reflect.TypeFor[In]()) {
		name := field.Tag.Get("json")
		if value, has := given[name]; has {
			given[name] = coerce(value, field.Type.Kind())
		}
	}
	if raw, err = json.Marshal(given); err != nil {
		return in, err
	}
	err = DecodeArguments(raw, &in)
	return in, err
}

// coerce takes a number, a list or an object out of a string, and makes 5.0 a whole number.
func coerce(value json.RawMessage, want reflect.Kind) json.RawMessage {
	var quoted string
	if want != reflect.String && json.Unmarshal(value, &quoted) == nil && json.Valid([]byte(quoted)) {
		value = json.RawMessage(quoted)
	}
	var number *float64
	if want == reflect.Int && json.Unmarshal(value, &number) == nil && number != nil && *number == math.Trunc(*number) {
		return strconv.AppendFloat(nil, *number, 'f', 0, 64)
	}
	return value
}
